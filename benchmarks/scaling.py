"""How time and memory grow with a job's size, and how long the longer jobs take.

python benchmarks/scaling.py
"""

import sys
import tempfile
import warnings
from pathlib import Path

from timing import best, peak_memory

# isort: split
import rotor_a as a

import spindlesim
from rotor.reduction import reduce
from spindlesim.sweeping import local_pool

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "helpers"))
import synthetic


def loop(model, **options):
    return min(spindlesim.run(model, channels="nose.y", **options).loop_seconds for _ in range(5))


def growth(model):
    """Pairs of times: for the usual size, and for ten times that."""
    usual = loop(model)
    yield "steps, 10,000 to 100,000", usual, loop(model, duration=2)
    small = {
        "bearing_types.*.ball_diameter": 9e-4,
        "bearing_types.*.ring_growth": None,
        "sliders.*.preload": 6e3,
    }
    small |= {"bearing_types.*.balls": 250, "bearing_types.*.centrifugal_growth": None}
    yield "balls, 25 to 250 in each bearing", usual, loop(model.replace(small))
    many = [
        b | {"name": f"{b['name']}{k}", "position": b["position"] + 0.002 * k}
        for b in model["bearings"]
        for k in range(10)
    ]
    yield (
        "bearings, 5 to 50",
        usual,
        loop(model.replace({"bearings": many, "sliders.*.preload": 6e3, "fit": None})),
    )
    times = []
    for pieces in (8, 80):
        cut = model.replace(
            {"shaft": [s | {"length": s["length"] / pieces} for s in model["shaft"] for _ in range(pieces)]}
        )
        times.append(best(lambda cut=cut: (reduce.cache_clear(), spindlesim.run(cut, channels="nose.y"))))
    yield "shaft sections, 40 to 400 (the whole call)", *times


def main(folder):
    print("| ten times the | usual | tenfold | ratio |\n|---|---|---|---|")
    for name, usual, tenfold in growth(a.model()):
        print(f"| {name} | {usual:.3f} s | {tenfold:.3f} s | {tenfold / usual:.1f} |", flush=True)

    print("\n| job on `mfw2310` | result |\n|---|---|")
    seconds = best(lambda: spindlesim.run("mfw2310", duration=60, output=folder, format="hdf5"), 1)
    sizes = [Path(folder, name).stat().st_size / 1e6 for name in ("results.h5", "report.html")]
    print(f"| 60 s, all channels to HDF5 | {seconds:.0f} s, {peak_memory():.0f} MB of memory,", end=" ")
    print("{:.0f} MB of results, a report of {:.1f} MB |".format(*sizes))
    print(f"| milling, with a tool | {0.4 / loop('mfw2310', scenario='milling'):.1f} times real time |")
    print(f"| zero-order lobes, 201 speeds | {best(lambda: spindlesim.lobes('mfw2310'), 3):.1f} s |")
    cycles = list(synthetic.load_cycles(Path(folder)))
    seconds = best(lambda: spindlesim.fit(synthetic.poor_start(), cycles), 1)
    print(f"| fit of twelve parameters, four starts | {seconds:.0f} s |")
    times = []
    for workers in (1, 2):
        with local_pool(workers) as pool:
            grid = {"sliders.front.stop": "30um:60um:40"}
            times.append(
                best(
                    lambda pool=pool, grid=grid: spindlesim.sweep("mfw2310", "modes", grid, executor=pool), 2
                )
            )
    print(
        f"| sweep of 40 Campbell diagrams | {times[0] / times[1]:.1f} times faster on two cores than on one |"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", spindlesim.SpindleWarning)
    with tempfile.TemporaryDirectory() as temporary:
        main(temporary)
