"""A lower output rate that does not alias."""

import numpy as np

from bearing.kernel import Array

REACH = 25  # of the filter each way, in output samples


class Decimator:
    """Keeps every `factor`-th row, after a low-pass filter without delay.

    It passes up to 0.4 of the new rate, and takes 80 dB off from 0.5. Before the first row and after
    the last, the values are taken as constant. Only running sums are stored, so memory stays small.
    """

    def __init__(self, factor: int) -> None:
        self._factor, self._half = factor, REACH * factor
        taps = np.sinc(0.9 * np.arange(-self._half, self._half + 1) / factor) * np.kaiser(
            2 * self._half + 1, 7.86
        )
        self._taps = np.pad(taps / taps.sum(), 1)
        self._fed = self._emitted = 0
        self._first = self._last = np.zeros(0)
        self._sums = np.zeros((0, 0))

    def feed(self, rows: Array) -> Array:
        if not self._fed:
            self._first, self._sums = rows[0].copy(), np.zeros((0, rows.shape[1]))
        self._last, size = rows[-1].copy(), min(4096, max(256, 2 * self._half))
        return np.vstack([self._add(rows[k : k + size]) for k in range(0, len(rows), size)])

    def finish(self) -> Array:
        sizes = np.diff([*range(0, self._half, 4096), self._half])
        return np.vstack([self.feed(np.tile(self._last, (size, 1))) for size in sizes])

    def _add(self, rows: Array) -> Array:
        inputs = np.arange(self._fed, self._fed + len(rows))
        outputs = np.arange(self._emitted, (inputs[-1] + self._half) // self._factor + 1)
        sums = self._taps.take(outputs[:, None] * self._factor - inputs + self._half + 1, mode="clip") @ (
            rows - self._first
        )
        sums[: len(self._sums)] += self._sums
        done = int(np.sum(outputs * self._factor + self._half <= inputs[-1]))
        self._fed, self._emitted, self._sums = self._fed + len(rows), self._emitted + done, sums[done:]
        return np.asarray(sums[:done] + self._first)
