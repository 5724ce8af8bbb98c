"""Ring growth, inner minus outer, from fits, speed and heat (thesis 2.2.3 and equation 3.18).

Rings, shaft and housing are thick cylinders in plane stress. A ring reaches to its raceway.
"""

import math
from dataclasses import dataclass

from bearing.geometry import Bearing, Material


@dataclass(frozen=True)
class Mounting:
    """All are diameters. An interference of zero or less is a loose fit."""

    bore: float
    outside_diameter: float
    shaft_bore: float
    shaft_interference: float
    shaft_material: Material
    housing_diameter: float
    housing_interference: float
    housing_material: Material


def swell(
    material: Material,
    inner: float,
    outer: float,
    diameter: float,
    inside: float = 0.0,
    outside: float = 0.0,
    speed: float = 0.0,
) -> float:
    """Radial displacement of a turning tube at `diameter`, with pressures inside and outside."""
    a2, b2, r2, nu = inner**2 / 4, outer**2 / 4, diameter**2 / 4, material.poisson
    spin = material.density * speed**2 / 8
    uniform = (inside * a2 - outside * b2) / (b2 - a2) + (3 + nu) * spin * (a2 + b2)
    local = ((inside - outside) / (b2 - a2) + (3 + nu) * spin) * a2 * b2 / r2
    return diameter / 2 * ((1 - nu) * uniform + (1 + nu) * local - (1 - nu**2) * spin * r2) / material.young


def raceways(bearing: Bearing) -> tuple[float, float]:
    across = bearing.element_diameter * math.cos(bearing.contact_angle)
    return bearing.pitch_diameter - across, bearing.pitch_diameter + across


def shaft_pressure(bearing: Bearing, mounting: Mounting, speed: float, extra: float = 0.0) -> float:
    """Of the inner ring's fit, with `extra` interference. Negative where the ring comes loose."""
    ring = (bearing.ring_material, mounting.bore, raceways(bearing)[0], mounting.bore)
    shaft = (mounting.shaft_material, mounting.shaft_bore, mounting.bore, mounting.bore)
    overlap = (
        (mounting.shaft_interference + extra) / 2 + swell(*shaft, speed=speed) - swell(*ring, speed=speed)
    )
    return overlap / (swell(*ring, inside=1.0) - swell(*shaft, outside=1.0))


def mounted_growth(bearing: Bearing, mounting: Mounting, speed: float = 0.0, extra: float = 0.0) -> float:
    """From both fits and the speed."""
    inner, outer = raceways(bearing)
    pressure = max(0.0, shaft_pressure(bearing, mounting, speed, extra))
    growth = swell(bearing.ring_material, mounting.bore, inner, inner, inside=pressure, speed=speed)
    if mounting.housing_interference <= 0:
        return growth
    seat = mounting.outside_diameter
    ring = (bearing.ring_material, outer, seat)
    housing = swell(mounting.housing_material, seat, mounting.housing_diameter, seat, inside=1.0)
    pressure = mounting.housing_interference / 2 / (housing - swell(*ring, seat, outside=1.0))
    return growth - swell(*ring, outer, outside=pressure)


def thermal_growth(bearing: Bearing, inner: float, outer: float, elements: float = 0.0) -> float:
    """From each part's rise in temperature. Without the elements' this is equation 3.18."""
    inner_race, outer_race = raceways(bearing)
    rings = bearing.ring_material.expansion * (inner * inner_race - outer * outer_race)
    return (rings + bearing.element_material.expansion * elements * (outer_race - inner_race)) / 2
