"""A milling cutter's forces. The feed is along +y, and the tool turns about +x.

An edge at angle phi points along n = (sin phi, -cos phi) in (y, z), and moves along
t = (cos phi, sin phi). Its chip is h = n . (feed + u(now) - u(one tooth ago)), for the tool's
displacement u. The force on the tool is -depth h (tangential t + radial n), plus the edge forces.
"""

import math
from dataclasses import dataclass

import numpy as np

from rotor.shaft import Array

SLICE_ANGLE = 0.05  # rad of helix lag that one slice of the cutter may span
MAX_SLICES = 32


@dataclass(frozen=True)
class Cutter:
    """Equally spaced teeth. `twist` is the helix's lag in rad per metre of depth."""

    teeth: int
    tangential: float
    radial: float
    immersion: float
    down: bool
    tangential_edge: float = 0.0
    radial_edge: float = 0.0
    twist: float = 0.0
    runout: float = 0.0
    runout_angle: float = 0.0

    @property
    def arc(self) -> tuple[float, float]:
        """The angles at which an edge enters and leaves the material."""
        swept = math.acos(1 - 2 * self.immersion)
        return (math.pi - swept, math.pi) if self.down else (0.0, swept)

    def slices(self, depth: float) -> int:
        return min(1 + int(abs(self.twist) * depth / SLICE_ANGLE), MAX_SLICES)

    def directional(self, angles: Array, depth: float = 0.0) -> Array:
        """The mean of A between neighbouring angles of the tool, for force = depth A (u - u_before)."""
        entry, leave = self.arc
        lags = self.twist * depth * (np.arange(self.slices(depth)) + 0.5) / self.slices(depth)
        edges = (2 * np.pi * np.arange(self.teeth) / self.teeth)[:, None] - lags
        turns, angle = np.divmod(angles[:, None] + edges.ravel(), 2 * np.pi)
        whole = np.diff(self._integral(np.array([entry, leave])), axis=0)
        total = self._integral(angle.clip(entry, leave)) + turns[..., None, None] * whole
        return np.asarray(np.diff(total.sum(axis=1), axis=0) / (len(lags) * np.diff(angles)[:, None, None]))

    def _integral(self, angle: Array) -> Array:
        """Of -(tangential t + radial n) n^T over the angle."""
        sc, half = np.sin(angle) ** 2 / 2, np.sin(2 * angle) / 4
        ss, cc = angle / 2 - half, angle / 2 + half
        matrix = self.tangential * np.array([[sc, -cc], [ss, -sc]]) + self.radial * np.array(
            [[ss, -sc], [-sc, cc]]
        )
        return -np.moveaxis(matrix, (0, 1), (-2, -1))


@dataclass(frozen=True)
class Engagement:
    """A cutter at an axial depth and a feed per tooth."""

    cutter: Cutter
    depth: float
    feed: float

    def data(self) -> Array:
        """The fields of `Cut` in c/milling.h."""
        c = self.cutter
        forces = (c.tangential, c.radial, c.tangential_edge, c.radial_edge)
        shape = (c.twist * self.depth, c.runout, c.runout_angle)
        return np.array([c.teeth, c.slices(self.depth), *forces, *c.arc, self.depth, self.feed, *shape])
