"""A scenario's speed and loads, as functions of time."""

from collections.abc import Callable, Sequence

import numpy as np

from bearing.kernel import Array
from spindlesim.measurements.source import Source
from spindlesim.measurements.tables import read_table
from spindlesim.modelfile import duty_tables as kinds
from spindlesim.modelfile.model import Model

Signal = Callable[[Array], Array]

GAUSS = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2


class Speed:
    """Linear between its points, and constant before and after them."""

    def __init__(self, profile: float | Sequence[tuple[float, float]]) -> None:
        times, speeds = np.array(profile if isinstance(profile, Sequence) else [(0.0, profile)]).T
        self._times = np.union1d([0.0], times)
        self._speeds = np.interp(self._times, times, speeds)
        self._rates = np.append(np.diff(self._speeds) / np.diff(self._times), 0.0)
        self._angles = np.append(
            0.0, np.cumsum(np.diff(self._times) * (self._speeds[1:] + self._speeds[:-1]) / 2)
        )
        self.first, self.fastest = float(self._speeds[0]), float(np.abs(speeds).max())
        self.is_constant = not self._rates.any()

    def __call__(self, time: Array) -> Array:
        return np.asarray(np.interp(time, self._times, self._speeds))

    def turning(self, time: Array) -> tuple[Array, Array]:
        """The shaft's angle, and its acceleration."""
        k = np.searchsorted(self._times, time, side="right") - 1
        since = time - self._times[k]
        return self._angles[k] + since * (self._speeds[k] + self._rates[k] * since / 2), self._rates[k]


class Loads:
    """The forces on the probes, three for each. `static` is there from before the start.

    `frequency` is the highest that the step must follow.
    """

    def __init__(
        self,
        model: Model,
        listed: Sequence[kinds.Load],
        speed: Speed,
        duration: float,
        probes: Callable[[str], int],
        count: int,
    ) -> None:
        self.static, self.frequency, self.warnings = np.zeros(3 * count), 0.0, list[str]()
        self._signals: list[tuple[int, float, Signal]] = []
        for load in listed:
            if isinstance(load, kinds.Milling):
                continue
            first = 3 * probes(load.probe)
            if isinstance(load, kinds.Unbalance):
                self._signals += [(first + 1 + axis, 1.0, _unbalance(load, speed, axis)) for axis in (0, 1)]
                self.frequency = max(self.frequency, speed.fastest / (2 * np.pi))
                continue
            index, sign = first + "xyz".index(load.direction[-1]), -1.0 if "-" in load.direction else 1.0
            if isinstance(load, kinds.Constant):
                self.static[index] += sign * load.amplitude
            elif isinstance(load, kinds.Tabled):
                self._signals.append((index, sign * load.scale, self._tabled(model, load)))
            else:
                shape, frequency = _shape(load, duration)
                self._signals.append((index, sign * load.amplitude, shape))
                self.frequency = max(self.frequency, frequency)

    def __call__(self, time: Array) -> Array:
        values = np.tile(self.static, (*time.shape, 1))
        for index, scale, signal in self._signals:
            values[..., index] += scale * signal(time)
        return values

    def block(self, first: int, count: int, step: float) -> Array:
        """What `Master.run` takes. Each step's line goes through the load at its two Gauss points:
        that keeps the impulse exact, and a jump at a step's edge sharp."""
        values = self(step * (np.arange(first, first + count)[:, None] + np.append(GAUSS, 1.0)))
        reach = (values[:, 1] - values[:, 0]) * GAUSS[0] / (GAUSS[1] - GAUSS[0])
        values[:, 0] -= reach
        values[:, 1] += reach
        return values

    def _tabled(self, model: Model, load: kinds.Tabled) -> Signal:
        source = Source(load.file, model._folder)
        table = read_table(source)
        index = table.find(load.column or f"F{load.direction[-1]}")
        if index is None and not load.column:
            forces = table.with_unit("N") or ([1] if len(table.names) == 2 else [])
            index = forces[0] if len(forces) == 1 else table.find("force")
        if index is None:
            raise source.error(
                f"its columns are {table.listing()}; name the force with the load's key 'column'"
            )
        times, values = table.time() + load.start, table.column("force", "N", index=index)
        self.warnings += source.warnings
        return lambda time: np.asarray(np.interp(time, times, values, left=0.0, right=0.0))


def _growth(time: Array, rise: float) -> Array:
    return np.sin(np.pi / 2 * np.clip(time / rise, 0, 1)) ** 2 if rise else (time >= 0).astype(float)


def _unbalance(load: kinds.Unbalance, speed: Speed, axis: int) -> Signal:
    def force(time: Array) -> Array:
        angle, acceleration = speed.turning(time)
        angle += load.phase - axis * np.pi / 2
        inertia = speed(time) ** 2 * np.cos(angle) + acceleration * np.sin(angle)
        return np.asarray(load.unbalance * _growth(time, load.rise) * inertia)

    return force


def _shape(load: kinds.Timed, duration: float) -> tuple[Signal, float]:
    """A load over its amplitude, and its highest frequency."""
    start = load.start
    if isinstance(load, kinds.Trapezoid):
        corners = start + np.cumsum([0, load.rise, load.hold, load.fall or load.rise])
        return lambda t: np.asarray(np.interp(t, corners, [0, 1, 1, 0])), 0.0
    if isinstance(load, kinds.Sine):
        pulsation, phase, rise = 2 * np.pi * load.frequency, load.phase, load.rise
        return lambda t: _growth(t - start, rise) * np.sin(pulsation * (t - start) + phase), load.frequency
    if isinstance(load, kinds.Chirp):
        length, low, high = (
            load.duration or max(duration - start, 1e-9),
            load.start_frequency,
            load.end_frequency,
        )

        def chirp(time: Array) -> Array:
            since = time - start
            return np.asarray(
                np.sin(np.pi * since * (2 * low + (high - low) * since / length))
                * (since >= 0)
                * (since <= length)
            )

        return chirp, max(low, high)
    if isinstance(load, kinds.Impact):
        contact = load.duration
        return (
            lambda t: np.sin(np.pi * (t - start) / contact) * (t >= start) * (t < start + contact),
            0.25 / contact,
        )
    return lambda t: _growth(t - start, 0.0), 0.0
