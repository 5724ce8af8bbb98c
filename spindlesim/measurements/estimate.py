"""An FRF from recorded force and motion: the H1 estimate, without the run-out (thesis 4.4.1.2)."""

from typing import Literal

import numpy as np

from bearing.kernel import Array
from spindlesim import units
from spindlesim.boundary import public
from spindlesim.errors import InputError, choose
from spindlesim.files import PathLike
from spindlesim.measurements.measured import MeasuredFrf
from spindlesim.measurements.responses import MOTIONS, Response, motion_unit
from spindlesim.measurements.source import Source
from spindlesim.measurements.tables import Measurements, read_table

MOST_HARMONICS = 60
SPEED_ERROR = 0.02  # how far the real speed may be from the stated one
WEAKEST = 1e-3  # of the force spectrum's peak power


@public
def estimate_frf(
    file: PathLike,
    *,
    speed: units.Value = 0.0,
    resolution: units.Value | None = None,
    window: Literal["hann", "none"] = "hann",
) -> MeasuredFrf:
    """H1 and coherence from a table of time, force and displacement, velocity or acceleration.

    At a `speed`, the harmonics of the run-out are removed first. `resolution` sets the length of
    the averaged segments, by default an eighth of the record. For one hammer blow or one whole
    sweep, use `window="none"`, which by default takes the record whole.
    """
    from scipy import signal

    source, spin = Source(file), units.quantity("speed", speed, "rad/s")
    table = read_table(source)
    time = table.time()
    step = time[-1] / (len(time) - 1)
    if len(time) < 64 or np.abs(time - step * np.arange(len(time))).max() > 0.6 * step:
        raise source.error("an FRF needs at least 64 rows, evenly spaced in time")
    force = table.column("force", "N", index=_only(table, "force", table.with_unit("N")))
    index = _only(
        table,
        "response",
        [
            k
            for k, unit in enumerate(table.units)
            if unit == "g" or any(units.converts(unit, m) for m in MOTIONS)
        ],
    )
    try:
        factor, order = motion_unit(table.unit("response", index))
    except ValueError as error:
        raise source.error(str(error), "response_unit=um") from None
    signals = np.array([force, factor * table.numbers(index)])
    if not np.ptp(signals, axis=1).all():
        raise source.error("its force or its response never changes")
    turning = _remove_runout(signals, step, abs(spin) / (2 * np.pi)) if spin else 0.0

    tapered = choose("window", window, ("hann", "none")) == "hann"
    length = len(time) // (8 if tapered else 1)
    if resolution is not None:
        length = round(1 / (step * units.quantity("resolution", resolution, "Hz", positive=True)))
    if not 8 <= length <= len(time):
        raise InputError(
            f"resolution: this record allows {1 / (step * len(time)):.3g} to {1 / (8 * step):.3g} Hz"
        )
    settings = {
        "fs": 1 / step,
        "window": "hann" if tapered else "boxcar",
        "nperseg": length,
        "noverlap": 3 * length // 4 * tapered,
    }
    frequency, cross = signal.csd(*signals, **settings)
    power, motion = signal.welch(signals, **settings)[1]
    band = np.flatnonzero(power[1:] > WEAKEST * power[1:].max()) + 1
    frequency, cross, power, motion = (values[band] for values in (frequency, cross, power, motion))
    response, coherence = cross / power, np.abs(cross) ** 2 / (power * motion)
    if turning:  # what is left of a harmonic, as the speed wanders, is bridged from its neighbours
        near = np.abs(frequency - turning * np.round(frequency / turning)) < 2.5 / (step * length)
        spoilt = near & (coherence < 0.9)
        if not spoilt.all():
            response[spoilt] = np.interp(frequency[spoilt], frequency[~spoilt], response[~spoilt])
    warnings = source.warnings
    if length < len(time) and np.median(coherence) < 0.8:
        warnings.append(
            f"the median coherence is only {np.median(coherence):.2f}: the response owes much to something else"
        )
    found = Response(frequency, response / (2j * np.pi * frequency) ** order, spin)
    return MeasuredFrf(source.path.name, found, coherence if 2 * length <= len(time) else None, warnings)


def _only(table: Measurements, name: str, candidates: list[int]) -> int:
    if (index := table.find(name)) is not None:
        return index
    if len(candidates) != 1:
        raise table.source.error(
            f"{len(candidates)} of its columns could be the {name}; they are {table.listing()}",
            f"{name}=COLUMN",
        )
    return candidates[0]


def _remove_runout(signals: Array, step: float, nominal: float) -> float:
    """Subtract each harmonic of the turning frequency from both signals, and return that frequency."""
    from scipy import optimize

    signals -= signals.mean(axis=1, keepdims=True)
    time, taper = step * np.arange(signals.shape[1]), np.hanning(signals.shape[1])
    orders = np.arange(1, min(MOST_HARMONICS, int(0.5 / (step * nominal))) + 1)
    if not len(orders):
        return 0.0
    spectrum = np.abs(np.fft.rfft(signals[1] * taper, 8 * len(time))) ** 2
    spacing = 1 / (8 * len(time) * step)
    tries = nominal + np.arange(-SPEED_ERROR * nominal, SPEED_ERROR * nominal, spacing / 8)
    combs = spectrum.take(np.round(np.outer(tries, orders[:8]) / spacing).astype(int), mode="clip").sum(
        axis=1
    )

    def strength(frequency: float) -> float:
        return sum(
            abs(signals[1] * taper @ np.exp(-2j * np.pi * k * frequency * time)) ** 2 for k in orders[:4]
        )

    rough = tries[combs.argmax()]
    options = {"xatol": 1e-5 * spacing}
    turning = optimize.minimize_scalar(
        lambda f: -strength(f), bounds=(rough - spacing, rough + spacing), options=options
    ).x
    for order in orders:
        wave = np.exp(2j * np.pi * order * turning * time)
        signals -= np.outer(2 * (signals * taper) @ wave.conj() / taper.sum(), wave).real
    return float(turning)
