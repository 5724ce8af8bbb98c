"""The inside of our FMUs, called directly: for equilibria, and for the Python backend."""

import ctypes
import functools
import weakref
from collections.abc import Sequence
from ctypes import c_char_p, c_double, c_int, c_longlong, c_size_t, c_uint, c_void_p
from pathlib import Path

import numpy as np

from bearing.kernel import Array, has_vectors, load_library

MESSAGE_SIZE = 512


class Failure(ArithmeticError):
    """The compiled model has refused a call, or found no solution."""


class Unusable(ValueError):
    """An FMU that cannot be built or used as asked."""


@functools.cache
def library() -> ctypes.CDLL:
    access = (c_int, [c_void_p, c_void_p, c_size_t, c_void_p, c_int])
    return load_library(
        Path(__file__).with_name("libengine"),
        {
            "model_new": (c_void_p, [c_char_p, c_size_t, c_int, c_char_p]),
            "model_free": (None, [c_void_p]),
            "model_reason": (c_char_p, [c_void_p]),
            "model_set_start_time": (c_int, [c_void_p, c_double]),
            "model_enter_initialisation": (c_int, [c_void_p]),
            "model_exit_initialisation": (c_int, [c_void_p]),
            "model_set": access,
            "model_get": access,
            "model_step": (c_int, [c_void_p, c_double, c_double]),
            "model_state_size": (c_size_t, [c_void_p]),
            "model_save": (None, [c_void_p, c_void_p]),
            "model_restore": (c_int, [c_void_p, c_char_p, c_size_t]),
            "model_follow": (c_int, [c_void_p, c_void_p, c_int, c_void_p, c_void_p, c_void_p]),
            "master_new": (c_void_p, [c_void_p, c_size_t, c_void_p, c_double, c_int]),
            "master_free": (None, [c_void_p]),
            "master_start": (c_int, [c_void_p, c_void_p, c_double, c_void_p, c_void_p]),
            "master_mill": (c_int, [c_void_p, c_void_p, c_int]),
            "master_run": (c_int, [c_void_p, c_int, c_void_p, c_void_p, c_void_p]),
            "master_step": (c_int, [c_void_p, c_void_p, c_void_p]),
            "master_steps": (c_longlong, [c_void_p]),
            "master_defect": (c_double, [c_void_p]),
        },
    )


def address(array: Array | None) -> int | None:
    return None if array is None else int(array.ctypes.data)


class Engine:
    """One instance of the model that a resource describes."""

    def __init__(self, resource: bytes) -> None:
        reason = ctypes.create_string_buffer(MESSAGE_SIZE)
        self._handle = library().model_new(resource, len(resource), has_vectors(), reason)
        if not self._handle:
            raise Unusable(reason.value.decode())
        weakref.finalize(self, library().model_free, self._handle)

    @property
    def reason(self) -> str:
        return str(library().model_reason(self._handle).decode(errors="replace"))

    def call(self, name: str, *arguments: object) -> None:
        """Call `model_NAME` of c/model.h."""
        if getattr(library(), f"model_{name}")(self._handle, *arguments):
            raise Failure(self.reason)

    def set(self, slots: Sequence[int], values: Sequence[float], integers: bool = False) -> None:
        count = len(slots)
        self.call("set", (c_uint * count)(*slots), count, (c_double * count)(*values), integers)

    def get(self, slots: Sequence[int], integers: bool = False) -> list[float]:
        count = len(slots)
        values = (c_double * count)()
        self.call("get", (c_uint * count)(*slots), count, values, integers)
        return values[:]

    def save(self) -> bytes:
        state = ctypes.create_string_buffer(library().model_state_size(self._handle))
        library().model_save(self._handle, state)
        return state.raw

    def follow(self, speeds: Array, loads: Array, width: int, start: Array | None = None) -> Array:
        """The rows of `model_follow`, which end early where there is no equilibrium."""
        speeds, loads = np.array(speeds, dtype=float), np.array(loads, dtype=float, order="C")
        rows = np.empty((len(speeds), width))
        pointers = map(address, (speeds, loads, rows))
        return rows[: library().model_follow(self._handle, address(start), len(speeds), *pointers)]
