"""Each job beside its peer, in one run and on one thread.

    python benchmarks/speed.py /path/to/the/python/that/has/ross

It needs a C compiler as `cc`. Without ROSS's Python, those comparisons are left out.
"""

import ctypes
import functools
import re
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

from timing import best, peak_memory

# isort: split
import numpy as np
import rotor_a as a
from fmpy.fmi2 import FMU2Slave

import spindlesim
from bearing import kernel
from fmu.sources import ROOT
from rotor.reduction import reduce
from spindlesim.modelfile.bearing_types import resolve

HERE = Path(__file__).parent


def in_process(python, script, job):
    """Seconds and peak memory."""
    done = subprocess.run([python, HERE / script, job], capture_output=True, text=True, check=True)
    return [float(word) for word in done.stdout.splitlines()[-1].split()]


def in_turns(rounds, *measures):
    """The least of each. Taking turns keeps a busy moment of the machine from favouring one side."""
    return np.min([[measure() for measure in measures] for _ in range(rounds)], axis=0)


def our_job(job):
    """From a loaded model, with nothing cached."""
    model, frequencies = a.model(), np.linspace(3, 3000, a.FREQUENCIES)
    work = {
        "run": lambda: spindlesim.run(model)["nose.y"],
        "campbell": lambda: spindlesim.modes(model, speed=np.linspace(0, a.SPEED, a.SPEEDS)),
        "frf": lambda: spindlesim.frf(model, speed=a.SPEED, frequency=frequencies),
    }
    if job == "loop":
        return min(spindlesim.run(model).loop_seconds for _ in range(9))
    return best(lambda: (reduce.cache_clear(), work[job]()), 9)


def kernel_times(probes):
    bearing = resolve(spindlesim.load("mfw2310")._spec, "vex70").bearing
    shift = spindlesim.bearing("mfw2310", fx=1000, speed=a.SPEED).displacement[0]
    solve = ctypes.CDLL(probes).solve_many
    solve.argtypes = [ctypes.c_void_p, ctypes.c_void_p, ctypes.c_double, ctypes.c_double, ctypes.c_int]
    builds = kernel.Kernel(bearing), kernel.Kernel(bearing, vectors=False)

    def many(build):
        assert solve(kernel.library().bearing_solve, build._handle, shift, a.SPEED, 10_000) == 0

    return (
        in_turns(30, *(functools.partial(best, functools.partial(many, build), 1) for build in builds))
        / 10_000
    )


def python_steps(probes):
    """What a step costs on top of the compiled one, and what FMPy's three calls cost."""
    empty = FMU2Slave(guid="", modelIdentifier="", unzipDirectory="", libraryPath=probes)
    forces = (a.FORCE * np.sin(2 * np.pi * a.FREQUENCY * a.STEP * np.arange(a.STEPS))).tolist()

    def theirs():
        for force in forces:
            empty.setReal([0], [force])
            empty.doStep(0.0, a.STEP)
            empty.getReal([1])

    with spindlesim.Simulation(a.model(), speed=a.SPEED) as simulation:

        def ours():
            for force in forces:
                simulation.step({"nose.Fy": force})
                simulation["nose.y"]

        model = a.model()
        stepped, compiled, empty_calls = in_turns(
            25, lambda: best(ours, 1), lambda: spindlesim.run(model).loop_seconds, lambda: best(theirs, 1)
        )
    return (stepped - compiled) / a.STEPS, empty_calls / a.STEPS


def row(job, ours, theirs, unit, peer):
    scale = {"s": 1, "ms": 1e3, "µs": 1e6, "MB": 1}[unit]
    print(
        f"| {job} | {ours * scale:.3g} {unit} | {peer}: {theirs * scale:.4g} {unit} | {theirs / ours:.1f} |",
        flush=True,
    )


def main(ross):
    print("| job | ours | peer | ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        probes = f"{folder}/probes.so"
        names = set(re.findall(r"fmi2[A-Z]\w+", (ROOT / "fmu/c/fmi2.c").read_text()))
        (empty := Path(folder, "empty.c")).write_text(
            "".join(f"int {name}(void) {{ return 0; }}\n" for name in names)
        )
        subprocess.run(
            [
                "cc",
                "-O2",
                "-shared",
                "-fPIC",
                f"-I{ROOT}/bearing/c",
                HERE / "kernel_loop.c",
                empty,
                "-o",
                probes,
                "-lm",
            ],
            check=True,
        )
        row("one warm 25-ball solve", *kernel_times(probes), "µs", "our scalar build")
        row("what `step()` adds to the compiled step", *python_steps(probes), "µs", "FMPy, empty FMU")
    if not ross:
        return
    ours, theirs = {}, {}
    for job, rounds in (("loop", 3), ("run", 3), ("campbell", 3), ("frf", 1)):
        sides = (sys.executable, "speed.py", f"--{job}"), (ross, "peer.py", job.replace("loop", "run"))
        ours[job], theirs[job] = in_turns(rounds, *(functools.partial(in_process, *side) for side in sides))
    row("10,000 steps, recorded", ours["loop"][0], theirs["loop"][0], "ms", "ROSS, linear")
    row(
        "the same with reduction, export, import and equilibrium",
        ours["run"][0],
        theirs["run"][0],
        "ms",
        "ROSS, linear",
    )
    row("Campbell diagram, 25 speeds", ours["campbell"][0], theirs["campbell"][0], "ms", "ROSS")
    row("FRF, 1000 points", ours["frf"][0], theirs["frf"][0], "s", "ROSS")
    row("its peak memory", ours["frf"][1], theirs["frf"][1], "MB", "ROSS")
    commands = ([Path(sys.executable).with_name("spindlesim"), "--help"], [ross, "-c", "import ross"])
    starts = (
        best(lambda c=command: subprocess.run(c, capture_output=True, check=True), 3) for command in commands
    )
    row("`spindlesim --help`", *starts, "s", "importing ROSS")


if __name__ == "__main__":
    warnings.simplefilter("ignore", spindlesim.SpindleWarning)
    argument = "".join(sys.argv[1:2])
    if argument.startswith("--"):
        print(our_job(argument[2:]), peak_memory())
    else:
        main(argument)
