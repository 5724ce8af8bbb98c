"""Times one job in ROSS, and prints the seconds and the peak memory. speed.py runs it in ROSS's environment."""

import sys

import rotor_a as a
from timing import best, peak_memory


def main(job):
    import numpy as np
    import ross

    ends = np.cumsum([0, *(section[0] for section in a.SECTIONS)])
    fixed = np.unique(np.round([*ends, *(part[0] for part in a.DISKS + a.BEARINGS)], 9))
    pieces = np.round(np.diff(fixed) * 40 / ends[-1]).astype(int)
    nodes = np.interp(np.arange(pieces.sum() + 1), np.cumsum([0, *pieces]), fixed)
    steel = ross.Material("steel", rho=a.DENSITY, E=a.YOUNG, Poisson=a.POISSON)
    sections = [a.SECTIONS[np.searchsorted(ends, x + 1e-9) - 1] for x in nodes[:-1]]

    def node(position):
        return int(np.abs(nodes - position).argmin())

    def rotor():  # a new one for each run, as it caches its results
        return ross.Rotor(
            [
                ross.ShaftElement(length, s[2], s[1], material=steel)
                for length, s in zip(np.diff(nodes), sections, strict=True)
            ],
            [
                ross.DiskElement(node(x), m=mass, Ip=polar, Id=diametral)
                for x, mass, polar, diametral in a.DISKS
            ],
            [ross.BearingElement(node(x), kxx=k, cxx=c) for x, k, c in a.BEARINGS],
        )

    rotors = [rotor() for _ in range(7)]
    time = a.STEP * np.arange(a.STEPS + 1)
    force = np.zeros((len(time), rotors[0].ndof))
    force[:, 0] = a.FORCE * np.sin(2 * np.pi * a.FREQUENCY * time)
    jobs = {
        "run": (
            lambda r: r.run_time_response(
                a.SPEED,
                force,
                time,
                method="newmark",
                model_reduction={"num_modes": 24, "method": "pseudomodal"},
            ),
            7,
        ),
        "campbell": (lambda r: r.run_campbell(np.linspace(0, a.SPEED, a.SPEEDS), frequencies=8), 3),
        "frf": (lambda r: r.run_freq_response(2 * np.pi * np.linspace(3, 3000, a.FREQUENCIES)), 1),
    }
    work, repeats = jobs[job]
    print(f"\n{best(lambda: work(rotors.pop()), repeats)} {peak_memory()}")


if __name__ == "__main__":
    main(sys.argv[1])
