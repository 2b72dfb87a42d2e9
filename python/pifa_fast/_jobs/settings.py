"""Carries this process's settings to workers in other processes."""

import os
import uuid
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

_Result = TypeVar("_Result")
_Setter = Callable[[Any], None]

_IMPORT = uuid.uuid4()  # two machines may have the same process id, and a fork has the same import
_chosen: dict[_Setter, Any] = {}


def remember(setter: _Setter, value: Any) -> None:
    """The workers will call `setter(value)`, so it must pickle."""
    _chosen[setter] = value


def with_settings(job: Callable[[Any], _Result]) -> Callable[[Any], _Result]:
    """A setting that this process never chose stays as the worker has it."""
    return partial(_run, job, _process(), dict(_chosen))


def _process() -> object:
    return _IMPORT, os.getpid()


def _run(
    job: Callable[[Any], _Result], sender: object, chosen: dict[_Setter, Any], argument: Any
) -> _Result:
    if sender != _process():
        for setter, value in chosen.items():
            setter(value)
    return job(argument)
