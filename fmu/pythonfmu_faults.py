"""Guards against two faults in pythonfmu 0.7.0's binary, either of which crashes the host.

Both drop a reference that they do not own, so we add one beforehand. With a mended pythonfmu
that is a small leak.
"""

import ctypes
import functools
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

R = TypeVar("R")


def spare(*objects: object) -> None:
    for each in objects:
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(each))


def spare_module(resources: Path) -> None:
    """Each instantiation drops the namespace of the FMU's module. Does nothing for other FMUs."""
    marker = resources / "slavemodule.txt"
    if marker.is_file() and (module := sys.modules.get(marker.read_text(errors="replace").strip())):
        spare(vars(module))


def may_raise(method: Callable[..., R]) -> Callable[..., R]:
    """An exception drops the instance, its class and its log, and freeing it drops them again."""

    @functools.wraps(method)
    def guarded(self: Any, *arguments: Any) -> R:
        try:
            return method(self, *arguments)
        except BaseException:
            spare(self, type(self), self.log_queue)
            raise

    return guarded
