"""Rating life from the computed element loads, in the manner of ISO 16281.

The inner ring turns relative to the load. Each raceway has its own loads, so the outer one feels
the centrifugal force. Lubrication, contamination and rollers' edge stresses are left out.
"""

import math

import numpy as np

from bearing.state import BearingState


def rating_life(state: BearingState, rating: float) -> float:
    """L10 in revolutions, for the basic dynamic radial load rating in N. Infinite without load."""
    damage = _roller_damage(state, rating) if state.bearing.has_rollers else _ball_damage(state, rating)
    return 1e6 / damage if damage > 1e-100 else math.inf


def _ball_damage(state: BearingState, rating: float) -> float:
    b = state.bearing
    gamma, fi, fo = b.gamma * math.cos(b.contact_angle), b.inner_conformity, b.outer_conformity
    ratio = 1.044 * ((1 - gamma) / (1 + gamma)) ** 1.72 * (fi * (2 * fo - 1) / (fo * (2 * fi - 1))) ** 0.41
    share = rating / (b.elements * math.cos(b.contact_angle))
    inner_rating = share / 0.407 * (1 + ratio ** (10 / 3)) ** 0.3
    outer_rating = share / 0.389 * (1 + ratio ** (-10 / 3)) ** 0.3
    inner = np.mean((state.elements["inner_load"] / inner_rating) ** 3) ** (10 / 9)
    outer = np.mean((state.elements["outer_load"] / outer_rating) ** (10 / 3))
    return float((inner + outer) ** 0.9)


def _roller_damage(state: BearingState, rating: float) -> float:
    b = state.bearing
    ratio = 1.038 * ((1 - b.gamma) / (1 + b.gamma)) ** (143 / 108)
    share = rating / (0.83 * b.elements) * b.slices ** (-7 / 9)
    inner_rating = share / 0.378 * (1 + ratio**4.5) ** (2 / 9)
    outer_rating = share / 0.364 * (1 + ratio**-4.5) ** (2 / 9)
    loads = state.line_loads * b.roller_length / b.slices
    inner = np.mean((loads / inner_rating) ** 4, axis=0) ** (9 / 8)
    outer = np.mean(
        ((loads + state.elements["centrifugal_force"][:, None] / b.slices) / outer_rating) ** 4.5, axis=0
    )
    return float(np.sum(inner + outer) ** (8 / 9))
