"""Synthetic measurements: the model's own answers, with seeded noise."""

import numpy as np

import spindlesim

# The thesis's table 3.7: its value, the bounds, and a poor start.
TWELVE = {
    "sliders.front.preload": (574, ("100 N", "1050 N"), "850 N"),
    "sliders.rear.preload": (528, ("150 N", "1100 N"), "300 N"),
    "sliders.front.stiffness": (6.2e6, ("0.1 N/um", "20 N/um"), "12 N/um"),
    "sliders.rear.stiffness": (5.49e6, ("0.1 N/um", "20 N/um"), "2 N/um"),
    "sliders.front.stop": (52.2e-6, ("10 um", "120 um"), "90 um"),
    "sliders.front.friction": (80.9, ("0 N", "200 N"), "20 N"),
    "bearing_types.*.ring_growth": (43.2e-6, ("-21.2 um", "69.9 um"), "0 um"),
    "bearing_types.*.centrifugal_growth": (7.3e-6, ("0 um", "20 um"), "15 um"),
    "bearing_types.*.outer_conformity": (0.571, (0.535, 0.594), 0.54),
    "probes.nose.centrifugal_shift": (0.402e-6, ("-10 um", "10 um"), "3 um"),
    "bearings.c.centrifugal_shift": (-0.305e-6, ("-15 um", "10 um"), "-4 um"),
    "bearings.d,e.centrifugal_shift": (-42.8e-6, ("-80 um", "0 um"), "-10 um"),
}


def load_cycles(path, noise=0.3):
    """A file for each of the thesis's three speeds, as each cycle starts from rest. Noise is in um."""
    random, lines = np.random.default_rng(1), ["speed [rpm],force [N],nose [um],rear [um]"]
    for rpm in (4000, 16000, 24000):
        cycle = spindlesim.preload("mfw2310-thesis", speed=f"{rpm} rpm", force=[-1900, 1600], cycle=True)

        shifts = 1e6 * np.column_stack([cycle.shaft_shift, cycle.sliders["rear"]])
        shifts += noise * random.standard_normal(shifts.shape)
        rows = [
            f"{rpm},{force:.1f},{nose:.3f},{rear:.3f}"
            for force, (nose, rear) in zip(cycle.force, shifts, strict=True)
        ]
        (file := path / f"cycle-{rpm}.csv").write_text("\n".join(lines + rows[::5]) + "\n")
        yield file


def poor_start():
    starts = {path: start for path, (_, _, start) in TWELVE.items()}
    return spindlesim.load("mfw2310-thesis").replace(
        starts | {"fit": {path: entry[1] for path, entry in TWELVE.items()}}
    )
