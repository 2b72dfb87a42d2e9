"""Checks of single arguments. An error names the argument, what is allowed, and the value."""

import contextlib
import math
import numbers
import operator
import reprlib
import sys
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import MISSING, fields
from typing import Any, get_args

import numpy as np


class PifaWarning(UserWarning):
    """The result was computed, but the input looks mistaken or is outside the model's range."""

    __module__ = "pifa_fast"


_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


@contextlib.contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Collects this thread's warnings in a list. `warnings.catch_warnings` is not thread-safe."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def warn(message: str) -> None:
    """Attributes the warning to the line that called the library, at any depth."""
    if (messages := _collected.get()) is not None:
        return messages.append(message)
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("pifa_fast."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, PifaWarning, stacklevel=level)


def warn_each(messages: list[str]) -> None:
    for message in messages:
        warn(message)


def must_be(name: str, allowed: str, value: object) -> str:
    return f"{name} must be {allowed}, got {reprlib.repr(value)}"


def require(ok: bool, name: str, allowed: str, value: object) -> None:
    if not ok:
        raise ValueError(must_be(name, allowed, value))


def real(name: str, value: Any) -> float:
    if type(value) is float:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, np.ndarray | list | tuple):
        raise ValueError(must_be(name, "a single number", value))
    if not isinstance(value, numbers.Real) or isinstance(value, bool):
        raise TypeError(must_be(name, "a real number", value))
    try:
        return float(value)
    except OverflowError:
        return -math.inf if value < 0 else math.inf


def positive(name: str, value: Any) -> float:
    number = real(name, value)
    require(0 < number < math.inf, name, "positive and finite", number)
    return number


def line_impedance(z0: float) -> float:
    return positive("z0", z0)


def checked_vswr(vswr: float) -> float:
    vswr = real("vswr", vswr)
    require(1 <= vswr < math.inf, "vswr", "at least 1 and finite", vswr)
    return vswr


def whole(name: str, value: Any, lowest: int, highest: int) -> int:
    allowed = f"a whole number from {lowest} to {highest}"
    if not isinstance(value, numbers.Integral) or isinstance(value, bool):
        raise TypeError(must_be(name, allowed, value))
    number = operator.index(value)
    require(lowest <= number <= highest, name, allowed, number)
    return number


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, numbers.Integral | np.bool_) or value not in (0, 1):
        raise TypeError(must_be(name, "True or False", value))
    return bool(value)


def choice(name: str, value: object, literal: object) -> None:
    known = get_args(literal)
    if not isinstance(value, str) or value not in known:
        error = ValueError if isinstance(value, str) else TypeError
        raise error(must_be(name, "one of " + ", ".join(map(repr, known)), value))


def listed_parts(name: str, given: Any, kind: Any) -> tuple[Any, ...]:
    """A part may be a dict of its fields, as `dataclasses.asdict` gives. `kind` may be a union."""
    if isinstance(given, Iterable) and not isinstance(given, str | Mapping):
        parts = tuple(
            kind_with(part, kind)(**part) if isinstance(part, Mapping) else part for part in given
        )
        if all(isinstance(part, kind) for part in parts):
            return parts
    names = " or ".join(each.__name__ for each in get_args(kind) or [kind])
    raise TypeError(must_be(name, f"a list of {names}", given))


def kind_with(keys: Collection[str], kind: Any) -> Any:
    """Of a union of dataclasses, the one that has most of these fields, and needs fewest more."""

    def fit(each: Any) -> tuple[int, int]:
        lacking = [field for field in fields(each) if field.name not in keys]
        return len(fields(each)) - len(lacking), -sum(field.default is MISSING for field in lacking)

    return max(get_args(kind) or [kind], key=fit)
