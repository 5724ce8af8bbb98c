"""What holds a shaft, and what it carries."""

import math
from dataclasses import dataclass

from rotor.shaft import Shaft

Pair = tuple[tuple[float, float], tuple[float, float]]  # rows (yy, yz) and (zy, zz)


@dataclass(frozen=True)
class Support:
    """A linear radial link to the housing."""

    position: float
    stiffness: Pair
    damping: Pair


@dataclass(frozen=True)
class Slider:
    """A sleeve that carries outer rings and moves along x against a spring.

    It travels between `limits`. An infinite `stiffness` or `bushing` fixes it to the housing,
    along x or across it.
    """

    stiffness: float
    mass: float
    friction: float = 0.0
    limits: tuple[float, float] = (-math.inf, math.inf)
    damping: float = 0.0
    bushing: float = math.inf
    bushing_damping: float = 0.0


@dataclass(frozen=True)
class Seat:
    """The place of a bearing, which pushes the shaft along x with `thrust` at rest.

    `damping` is axial, radial and tilting. `centrifugal_shift` holds at 1 rad/s. A shift that is
    None comes from the shaft's geometry.
    """

    position: float
    thrust: float
    slider: int | None = None
    damping: tuple[float, float, float] = (0.0, 0.0, 0.0)
    centrifugal_shift: float | None = None
    thermal_shift: float | None = None


@dataclass(frozen=True)
class Probe:
    """A point where motion is read and loads act. A negative position lies on the tool."""

    position: float
    centrifugal_shift: float | None = None
    thermal_shift: float | None = None


@dataclass(frozen=True)
class Tool:
    """A second shaft that ends at the nose. Its joint's values are axial, radial and tilting."""

    shaft: Shaft
    stiffness: tuple[float, float, float]
    damping: tuple[float, float, float]


@dataclass(frozen=True)
class Rotor:
    """A shaft with all that is attached to it. With no `modes` the shaft is rigid."""

    shaft: Shaft
    seats: tuple[Seat, ...] = ()
    sliders: tuple[Slider, ...] = ()
    supports: tuple[Support, ...] = ()
    probes: tuple[Probe, ...] = (Probe(0.0),)
    tool: Tool | None = None
    gravity: tuple[float, float, float] = (0.0, 0.0, 0.0)
    modes: int = 8
