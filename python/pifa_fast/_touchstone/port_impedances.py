"""The comments in which HFSS and scikit-rf give the ports' impedances at each frequency.

A block starts with "! Port Impedance" and may run on over comments that hold only numbers. It has
a real and an imaginary part for each port, or for each entry of the terminals' impedance matrix.
"""

import contextlib
import re
from itertools import accumulate, chain

import numpy as np

from .._arguments.files import FilePath, fault
from .._arguments.ndarrays import Complexes
from .numerals import numbers_of

NOT_RENORMALIZED = "data is not renormalized"

_START = "port impedance"
_WAVES = re.compile(r"s-parameter uses the (power|pseudo|traveling) definition")

_Block = list[list[float]]  # the numbers of each of its lines


class PortImpedances:
    """`waves` is the definition of S that the comments name, if they do."""

    def __init__(self, path: FilePath) -> None:
        self.waves = ""
        self._path = path
        self._blocks: dict[int, list[_Block]] = {}  # by the count of rows above them
        self._open: _Block | None = None
        self._are_promised = False

    def take(self, text: str, rows_above: int) -> None:
        """Takes each line of the file in turn, in lower case."""
        data, mark, comment = text.partition("!")
        comment = comment.strip("! ")
        if not data and not mark:
            return
        block, self._open = None if data else self._open, None
        if comment.startswith(_START):
            block, comment = [], comment.removeprefix(_START).lstrip("! ")
        elif comment.startswith(NOT_RENORMALIZED):
            self._are_promised = True
        elif waves := _WAVES.search(comment):
            self.waves = waves[1]
        if block is not None:
            with contextlib.suppress(ValueError):  # words make it an ordinary comment
                block.append(numbers_of(comment.partition("!")[0]))
                self._open = block
                if len(block) == 1:
                    self._blocks.setdefault(rows_above, []).append(block)

    def of_rows(self, lines: list[int], ports: int) -> Complexes | None:
        """[row, port], for the rows that start on these lines. None if the file gives none."""
        given = {
            row: filled
            for row, blocks in self._blocks.items()
            if (filled := [block for block in blocks if sum(map(len, block)) > 1])
        }
        above = 0 in given and len(given) == len(lines)  # each stands above its row
        if not above and not given.keys() - {0} and not self._are_promised:
            return None
        found: list[list[float]] = []
        for row, line in enumerate(lines):
            own = [_whole(block, ports) for block in given.get(row + (not above), [])]
            if cause := _flaw(own, found[0] if found else None, ports):
                raise fault(self._path, line, cause)
            found.append(own[0])
        ohms: Complexes = np.array(found).view(complex)
        ohms = ohms if ohms.shape[1] == ports else ohms[:, :: ports + 1]  # the matrix's diagonal
        for index in np.flatnonzero(ohms.real.min(axis=1) <= 0)[:1]:
            cause = "its port impedance must have a positive resistance"
            raise fault(self._path, lines[index], cause)
        return ohms


def _whole(block: _Block, ports: int) -> list[float]:
    """The block's numbers, less a commented-out data row below it, whose count is odd."""
    numbers = list(chain.from_iterable(block))
    if ports == 1:
        return numbers[:2]
    if len(numbers) != 2 * ports**2:
        for end, following in zip(accumulate(map(len, block)), block[1:], strict=False):
            if end in (2 * ports, 2 * ports**2) and len(following) % 2:
                return numbers[:end]
    return numbers


def _flaw(own: list[list[float]], first: list[float] | None, ports: int) -> str:
    """What is wrong with a row's blocks, beside that of the first row."""
    if not own:
        return "this row has lost its port impedance"
    if any(other != own[0] for other in own):
        return "this row has two port impedances: remove that of a row which is gone"
    sizes = [len(first)] if first else [2 * ports, 2 * ports**2]
    if len(own[0]) not in sizes:
        allowed = " or ".join(map(str, sizes))
        return f"its port impedance must have {allowed} numbers, and has {len(own[0])}"
    return ""
