"""The bearings' health, as every report shows it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bearing.health import FATIGUE_PRESSURE, Health, Limits
from bearing.roughness import SHEAR_LIMIT
from spindlesim.output.table import Table, from_rows
from spindlesim.units import rpm


@dataclass(frozen=True)
class Checked:
    """One bearing's health, at a speed or over a run of that mean speed."""

    name: str
    speed: float
    health: Health
    limits: Limits
    has_rollers: bool

    def concerns(self) -> list[tuple[str, str]]:
        """Each as a word for the table, and a warning."""
        h, found = self.health, []
        if h.peak_pressure > FATIGUE_PRESSURE:
            limit = "near" if h.peak_pressure < 2e9 else "over"
            words = f"its peak pressure, {h.peak_pressure / 1e6:.0f} MPa, is {limit} the fatigue limit"
            found.append(("pressure", f"{words} of 1800 to 2000 MPa"))
        if h.lightest_load <= 0 and self.speed:
            found.append(
                (
                    "lift-off",
                    f"{'rollers' if self.has_rollers else 'balls'} lift off the inner race, and may skid",
                )
            )
        if h.friction_needed > self.limits.friction:
            words = f"holding the gyroscopic moment needs a friction coefficient of {h.friction_needed:.2g}"
            found.append(
                ("slip", f"{words}, and the contact gives {self.limits.friction:g}, so the balls may slip")
            )
        if h.shoulder_margin is not None and h.shoulder_margin < 0:
            found.append(
                (
                    "shoulder",
                    f"the contact ellipse runs {-math.degrees(h.shoulder_margin):.1f} deg over the shoulder",
                )
            )
        if any(rough.shear > SHEAR_LIMIT for rough in h.rough.values()):
            found.append(("roughness", "its roughness takes the shear stress past the endurance limit"))
        return found


def health_warnings(checked: Sequence[Checked]) -> list[str]:
    """One for each kind of concern, with the last bearing and speed that show it."""
    names: dict[str, dict[str, None]] = {}
    last = {}
    for entry in checked:
        for word, sentence in entry.concerns():
            names.setdefault(word, {})[entry.name] = None
            last[word] = entry, sentence
    lines = []
    for word, (entry, sentence) in last.items():
        others = ", ".join(name for name in names[word] if name != entry.name)
        lines.append(
            f"bearing {entry.name} at {rpm(entry.speed)}: {sentence}" + f" (likewise {others})" * bool(others)
        )
    return lines


def health_json(entry: Checked) -> dict[str, Any]:
    h = entry.health
    roughness = {race: vars(rough) for race, rough in h.rough.items()}
    return {key: value for key, value in vars(h).items() if key != "rough"} | {"roughness": roughness}


def health_tables(checked: Sequence[Checked]) -> list[Table]:
    if not checked:
        return []
    headings = [
        ("bearing", ""),
        ("speed", "rpm"),
        ("peak_pressure", "MPa"),
        ("of_fatigue_limit", "%"),
        ("lift-off_margin", "N"),
    ]
    headings += [
        ("spin_to_roll", ""),
        ("friction_needed", ""),
        ("life", "h"),
        ("shoulder_margin", "deg"),
        ("concerns", ""),
    ]
    rows = []
    for entry in checked:
        h = entry.health
        life = h.life * 2 * np.pi / abs(entry.speed) if h.life and entry.speed else None
        figures = (
            h.peak_pressure,
            h.peak_pressure / FATIGUE_PRESSURE,
            h.lightest_load,
            h.spin_to_roll,
            h.friction_needed,
        )
        concerns = ", ".join(word for word, _ in entry.concerns()) or "none"
        rows.append((entry.name, entry.speed, *figures, life, h.shoulder_margin, concerns))
    title = "Bearing health (the limit is 1800 MPa; life leaves out lubrication and contamination)"
    tables = [from_rows("health", title, headings, rows)]
    rough = [
        (entry.name, race, r.overpressure, r.shear, r.shear_depth, r.endurance_limit, r.risk)
        for entry in checked
        for race, r in entry.health.rough.items()
    ]
    if rough:
        headings = [
            ("bearing", ""),
            ("raceway", ""),
            ("overpressure", "MPa"),
            ("shear", "MPa"),
            ("shear_depth", "µm"),
        ]
        headings += [("endurance_limit", "MPa"), ("risk", "")]
        tables.append(
            from_rows("roughness", "Roughness (risk is over that of a smooth contact)", headings, rough)
        )
    return tables
