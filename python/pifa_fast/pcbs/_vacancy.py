"""An area of a board that is simplified for an antenna which is not yet drawn."""

from typing import NamedTuple

from .drawn import DrawnPcb
from .items import Area, Drill


class Vacancy(NamedTuple):
    """In the file's coordinates, on one `layer`.

    How much of a board is kept depends on how near its antenna is. So the board that is simplified
    has a `stand_in` for it. Then the `area` is emptied, and the `joints` to the new antenna are put
    back exactly as they are, with their `vias`.
    """

    stand_in: DrawnPcb
    area: Area
    layer: int
    joints: Area
    vias: tuple[Drill, ...]
