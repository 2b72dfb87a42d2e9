"""What a Gerber job file (.gbrjob) states of the board."""

import json
import math
import re
from dataclasses import dataclass, field
from pathlib import PureWindowsPath
from typing import Any, Literal

from ...._arguments.files import fault
from ..stack import StatedLayer
from .files import File
from .plotter import INCH, MILLIMETRE

_KINDS: dict[str, Literal["copper", "dielectric", "mask"]] = {
    "copper": "copper",
    "dielectric": "dielectric",
    "soldermask": "mask",
}


@dataclass(frozen=True)
class Job:
    name: str = ""
    layer_count: float | None = None
    thickness: float | None = None
    stack: tuple[StatedLayer, ...] = ()
    files: dict[str, tuple[str, str]] = field(default_factory=dict)  # function and polarity


def job_of(file: File) -> Job:
    text = file.text
    if not text.lstrip().startswith("{"):  # the draft that Eagle 9.0 writes
        stated = dict(re.findall(r"%TJ\.B_(\w+),([^*]*)", text))
        unit = INCH if "%MOIN" in text else MILLIMETRE
        count, thickness = stated.get("LayerNum"), stated.get("Thickness")
        return Job(file.name, _number(count), _number(thickness, unit))
    try:
        job = json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise fault(file.name, error.lineno, f"this is not JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise ValueError(f"{file.name} nests too deeply, or has too long a number") from None
    general = job.get("GeneralSpecs") or job.get("Overall")
    general = general if isinstance(general, dict) else {}
    stack = tuple(
        StatedLayer(
            kind,
            _number(layer.get("Thickness"), MILLIMETRE),
            _number(layer.get("DielectricConstant")) or None,
            _number(layer.get("LossTangent")),
            str(layer.get("Material", "")),
        )
        for layer in _objects(job.get("MaterialStackup"))
        if (kind := _KINDS.get(str(layer.get("Type")).lower()))
    )
    files = {
        PureWindowsPath(str(each.get("Path"))).name.lower(): (
            str(each.get("FileFunction", "")),
            str(each.get("FilePolarity", "")),
        )
        for each in _objects(job.get("FilesAttributes"))
    }
    thickness = _number(general.get("BoardThickness"), MILLIMETRE)
    return Job(file.name, _number(general.get("LayerNumber")), thickness, stack, files)


def _objects(items: Any) -> list[dict[str, Any]]:
    return [each for each in items if isinstance(each, dict)] if isinstance(items, list) else []


def _number(value: Any, unit: float = 1) -> float | None:
    """KiCad writes some numbers as text."""
    try:
        number = float(value) * unit
    except (TypeError, ValueError, OverflowError):
        return None
    return number if 0 <= number < math.inf else None
