"""How hard a bearing works: the few figures that tell whether it will last."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bearing.geometry import contact_modulus
from bearing.hertz import Race, raceway_contact
from bearing.life import rating_life
from bearing.roughness import RoughContact, rough_contact
from bearing.state import BearingState

RACES: tuple[Race, Race] = ("inner", "outer")
FATIGUE_PRESSURE = 1.8e9  # the lower end of the thesis's 1800 to 2000 MPa


@dataclass(frozen=True)
class Limits:
    """What a bearing can take. Shoulders are heights above the inner and outer groove's bottom."""

    rating: float | None = None
    shoulders: tuple[float | None, float | None] = (None, None)
    friction: float = 0.06
    roughness: tuple[float, float] | None = None  # amplitude, wavelength


@dataclass(frozen=True)
class Health:
    """The worst of some states. `lightest_load` is the margin to lift-off.

    `shoulder_margin` is the angle from the contact ellipse's end to the shoulder, and `life` is
    in revolutions.
    """

    peak_pressure: float
    lightest_load: float
    spin_to_roll: float
    friction_needed: float
    life: float | None
    shoulder_margin: float | None
    rough: dict[Race, RoughContact]


def assess(states: Sequence[BearingState], limits: Limits) -> Health:
    """`states` stand for equal times. Damage adds up over the revolutions (Palmgren and Miner)."""
    bearing = states[0].bearing

    def gathered(name: str) -> np.ndarray:
        return np.concatenate([state.elements[name] for state in states])

    life = None
    if limits.rating:
        turns = np.abs([state.speed for state in states]) + 1e-30
        damage = np.average([1 / rating_life(state, limits.rating) for state in states], weights=turns)
        life = 1 / float(damage) if damage else math.inf
    pressures = {race: gathered(f"{race}_pressure") for race in RACES}
    margins, rough = [], {}
    for race, height in zip(RACES, limits.shoulders, strict=True):
        if (peak := float(pressures[race].max())) <= 0:
            continue
        contact = raceway_contact(bearing, race, peak)
        if height is not None:
            groove = bearing.conformity(race) * bearing.element_diameter
            reach = np.arcsin(np.minimum(1, contact.semi_major * pressures[race] / (peak * groove)))
            ends = (np.abs(gathered(f"{race}_angle")) + reach)[pressures[race] > 0]
            margins.append(math.acos(1 - height / groove) - float(ends.max()))
        if limits.roughness:
            modulus = contact_modulus(bearing.element_material, bearing.ring_material)
            rough[race] = rough_contact(peak, contact.semi_minor, modulus, *limits.roughness)
    return Health(
        max(float(values.max()) for values in pressures.values()),
        float(gathered("inner_load").min()),
        max(float(np.abs(gathered(f"{race}_spin_to_roll")).max()) for race in RACES),
        max(state.friction_needed for state in states),
        life,
        min(margins, default=None),
        rough,
    )
