"""Frequency response against speed, and the steady response to unbalance (thesis 4.4)."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from bearing.kernel import Array
from spindlesim import units
from spindlesim.boundary import public
from spindlesim.errors import InputError
from spindlesim.files import PathLike
from spindlesim.measurements.responses import COMPONENTS, Response
from spindlesim.measurements.writing import write_responses
from spindlesim.modelfile.model import Model, load
from spindlesim.modelfile.spindle import make_spindle
from spindlesim.output.figures import Figure, colour, numbers
from spindlesim.output.health import health_tables, health_warnings
from spindlesim.output.result import Result
from spindlesim.output.sketch import sketch
from spindlesim.output.table import Column, Table, from_rows
from spindlesim.studies.point import Law, Point, Statics, speeds_from

MAX_VALUES = 2_000_000


@public
def frf(
    model: Model | PathLike,
    *,
    speed: units.Values | None = None,
    frequency: units.Values = "5 Hz:4000 Hz:800",
    probe: str | None = None,
    load_probe: str | None = None,
    unbalance: units.Value | None = None,
    bearings: Law = "nonlinear",
    rigid_shaft: bool = False,
) -> "FrfResult":
    """The compliance at `probe` for a force exp(+i w t) at `load_probe`, at each speed.

    `probe` is by default the tool's tip, or the nose without a tool, and `load_probe` the same as
    `probe`. With `unbalance`, also the steady orbit that it causes from `load_probe`.
    """
    spindle = make_spindle(load(model)._spec, 0 if rigid_shaft else None)
    spindle.require_inertia()
    probe = probe or spindle.tip
    names = probe, load_probe or probe
    speeds = speeds_from(spindle.spec, speed, 13 if unbalance is None else 49)
    frequencies = units.quantities("frequency", frequency, "Hz")
    if len(speeds) * len(frequencies) > MAX_VALUES:
        raise InputError(
            f"speed, frequency: {len(speeds) * len(frequencies)} points are over the limit of {MAX_VALUES}"
        )
    amount = None if unbalance is None else units.quantity("unbalance", unbalance, "kg*m")
    statics = Statics(spindle, bearings)
    return FrfResult(statics, [statics.at(spin)[0] for spin in speeds], frequencies, names, amount)


class FrfResult(Result):
    """`yy`, `zy`, `yz` and `zz` are complex arrays [speed, frequency] in m/N: the response's axis, then the force's.

    `unbalance_response` is the orbit's greatest radius at each speed, or None.
    """

    def __init__(
        self,
        statics: Statics,
        points: Sequence[Point],
        frequency: Array,
        names: tuple[str, str],
        unbalance: float | None,
    ) -> None:
        self._spindle, self._names = statics.spindle, names
        self.speed, self.frequency = np.array([point.speed for point in points]), frequency
        response, force = map(statics.spindle.probe, names)
        both = np.array(
            [
                p.linear().frf(
                    response, force, [1, 2], np.append(frequency, p.speed / (2 * np.pi) or frequency[0])
                )
                for p in points
            ]
        )
        self.yy, self.zy, self.yz, self.zz = (
            both[:, :-1, row, column] for row, column in COMPONENTS.values()
        )
        self.unbalance_response = None
        if unbalance is not None:
            y, z = (both[:, -1] @ [1, -1j]).T * unbalance * self.speed**2
            self.unbalance_response = (np.abs(y + 1j * z) + np.abs(y - 1j * z)) / 2
        self._checked = statics.health(points)
        where = f"at {names[0]}" + f", for a force at {names[1]}" * (names[0] != names[1])
        self.title = f"{statics.spindle.spec.name}: frequency response {where}"
        self.warnings = statics.spindle.warnings + health_warnings(self._checked)
        if (modes := statics.spindle.rotor.modes) and statics.spindle.spec.shaft:
            trusted = np.sqrt(np.diag(statics.system.stiffness)[~statics.system.axial][modes + 1]) / (
                4 * np.pi
            )
            if np.abs(frequency).max() > trusted:
                self.warnings.append(
                    f"above {trusted:.0f} Hz the shaft needs more modes: raise shaft_modes from {modes}"
                )

    def write(self, path: PathLike) -> list[Path]:
        """As UFF 58 (.uff, .unv), or as CutPro text (.frf), which takes a file for each speed and axis."""
        responses = [
            Response(self.frequency, getattr(self, component)[k], float(speed), component)
            for k, speed in enumerate(self.speed)
            for component in COMPONENTS
        ]
        return write_responses(Path(path), responses)

    def _json(self) -> dict[str, Any]:
        points = []
        for k, speed in enumerate(self.speed):
            parts = {
                key: {"real": getattr(self, key)[k].real, "imag": getattr(self, key)[k].imag}
                for key in COMPONENTS
            }
            extra = (
                {} if self.unbalance_response is None else {"unbalance_response": self.unbalance_response[k]}
            )
            points.append({"speed": speed, "frequency": self.frequency, **parts, **extra})
        return {"points": points}

    def _tables(self) -> list[Table]:
        size = np.abs(self.yy)
        orbits = [None] * len(size) if self.unbalance_response is None else self.unbalance_response
        peaks = zip(
            self.speed,
            self.frequency[size.argmax(axis=1)],
            size.max(axis=1),
            self.yy.real.min(axis=1),
            orbits,
            strict=True,
        )
        headings = [
            ("speed", "rpm"),
            ("peak_frequency", "Hz"),
            ("peak", "nm/N"),
            ("least_real", "nm/N"),
            ("unbalance_response", "µm"),
        ]
        columns = [Column("speed", "rpm", np.repeat(self.speed, len(self.frequency)).tolist())]
        columns.append(Column("frequency", "Hz", np.tile(self.frequency, len(self.speed)).tolist()))
        for key in COMPONENTS:
            columns += [
                Column(f"{key}.{part}", "nm/N", getattr(getattr(self, key), part).ravel().tolist())
                for part in ("real", "imag")
            ]
        return [
            from_rows("peaks", "The peak of yy", headings, peaks),
            Table("frf", "Compliance", columns, printed=size.size <= 30),
            *health_tables(self._checked),
        ]

    def _figures(self) -> list[Figure]:
        axis, order = ("frequency", "Hz"), np.argsort(self.frequency)
        shown = order[:: len(order) // 4000 + 1]
        direct = Figure(
            "Compliance along the force (yy): see how the peaks move with speed",
            axis,
            ("magnitude", "nm/N"),
            log=True,
        )
        real = Figure(
            "Real part of yy; its most negative value sets the chatter limit", axis, ("real part", "nm/N")
        )
        phase = Figure("Phase of yy", axis, ("phase", "deg"))
        cross = Figure("Compliance across the force (zy), which rotation causes", axis, ("magnitude", "nm/N"))
        for rank, k in enumerate(np.unique(np.linspace(0, len(self.speed) - 1, 4).round().astype(int))):
            yy, zy = self.yy[k, shown], self.zy[k, shown]
            for figure, values in (
                (direct, np.abs(yy)),
                (real, yy.real),
                (phase, np.unwrap(np.angle(yy))),
                (cross, np.abs(zy)),
            ):
                figure.add(
                    units.rpm(self.speed[k]), self.frequency[shown], values, line={"color": colour(rank)}
                )
        figures = [direct, real, phase, cross]
        if len(self.speed) > 2:
            rows, columns = (
                np.argsort(self.speed)[:: len(self.speed) // 200 + 1],
                order[:: len(order) // 800 + 1],
            )
            chart = Figure("The map of yy against speed: ridges are modes", ("speed", "rpm"), axis, wide=True)
            grid = {"x": numbers(self.speed[rows], "rpm"), "y": numbers(self.frequency[columns])}
            values = numbers(np.abs(self.yy)[np.ix_(rows, columns)].T, "nm/N")
            chart.data.append(
                {
                    "type": "heatmap",
                    **grid,
                    "z": values,
                    "colorscale": "Viridis",
                    "colorbar": {"title": {"text": "nm/N"}},
                }
            )
            figures.append(chart)
        if self.unbalance_response is not None:
            orbit = Figure(
                f"Steady orbit at {self._names[0]} under the unbalance",
                ("speed", "rpm"),
                ("radius", "µm"),
                wide=True,
            )
            figures.insert(0, orbit.add("", self.speed, self.unbalance_response))
        return figures + sketch(self._spindle)
