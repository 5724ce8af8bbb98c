"""Which of a run's channels are kept, and how often."""

import contextlib
import fnmatch
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from bearing.kernel import Array
from fmu.variables import MOTIONS
from spindlesim import units
from spindlesim.errors import InputError, unknown
from spindlesim.transient import storage
from spindlesim.transient.decimation import Decimator

MAX_DECIMATION = 50_000


def decimation_factor(rate: units.Value | None, step: float) -> int:
    factor = 1 if rate is None else 1 / (step * units.quantity("rate", rate, "Hz", positive=True))
    if not 0.999 < factor <= MAX_DECIMATION:
        raise InputError(f"rate: expected {1 / (step * MAX_DECIMATION):g} to {1 / step:g} Hz for this step")
    return max(1, int(factor * (1 + 1e-9)))


def chosen_channels(available: Sequence[str], patterns: Iterable[str] | None) -> list[str]:
    """By default, all but the bearings' own displacements."""
    if patterns is None:
        return [name for name in available if name.rpartition(".")[2] not in MOTIONS]
    names = ["time"]
    for pattern in [patterns] if isinstance(patterns, str) else patterns:
        if not (found := [name for name in available if fnmatch.fnmatchcase(name, pattern)]):
            raise InputError(f"channels: {unknown('channel', pattern, available)}")
        names += found
    return list(dict.fromkeys(names))


@contextlib.contextmanager
def storing(writers: Sequence[storage.Writer], factor: int, step: float) -> Iterator[Callable[[Array], None]]:
    decimator, written = Decimator(factor) if factor > 1 else None, 0

    def emit(rows: Array) -> None:
        nonlocal written
        rows[:, 0] = step * (factor * np.arange(written, written + len(rows)))
        written += len(rows)
        for writer in writers if len(rows) else ():
            writer(rows)

    yield lambda rows: emit(decimator.feed(rows) if decimator and len(rows) else rows)
    if decimator:
        emit(decimator.finish())
