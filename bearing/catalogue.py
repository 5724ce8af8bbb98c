"""Rules of thumb for the inside of a ball bearing, which catalogues seldom print."""

import math

INCH = 0.0254


def estimate(
    bore: float, outside_diameter: float, ceramic: bool, deep_groove: bool, known: dict[str, float]
) -> dict[str, float]:
    """The values that are not `known`.

    Ceramic balls mark a high-speed series, with small balls and open grooves: those rules follow
    the SNFA VEX70 and VEX60. A deep-groove bearing holds fewer balls, as a 6205 does.
    """
    rough = (0.24 if ceramic else 0.3) * (outside_diameter - bore)
    size = INCH / 32  # balls come in fractions of an inch
    values = {
        "pitch_diameter": (bore + outside_diameter) / 2,
        "ball_diameter": round(rough / size) * size if rough > 4 * size else rough,
        "inner_conformity": 0.56 if ceramic else 0.52,
        "outer_conformity": 0.54 if ceramic else 0.53,
    } | known
    filled = 0.58 if deep_groove else 0.84  # of the pitch circle
    values["balls"] = round(filled * math.pi * values["pitch_diameter"] / values["ball_diameter"])
    return {name: value for name, value in values.items() if name not in known}
