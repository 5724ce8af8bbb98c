"""A compliance as a sum over poles: from a model, or fitted to a measurement."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from rotor.shaft import Array, Complex

MOST_MODES = 12


@dataclass(frozen=True)
class Poles:
    """H(s) = static + the sum of outputs[:, k] inputs[k] / (s - roots[k]), conjugates included."""

    roots: Complex
    outputs: Complex
    inputs: Complex
    static: Array

    def __call__(self, frequencies: Array) -> Complex:
        terms = np.einsum("ak,kb->kab", self.outputs, self.inputs).reshape(len(self.roots), -1)
        chunks = np.array_split(
            2j * np.pi * frequencies, len(frequencies) // 256 + 1
        )  # each stays in the cache
        values = np.concatenate([1 / (s[:, None] - self.roots) @ terms for s in chunks])
        return np.asarray(values.reshape(-1, *self.static.shape) + self.static)

    @property
    def peaks(self) -> Array:
        """Each root's compliance at its resonance. Zero for conjugates and real roots."""
        size = np.linalg.norm(self.outputs, axis=0) * np.linalg.norm(self.inputs, axis=1)
        return np.asarray(
            (self.roots.imag > 0) * size / np.maximum(-self.roots.real, 1e-9 * np.abs(self.roots))
        )

    def frequencies(self) -> Array:
        """A grid that resolves each resonance that matters."""
        roots = self.roots[self.peaks > 0.02 * self.peaks.max()] / (2 * np.pi)
        roots = roots[-roots.real < 0.3 * roots.imag] if (-roots.real < 0.3 * roots.imag).any() else roots
        around = roots.imag[:, None] + roots.real[:, None] * np.sinh(np.linspace(-3.5, 3.5, 71))
        grid = np.union1d(around, np.geomspace(roots.imag.min() / 20, 2 * roots.imag.max(), 400))
        return grid[grid > 0]

    def state_space(self) -> tuple[Array, Array, Array]:
        """Real (A, B, C) of the modes that matter. The others are kept as a spring, behind a fast lag."""
        peaks = self.peaks
        order = np.argsort(-peaks)[:MOST_MODES]
        kept = order[peaks[order] > 0.01 * peaks.max()]
        roots, outputs, inputs = self.roots[kept], self.outputs[:, kept], self.inputs[kept]
        both = Poles(
            np.r_[roots, roots.conj()],
            np.c_[outputs, outputs.conj()],
            np.r_[inputs, inputs.conj()],
            0 * self.static,
        )
        dominant = roots[:1].imag / (2 * np.pi)
        spring, fast = (self(dominant) - both(dominant))[0].real, 300 * roots[0].imag
        size = np.linalg.norm(outputs, axis=0)
        outputs, inputs = outputs / size, inputs * size[:, None]
        real, imag = np.diag(roots.real), np.diag(roots.imag)
        return (
            linalg.block_diag(np.block([[real, -imag], [imag, real]]), -fast * np.eye(2)),
            np.vstack([inputs.real, inputs.imag, fast * spring]),
            np.hstack([2 * outputs.real, -2 * outputs.imag, np.eye(2)]),
        )


def fit_poles(frequencies: Array, compliance: Complex, axis: int) -> tuple[Poles, float]:
    """Vector fitting (Gustavsen and Semlyen) of one axis, and the error over the peak compliance.

    Modes are added while each takes a fifth off the error.
    """
    s, peak = 2j * np.pi * frequencies, np.abs(compliance).max()
    target = compliance / peak

    def solve(columns: Complex) -> Array:
        matrix = np.vstack([columns.real, columns.imag])
        norms = np.linalg.norm(matrix, axis=0)
        return np.asarray(
            np.linalg.lstsq(matrix / norms, np.r_[target.real, target.imag], rcond=None)[0] / norms
        )

    def basis(roots: Complex) -> Complex:
        upper, lower = 1 / (s[:, None] - roots), 1 / (s[:, None] - roots.conj())
        return np.hstack([upper + lower, 1j * (upper - lower), np.ones((len(s), 1))])

    roots, misfit, best = np.zeros(0, dtype=complex), target, None
    for _ in range(MOST_MODES // 2):
        roots = np.append(roots, s[np.abs(misfit).argmax()] * (1 + 0.02j))
        for _ in range(12):
            count, columns = len(roots), basis(roots)
            weights = solve(np.hstack([columns, -target[:, None] * columns[:, :-1]]))[2 * count + 1 :]
            real, imag = np.diag(roots.real), np.diag(roots.imag)
            zeros = np.linalg.eigvals(
                np.block([[real, imag], [-imag, real]]) - np.outer([2] * count + [0] * count, weights)
            )
            moved = zeros[zeros.imag > 0]
            roots = -np.abs(moved.real) + 1j * moved.imag if len(moved) else roots
        weights = solve(basis(roots))
        misfit = target - basis(roots) @ weights
        error = float(np.sqrt(np.mean(np.abs(misfit) ** 2)))
        if best and error > 0.8 * best[0]:
            break
        best = error, roots, weights * peak
        if error < 1e-4:
            break
    assert best
    error, roots, weights = best
    residues, unit = weights[: len(roots)] + 1j * weights[len(roots) : -1], np.eye(2)[axis]
    outputs, inputs = (
        np.outer(unit, np.r_[residues, residues.conj()]),
        np.tile(unit + 0j, (2 * len(roots), 1)),
    )
    return Poles(np.r_[roots, roots.conj()], outputs, inputs, np.diag(unit) * weights[-1]), error


def joined(parts: list[Poles]) -> Poles:
    return Poles(
        np.concatenate([part.roots for part in parts]),
        np.hstack([part.outputs for part in parts]),
        np.vstack([part.inputs for part in parts]),
        np.sum([part.static for part in parts], axis=0),
    )
