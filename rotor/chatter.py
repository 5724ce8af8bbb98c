"""The depth of cut at which milling begins to chatter, at one speed. Each method also gives the
chatter frequency in Hz, and an infinite depth where it finds no limit."""

import functools
import math

import numpy as np
from scipy import linalg, optimize
from scipy.sparse.linalg import ArpackNoConvergence, eigs

from rotor.milling import Cutter
from rotor.poles import Poles
from rotor.shaft import Array, Complex

INTERVALS_PER_PERIOD = 36
MAX_INTERVALS = 1500
DEPTH_FACTOR = 1.15  # between tries


class TooSlow(ValueError):
    """A tooth's pass holds more vibration periods than semi-discretisation can follow."""


def zero_order(cutter: Cutter, speed: float, frequencies: Array, compliance: Complex) -> tuple[float, float]:
    """Altintas and Budak's method, for `compliance[frequency]` in (y, z).

    With mu an eigenvalue of (mean A) compliance, the limit needs depth mu (1 - exp(-i w T)) = 1.
    So arg(mu) - w T / 2 is a right angle, and depth = 1 / (2 Re mu).
    """
    loop = cutter.directional(np.array([0, 2 * np.pi]))[0] @ compliance
    half = (loop[:, 0, 0] + loop[:, 1, 1]) / 2
    root = np.sqrt(((loop[:, 0, 0] - loop[:, 1, 1]) / 2) ** 2 + loop[:, 0, 1] * loop[:, 1, 0])
    root[1:] *= np.cumprod(np.where((root[1:] * root[:-1].conj()).real < 0, -1, 1))  # keep each branch whole
    best = (math.inf, 0.0)
    for mu in (half + root, half - root):
        phase = np.unwrap(np.angle(mu)) / np.pi - frequencies * 2 * np.pi / (cutter.teeth * speed) - 0.5
        k = np.flatnonzero((np.diff(np.floor(phase)) != 0) & (np.abs(mu) > 1e-9 * np.abs(loop).max())[1:])
        share = (np.floor(np.maximum(phase[k], phase[k + 1])) - phase[k]) / (phase[k + 1] - phase[k])
        gain = 2 * (mu.real[k] + share * np.diff(mu.real)[k])
        if len(k) and gain.max() > 1 / best[0]:
            crossings = frequencies[k] + share * np.diff(frequencies)[k]
            best = (1 / float(gain.max()), float(crossings[gain.argmax()]))
    return best


def semi_discrete(cutter: Cutter, speed: float, poles: Poles, deepest: float) -> tuple[float, float]:
    """Insperger and Stépán's first-order semi-discretisation."""
    system, grid = poles.state_space(), poles.frequencies()
    highest = poles.roots.imag[poles.peaks > 0.2 * poles.peaks.max()].max()

    @functools.cache
    def excess(depth: float) -> float:
        return math.log(abs(_multiplier(cutter, speed, depth, system, highest)))

    low = min(zero_order(cutter, speed, grid, poles(grid))[0], deepest) / 4
    while excess(low) >= 0:
        low /= 2
        if low < 1e-9:
            return 0.0, float(highest / (2 * np.pi))
    before = low
    while excess(high := min(DEPTH_FACTOR * low, deepest)) < 0:
        if high == deepest:
            return math.inf, 0.0
        if excess(low) > max(excess(before), excess(high), -0.1):  # a hump that may hide an unstable island
            top = optimize.minimize_scalar(
                lambda d: -excess(d), bounds=(before, high), options={"xatol": 3e-3 * low}
            ).x
            if excess(top) > 0:
                low, high = before, top
                break
        before, low = low, high
    depth = float(optimize.brentq(excess, low, high, xtol=1e-4 * low))

    # The multiplier fixes the frequency up to multiples of the tooth's: take the most compliant one.
    tooth = cutter.teeth * speed / (2 * np.pi)
    turn = np.angle(_multiplier(cutter, speed, depth, system, highest)) / (2 * np.pi)
    count = int(grid[-1] / tooth) + 2
    candidates = np.abs(turn + np.arange(-count, count + 1)) * tooth
    return depth, float(candidates[np.linalg.norm(poles(candidates), axis=(1, 2)).argmax()])


def _multiplier(
    cutter: Cutter, speed: float, depth: float, system: tuple[Array, Array, Array], highest: float
) -> complex:
    """The largest Floquet multiplier over one tooth's pass.

    Only the time in the cut is divided, as the rest is free vibration. The map acts on the state
    and on the tip's position at each node of the pass before.
    """
    a, b, c = system
    size, pitch, (entry, leave) = len(a), 2 * np.pi / cutter.teeth, cutter.arc
    lag = cutter.twist * depth
    window = min(pitch, leave - entry + abs(lag))
    count = max(24, math.ceil(INTERVALS_PER_PERIOD * highest * window / (2 * np.pi * speed)))
    if count > MAX_INTERVALS:
        raise TooSlow(f"semi-discretisation needs {count} intervals here, and the limit is {MAX_INTERVALS}")
    interval = window / (count * speed)
    forcing = depth * b @ cutter.directional(entry + min(lag, 0) + np.linspace(0, window, count + 1), depth)
    augmented = np.zeros((count, size + 4, size + 4))  # the delayed position and its change are states too
    augmented[:, :size, :size] = (a + forcing @ c) * interval
    augmented[:, :size, size : size + 2] = -forcing * interval
    augmented[:, size : size + 2, size + 2 :] = np.eye(2)
    steps = linalg.expm(augmented)[:, :size]

    total = size + 2 * (count + 1)
    monodromy, state = np.zeros((total, total)), np.eye(size, total)
    for k, step in enumerate(steps):
        node = size + 2 * k
        monodromy[node : node + 2] = c @ state
        state = step[:, :size] @ state
        state[:, node : node + 2] += step[:, size : size + 2] - step[:, size + 2 :]
        state[:, node + 2 : node + 4] += step[:, size + 2 :]
    monodromy[-2:] = c @ state
    monodromy[:size] = linalg.expm(a * (pitch - window) / speed) @ state
    try:
        values = eigs(monodromy, 4, v0=np.cos(np.arange(total)), tol=1e-8, return_eigenvectors=False)
    except ArpackNoConvergence:
        values = np.linalg.eigvals(monodromy)
    return complex(values[np.abs(values).argmax()])
