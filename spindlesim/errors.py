"""The two ways in which a request can fail, and the words for a wrong choice."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

T = TypeVar("T")


class InputError(ValueError):
    """A model, a file or an argument is wrong. The message has one problem on each line."""


class SolutionError(ArithmeticError):
    """The input is sound, but has no solution. `partial` holds a run's results up to its end."""

    partial: Any = None


class SpindleWarning(UserWarning):
    """A result holds, with a reservation."""


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    known = list(known)
    if near := difflib.get_close_matches(str(name).lower(), known, n=1):
        return f"unknown {what} {name!r}; did you mean {near[0]!r}?"
    return f"unknown {what} {name!r}; " + (
        f"expected one of: {', '.join(known)}" if known else "there is none"
    )


def choose(what: str, name: T, known: Iterable[T]) -> T:
    if name not in (known := list(known)):
        raise InputError(unknown(what, name, map(str, known)))
    return name


def pick(what: str, name: str | None, entries: Mapping[str, T], table: str) -> tuple[str, T]:
    """An entry of a model's table: the first, unless one is named."""
    if not entries:
        raise InputError(f"{table}: the model has no {what}; add a [{table}.NAME] table")
    name = next(iter(entries)) if name is None else choose(what, name, entries)
    return name, entries[name]
