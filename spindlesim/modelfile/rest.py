"""The rest state: which way each bearing faces, and its share of the preload."""

import numpy as np
from scipy import optimize

from bearing.geometry import Bearing
from bearing.kernel import Kernel, NoEquilibrium
from spindlesim.errors import InputError
from spindlesim.modelfile.checks import way
from spindlesim.modelfile.schema import Spec

TOUCH = 1e-6  # N


def rest_state(spec: Spec, bearings: list[Bearing]) -> tuple[list[float], list[int]]:
    """Each bearing's thrust and direction. The fixed bearings that oppose the sliders balance them."""
    ways, preloads = [way(table) for table in spec.bearings], [0.0] * len(bearings)

    def share(place: str, group: list[int], thrust: float) -> None:
        try:
            for k, load in zip(group, _shared([bearings[k] for k in group], thrust), strict=True):
                preloads[k] = load
        except NoEquilibrium as error:
            raise InputError(f"{place}: {error}") from None

    for name, slider in spec.sliders.items():
        group = [k for k, b in enumerate(spec.bearings) if b.slider == name and ways[k]]
        share(f"sliders.{name}.preload", group, slider.preload)
    net = float(np.dot(ways, preloads))
    against, fixed = -1 if net > 0 else 1, [k for k, b in enumerate(spec.bearings) if not b.slider]
    for k in fixed:
        if bearings[k].kind == "deep-groove":
            ways[k] = against
    share("bearings", [k for k in fixed if ways[k] == against], abs(net))
    return preloads, [direction or 1 for direction in ways]


def _shared(bearings: list[Bearing], thrust: float) -> list[float]:
    """Bearings in tandem touch together, and are then pressed in by the same distance."""
    if not bearings or thrust <= TOUCH:
        return [0.0] * len(bearings)
    kernels = [Kernel(bearing) for bearing in dict.fromkeys(bearings)]
    if len(kernels) == 1:
        kernels[0].preload_shift(thrust / len(bearings))
        return [thrust / len(bearings)] * len(bearings)
    touches = [kernel.preload_shift(TOUCH) for kernel in kernels]

    def loads(approach: float) -> list[float]:
        each = {
            k.bearing: k.load([touch + approach, 0, 0, 0, 0], 0.0)[0]
            for k, touch in zip(kernels, touches, strict=True)
        }
        return [float(each[bearing]) for bearing in bearings]

    farthest = 1.01 * (kernels[0].preload_shift(thrust) - touches[0])
    found = loads(
        optimize.brentq(lambda approach: sum(loads(approach)) - thrust, -farthest, farthest, xtol=1e-16)
    )
    return [load * thrust / sum(found) for load in found]
