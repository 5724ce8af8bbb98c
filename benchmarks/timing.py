"""Import this first: it keeps every library to one thread."""

import os
import sys
import time
from pathlib import Path

for name in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
    os.environ[f"{name}_NUM_THREADS"] = "1"


def best(job, repeats=5):
    """The shortest of some runs, in seconds."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        job()
        times.append(time.perf_counter() - began)
    return min(times)


def peak_memory():
    """Of this process, in MB. Linux's getrusage would count the parent's too."""
    if sys.platform != "linux":
        return float("nan")
    line = next(
        line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmHWM")
    )
    return int(line.split()[1]) * 1024 / 1e6
