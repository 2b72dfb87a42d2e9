"""An area of a board that is simplified for an antenna which is not yet drawn."""

from dataclasses import dataclass, replace

from .drawn import DrawnPcb
from .items import Area


@dataclass(frozen=True)
class Vacancy:
    """In the file's coordinates, on one `layer`.

    How much of a board is kept depends on how near its antenna is. So a `stand_in` lies in the
    `area` meanwhile. Then the area is emptied, and the `joints` are put back exactly as they are.
    """

    area: Area
    layer: int
    stand_in: Area
    joints: Area

    def filled(self, pcb: DrawnPcb) -> DrawnPcb:
        copper = [*pcb.copper]
        copper[self.layer] = (copper[self.layer] - self.area) | self.stand_in | self.joints
        return replace(pcb, copper=copper)
