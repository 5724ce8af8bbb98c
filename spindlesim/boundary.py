"""What every public function does on its way in and out."""

import functools
import warnings
from collections.abc import Callable, Iterable
from typing import Any, ParamSpec, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from bearing.kernel import InvalidBearing, NoEquilibrium
from fmu.engine import Failure, Unusable
from spindlesim.errors import InputError, SolutionError, SpindleWarning

P = ParamSpec("P")
R = TypeVar("R")


@functools.cache
def _thread_pools() -> Any:
    import scipy.linalg  # noqa: F401 (it brings a BLAS of its own)

    return ThreadpoolController()


def quietly(function: Callable[P, R], /, *arguments: P.args, **keywords: P.kwargs) -> R:
    """Call it so that it raises our own errors alone.

    BLAS is kept to one thread meanwhile: our matrices are so small that more are slower.
    """
    try:
        with _thread_pools().limit(limits=1):
            return function(*arguments, **keywords)
    except (InvalidBearing, Unusable) as error:
        raise InputError(str(error)) from error
    except (NoEquilibrium, Failure) as error:
        raise SolutionError(str(error)) from error
    except np.linalg.LinAlgError as error:
        raise SolutionError(f"the equations are singular ({error}); does anything hold the shaft?") from error


def warn(messages: Iterable[str], depth: int = 5) -> None:
    """The default `depth` points from within a public function to its caller."""
    for message in messages:
        warnings.warn(message, SpindleWarning, stacklevel=depth)


def public(function: Callable[P, R]) -> Callable[P, R]:
    """As `quietly`, and it issues the result's warnings."""

    @functools.wraps(function)
    def wrapper(*arguments: P.args, **keywords: P.kwargs) -> R:
        result = quietly(function, *arguments, **keywords)
        warn(getattr(result, "warnings", ()), 3)
        return result

    return wrapper
