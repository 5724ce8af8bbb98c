"""Whether a simulated cut chatters, from the tip's position once per tooth."""

import math
from dataclasses import dataclass

import numpy as np

from bearing.kernel import Array
from rotor.milling import Engagement
from spindlesim.transient.digest import Digest

FEWEST_PASSES = 60
SETTLED = 0.003  # a change from pass to pass below this share of the vibration is the step's own noise
DYING = 0.985  # from each eighth of the run to the next; chatter that only wavers fails this


@dataclass(frozen=True)
class Verdict:
    """`stable` is None for a run too short to tell. `surface_location_error` is positive for overcut."""

    stable: bool | None
    chatter_frequency: float | None = None
    surface_location_error: float | None = None


class Strobe:
    """Samples the tip each time a tooth passes the finished wall. A stable cut repeats itself there."""

    def __init__(
        self, engagement: Engagement, speed: float, step: float, probe: str, columns: list[int]
    ) -> None:
        self._cutter, self.probe, self._columns, self._step = engagement.cutter, probe, columns, step
        self.period = 2 * math.pi / (self._cutter.teeth * speed)
        self._wall = math.pi if self._cutter.down else 0.0
        self.first = self._wall / speed + self.period
        self._recent, self._seen = np.zeros((0, 2)), 0
        self._rest = np.zeros(2)
        self._samples: list[Array] = []
        self._taken = 0

    @property
    def samples(self) -> Array:
        return np.vstack(self._samples) - self._rest

    def add(self, rows: Array) -> None:
        if not self._seen:
            self._rest = rows[0, self._columns]
        path, offset = np.vstack([self._recent, rows[:, self._columns]]), self._seen - len(self._recent)
        self._recent, self._seen = path[-4:], self._seen + len(rows)
        due = max(self._taken, math.ceil(((self._seen - 2.5) * self._step - self.first) / self.period))
        places = (self.first + self.period * np.arange(self._taken, due)) / self._step - offset
        index, u = places.astype(int), (places % 1)[:, None]
        weights = (
            -u * (u - 1) * (u - 2) / 6,
            (u * u - 1) * (u - 2) / 2,
            -(u + 1) * u * (u - 2) / 2,
            (u * u - 1) * u / 6,
        )
        self._samples.append(
            np.sum([weight * path[index - 1 + k] for k, weight in enumerate(weights)], axis=0)
        )
        self._taken = due

    def verdict(self, digest: Digest) -> Verdict:
        cutter, samples = self._cutter, self.samples
        repeat = cutter.teeth if cutter.runout else 1  # with run-out only a whole turn repeats
        if len(samples) < max(FEWEST_PASSES, 17 * repeat):
            return Verdict(None)
        change = np.linalg.norm(samples[repeat:] - samples[:-repeat], axis=1)
        levels = np.array([np.sqrt(np.mean(part**2)) for part in np.array_split(change, 8)[2:]])
        path = np.array([digest.ending(f"{self.probe}.{axis}") for axis in "yz"])
        quarters = np.hypot(levels[::2], levels[1::2])  # two modes that die out together beat
        dying = (levels[1:] < DYING * levels[:-1]).all() or (quarters[1:] < 0.8 * quarters[:-1]).all()
        if levels[-1] > SETTLED * np.ptp(path, axis=1).max() and not dying:
            return Verdict(False, self._tone(path, repeat * self.period))
        teeth = -np.arange(len(samples))[-cutter.teeth :] - 1
        radius = cutter.runout * np.cos(2 * np.pi * teeth / cutter.teeth - cutter.runout_angle)
        return Verdict(True, None, float(np.max(radius - math.cos(self._wall) * samples[-cutter.teeth :, 1])))

    def _tone(self, path: Array, period: float) -> float:
        """The strongest frequency of the motion that does not repeat."""
        time = self._step * np.arange(path.shape[1])
        fresh = np.array([values - np.interp(time - period, time, values) for values in path]) * np.hanning(
            len(time)
        )
        power = (np.abs(np.fft.rfft(fresh, 8 * len(time))) ** 2).sum(axis=0)
        return float(power.argmax() / (8 * len(time) * self._step))
