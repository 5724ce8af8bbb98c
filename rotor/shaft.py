"""What a shaft is: sections and disks along x, which runs from the nose rearwards."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Complex = NDArray[np.complex128]


@dataclass(frozen=True)
class Section:
    """A tube. Each pair of diameters holds at its front and rear end, with a cone between."""

    length: float
    outer: tuple[float, float]
    inner: tuple[float, float]
    young: float
    poisson: float
    density: float
    thermal_strain: float = 0.0


@dataclass(frozen=True)
class Disk:
    """A rigid body on the shaft."""

    position: float
    mass: float
    polar_inertia: float = 0.0
    diametral_inertia: float = 0.0


@dataclass(frozen=True)
class Shaft:
    """Sections in a row from `start`. Without any, the shaft is rigid and weighs nothing.

    `modal_damping` holds the damping ratios of its free modes, in each of bending, stretch and
    torsion. The last one repeats.
    """

    sections: tuple[Section, ...]
    disks: tuple[Disk, ...] = ()
    modal_damping: tuple[float, ...] = ()
    start: float = 0.0

    @property
    def ends(self) -> Array:
        return self.start + np.cumsum([0.0] + [section.length for section in self.sections])


@dataclass(frozen=True)
class CrossSection:
    """A shaft's properties at some positions, per unit length."""

    outer: Array
    inner: Array
    young: Array
    poisson: Array
    density: Array
    thermal_strain: Array

    @property
    def area(self) -> Array:
        return math.pi / 4 * (self.outer**2 - self.inner**2)

    @property
    def second_moment(self) -> Array:
        return math.pi / 64 * (self.outer**4 - self.inner**4)

    @property
    def shear_modulus(self) -> Array:
        return self.young / (2 + 2 * self.poisson)

    @property
    def shear_coefficient(self) -> Array:
        """Cowper's, for a tube."""
        m2, nu = (self.inner / self.outer) ** 2, self.poisson
        return 6 * (1 + nu) * (1 + m2) ** 2 / ((7 + 6 * nu) * (1 + m2) ** 2 + (20 + 12 * nu) * m2)

    @property
    def centrifugal_strain(self) -> Array:
        """Axial strain at 1 rad/s: a long tube with free ends shortens as its wall stretches."""
        return -self.poisson * self.density * (self.outer**2 + self.inner**2) / (8 * self.young)


def cross_section(shaft: Shaft, positions: ArrayLike) -> CrossSection:
    ends, x = shaft.ends, np.asarray(positions, dtype=float)
    index = np.clip(np.searchsorted(ends, x) - 1, 0, len(shaft.sections) - 1)
    table = np.array(
        [(*s.outer, *s.inner, s.young, s.poisson, s.density, s.thermal_strain) for s in shaft.sections]
    )
    outer_front, outer_rear, inner_front, inner_rear, *material = np.moveaxis(table[index], -1, 0)
    along = (x - ends[index]) / (ends[index + 1] - ends[index])
    outer = outer_front + along * (outer_rear - outer_front)
    return CrossSection(outer, inner_front + along * (inner_rear - inner_front), *material)


def free_growth(shaft: Shaft, positions: ArrayLike) -> tuple[Array, Array]:
    """Axial displacement from the shaft's start: by heat, and by rotation at 1 rad/s."""
    x = np.asarray(positions, dtype=float)
    if not shaft.sections:
        return np.zeros_like(x), np.zeros_like(x)
    nodes = np.union1d(shaft.ends, x)
    lengths = np.diff(nodes)
    gauss = (1 + np.array([[-1], [1]]) / math.sqrt(3)) / 2  # exact for a cone
    section = cross_section(shaft, nodes[:-1] + gauss * lengths)

    def integral(strain: Array) -> Array:
        return np.asarray(np.interp(x, nodes, np.cumsum([0.0, *(strain.mean(axis=0) * lengths)])))

    return integral(section.thermal_strain), integral(section.centrifugal_strain)
