"""Choose the front slider's spring and stop: the stiffest nose at 24,000 rpm that spares the bearings."""

import numpy as np

import spindlesim

MOST_THRUST = 1600.0  # N on bearing c, which keeps its contact pressure near 1800 MPa

if __name__ == "__main__":  # the worker processes may import this file
    grid = {"sliders.front.stiffness": "2 N/um:30 N/um:8", "sliders.front.stop": "30 um:70 um:9"}
    table = spindlesim.sweep("mfw2310", "preload", grid, speed="24000 rpm")

    best = np.where(table["c.thrust"] <= MOST_THRUST, table["radial_stiffness"], 0).argmax()
    print(
        f"{table['sliders.front.stiffness'][best] / 1e6:.0f} N/um and {1e6 * table['sliders.front.stop'][best]:.0f} um"
        f" give {table['radial_stiffness'][best] / 1e6:.1f} N/um, with {table['c.thrust'][best]:.0f} N on bearing c"
    )
