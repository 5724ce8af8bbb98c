"""What a sinusoidal roughness does to a dry contact, after Querlioz, Ville, Sainsot and Lubrecht.

They treat a circular contact. For an ellipse or a line, its half-width in the rolling direction
stands for their radius.
"""

import math
from dataclasses import dataclass

SHEAR_LIMIT = 915e6  # of 100Cr6 steel, at 20 microstrain
SMOOTH_SHEAR, SKIN_SHEAR = (
    0.31,
    0.1,
)  # a smooth contact's, over its pressure: at depth, and just under the surface


@dataclass(frozen=True)
class RoughContact:
    """`endurance_limit` is the Hertz pressure at which `shear` reaches the steel's limit.

    `risk` is the risk of damage over that of a smooth contact under the same pressure.
    """

    severity: float
    overpressure: float
    shear: float
    shear_depth: float
    endurance_limit: float
    risk: float


def rough_contact(
    pressure: float, half_width: float, modulus: float, amplitude: float, wavelength: float
) -> RoughContact:
    flattening = math.pi * modulus * amplitude / (2 * wavelength)  # the pressure that closes the valleys
    severity = flattening / pressure  # Johnson's parameter
    overpressure = pressure * (severity if severity < 1 else 2 * math.sqrt(severity) - 1)
    skin = overpressure / math.e + SKIN_SHEAR * pressure
    shear, depth = max((skin, wavelength / (2 * math.pi)), (SMOOTH_SHEAR * pressure, 0.48 * half_width))
    risk = 1 + (skin / (SMOOTH_SHEAR * pressure)) ** 10 * math.pi * wavelength / (60 * 0.22 * half_width)
    return RoughContact(severity, overpressure, shear, depth, _endurance_limit(flattening), risk)


def _endurance_limit(flattening: float) -> float:
    """Solves skin shear = limit for the pressure, in full contact or else in partial contact."""
    pressure = (SHEAR_LIMIT - flattening / math.e) / SKIN_SHEAR
    if pressure < flattening:  # a quadratic in the pressure's root
        a, b = 1 / math.e - SKIN_SHEAR, math.sqrt(flattening) / math.e
        pressure = ((b - math.sqrt(b * b - a * SHEAR_LIMIT)) / a) ** 2
    return min(pressure, SHEAR_LIMIT / SMOOTH_SHEAR)
