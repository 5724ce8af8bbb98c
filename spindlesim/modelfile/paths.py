"""Paths to a model's values, such as "sliders.rear.preload", "bearings.a.position", "shaft[2].length".

A step may be `*` for all entries, or several joined by commas.
"""

import re
from collections.abc import Iterator
from typing import Any

from spindlesim.errors import InputError, unknown

Keys = tuple[str | int, ...]

_IMPLIED: tuple[Keys, ...] = (("probes",), ("probes", "nose"), ("probes", "tip"), ("damping",))


def resolve(data: dict[str, Any], path: str) -> list[Keys]:
    """The keys of each value that the path names. The last key need not be there yet."""
    steps = re.sub(r"\[([^\]]*)\]", r".\1", path).split(".")

    def walk(node: Any, keys: Keys) -> Iterator[Keys]:
        if len(keys) == len(steps):
            yield keys
            return
        entries: dict[str, Any]
        if isinstance(node, dict):
            entries = {key: key for key in node}
        elif isinstance(node, list):
            entries = {str(index): index for index in range(len(node))}
            entries |= {e["name"]: k for k, e in enumerate(node) if isinstance(e, dict) and "name" in e}
        else:
            raise InputError(f"{path}: {'.'.join(steps[: len(keys)])} is a value, not a table")
        step = steps[len(keys)]
        for name in entries if step == "*" else (name.strip() for name in step.split(",")):
            if name in entries:
                yield from walk(node[entries[name]], (*keys, entries[name]))
            elif isinstance(node, dict) and (len(keys) == len(steps) - 1 or (*keys, name) in _IMPLIED):
                yield from walk({}, (*keys, name))
            else:
                raise InputError(f"{path}: {unknown('entry', name, entries)}")

    if not (found := list(dict.fromkeys(walk(data, ())))):
        raise InputError(f"{path}: it names no value")
    return found


def assigned(node: Any, keys: Keys, value: object) -> Any:
    """A copy of the data with one value changed, or removed by None. The rest is shared."""
    key, copy = keys[0], node.copy()
    if len(keys) > 1:
        copy[key] = assigned(node.get(key, {}) if isinstance(node, dict) else node[key], keys[1:], value)
    elif value is not None:
        copy[key] = value
    elif isinstance(node, list) or key in node:
        del copy[key]
    return copy


def lookup(node: Any, keys: Keys) -> Any:
    """A value in raw data or in checked tables, or None."""
    for key in keys:
        if isinstance(node, dict):
            node = node.get(key)
        elif isinstance(node, list | tuple):
            node = node[key] if isinstance(key, int) and key < len(node) else None
        else:
            node = getattr(node, str(key)) if key in getattr(type(node), "model_fields", ()) else None
    return node
