"""The few design rules that decide copper: in the board before KiCad 6, then in its project."""

import json
from functools import cached_property
from pathlib import Path
from typing import Any

from ...._arguments.files import FilePath, read_text
from .sexpr import MM, Node

_USUAL_CLEARANCE = 0.2e-3
_MOST_MIB = 16


class Rules:
    def __init__(self, board: Node, path: FilePath) -> None:
        self._classes, self._path = board.children("net_class"), Path(path)

    def via_drill(self, net: str, is_micro: bool) -> float:
        """KiCad 4 and 5 leave out a via's drill if it is that of its net's class."""
        owner = self._class_of.get(net, self._classes[0] if self._classes else None)
        return owner.size("uvia_drill" if is_micro else "via_drill", 0) if owner else 0

    def clearance(self) -> float:
        """That of the default class of nets, which comes first."""
        if self._classes:
            return self._classes[0].size("clearance", _USUAL_CLEARANCE)
        return self._setting(_USUAL_CLEARANCE, "net_settings", "classes", 0, "clearance")

    def edge_clearance(self) -> float:
        return self._setting(0, "board", "design_settings", "rules", "min_copper_edge_clearance")

    @cached_property
    def _class_of(self) -> dict[str, Node]:
        return {net.word(): each for each in self._classes for net in each.children("add_net")}

    @cached_property
    def _project(self) -> Any:
        name = self._path.name.removesuffix(".gz").removesuffix(".kicad_pcb") + ".kicad_pro"
        try:
            return json.loads(read_text(self._path.with_name(name), _MOST_MIB))
        except (OSError, ValueError, RecursionError):
            return {}

    def _setting(self, default: float, *keys: str | int) -> float:
        value = self._project
        try:
            for key in keys:
                value = value[key]
            return MM * float(value) if 0 <= value <= 100 else default
        except (LookupError, TypeError):
            return default
