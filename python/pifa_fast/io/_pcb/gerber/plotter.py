"""Runs the commands of a Gerber file: RS-274X and X2, with those that are deprecated."""

import re
from dataclasses import dataclass, field

import numpy as np
import shapely

from ...._arguments.files import fault
from ....pcbs.items import Area
from ..shapes import chord_count
from .apertures import brush_of, phasor
from .arcs import arc_to, quadrant_centre
from .expressions import value_of
from .image import LARGEST, Attributes, Image, Mark, Turn

MOST_MARKS, MOST_POINTS = 500_000, 5_000_000  # in one file, with every copy
MOST_BLOCKS = 16  # within one another
MILLIMETRE, INCH = 1e-3, 25.4e-3

_NUMBER = r"([-+]?(?:\d{1,16}(?:\.\d{0,16})?|\.\d{1,16}))"
_COMMAND = re.compile(r"\s*(?:%([^%]*)(%?)|([^*]+|(?=\*))(\*?))")
_WORD = re.compile(
    rf"(?:N\d+)?((?:G\d\d?)*)(?:X{_NUMBER})?(?:Y{_NUMBER})?(?:I{_NUMBER})?(?:J{_NUMBER})?"
    r"(?:D(\d{1,10}))?(?:M0?([012]))?"
)
_COMMENT = re.compile(r"G0?4(?!\d)|G04")
_WITHOUT_EFFECT = "IN", "LN", "AS", "IC", "IJ", "PF", "TJ"
_A_AND_B = rf"(?:A{_NUMBER})?(?:B{_NUMBER})?"


def image_of(text: str, name: str) -> Image:
    plotter, after_comment, at = _Plotter(), -1, 0
    try:
        for command in _COMMAND.finditer(text.rstrip()):
            extended, is_closed, word, is_ended = command.groups()
            at = command.start(1 if word is None else 3)
            if word is None:
                if not is_closed:
                    raise ValueError("a command lacks its closing %, so the file may be cut short")
                plotter.extended(extended)
            elif _COMMENT.match(word):
                plotter.comment(word)
                after_comment = command.end()
            elif parts := _WORD.fullmatch(word) or _WORD.fullmatch("".join(word.split())):
                if not is_ended and parts[7] is None:
                    break
                plotter.word(*parts.groups())
                if parts[7] == "2":
                    if re.search(r"D0?[13]\*", text[command.end() :]):
                        raise ValueError("the file ends here (M02), but more is drawn after it")
                    break
            elif at == after_comment:  # a comment with an asterisk in it
                after_comment = command.end()
            elif is_ended:
                raise ValueError(f"{word[:40]!r} is no Gerber command")
        return plotter.finished()
    except ValueError as error:
        raise fault(name, text.count("\n", 0, at) + 1, error) from None


def fields_of(attribute: str) -> tuple[str, tuple[str, ...]]:
    """The name and the values in a text such as ".P,C6,2"."""
    name, *values = (
        re.sub(r"\\u([0-9A-Fa-f]{4})", lambda code: chr(int(code[1], 16)), each.strip().strip('"'))
        .encode(errors="replace")
        .decode()
        for each in attribute.split(",")
    )
    return name, tuple(values)


@dataclass
class _Aperture:
    """Its shape is made when it is first used, because the unit may be stated after it."""

    template: str = ""
    fields: list[str] = field(default_factory=list)
    function: str = ""
    block: list[Mark] | None = None
    brushes: dict[Turn, tuple[Area | float, int]] = field(default_factory=dict)  # with its points


@dataclass
class _Block:
    """The marks of the whole file, of a block aperture, or of a step and repeat."""

    marks: list[Mark] = field(default_factory=list)
    number: int | None = None
    steps: list[complex] | None = None


class _Plotter:
    def __init__(self) -> None:
        self.image = Image()
        self.blocks = [_Block(self.image.marks)]
        self.mark_count = self.point_count = 0
        self.has_stopped = False

        self.stated_unit: float | None = None
        self.old_unit: float | None = None
        self.digits: list[tuple[int, int]] = []  # before and after the point, for x and for y
        self.omits_trailing = self.is_incremental = False
        self.whole: dict[str, complex] = {"MI": 1 + 1j, "SF": 1 + 1j, "OF": 0, "IR": 1}

        self.macros: dict[str, list[str]] = {}
        self.apertures: dict[int, _Aperture] = {}
        self.selected: int | None = None
        self.function = ""
        self.attributes: Attributes = {}
        self.is_dark = True
        self.mirroring, self.rotation, self.scale = "N", 0.0, 1.0

        self.place = 0j
        self.operation, self.interpolation = 2, 1
        self.quadrant_mode: int | None = None
        self.in_region = False
        self.path: list[complex] = []  # of the contour or the stroke that is being drawn

    @property
    def unit(self) -> float:
        if not (unit := self.stated_unit or self.old_unit):
            raise ValueError("the file does not state its unit (%MO)")
        return unit

    @property
    def turn(self) -> Turn:
        sign = -1 if "X" in self.mirroring else 1
        return Turn(sign * self.scale * phasor(self.rotation), self.mirroring in ("X", "Y"))

    def word(self, codes: str, *fields: str | None) -> None:
        x, y, i, j, d, stop = fields
        for code in codes.split("G")[1:] if codes else ():
            self._set_mode(int(code))
        number = None if d is None else int(d)
        if number is not None and number > 3:
            self._lift()
            self.selected, number = number, None
        if number or x or y or i or j:
            self.operation = number or self.operation
            self._operate(x, y, i, j)
        if stop is not None:
            self.has_stopped = stop != "1"

    def _set_mode(self, code: int) -> None:
        if code in (0, 1, 2, 3):
            self.interpolation = code or 1
        elif code in (36, 37):
            self._lift()
            self.in_region = code == 36
        elif code in (74, 75):
            self.quadrant_mode = code
        elif code in (70, 71):
            self.old_unit = INCH if code == 70 else MILLIMETRE
        elif code in (90, 91):
            self.is_incremental = code == 91
        elif code not in (54, 55):
            raise ValueError(f"G{code:02} is no Gerber command")

    def _coordinate(self, text: str, axis: int) -> float:
        if not self.digits:
            raise ValueError("a coordinate comes before its format (%FS)")
        before, after = self.digits[axis]
        if "." in text:
            after = 0
        elif self.omits_trailing:
            after = len(text.lstrip("+-")) - before
        value = float(text) / 10.0**after * self.unit
        if abs(value) > LARGEST:
            raise ValueError(f"a coordinate of {value:g} m is beyond the limit of {LARGEST:g} m")
        return value

    def _operate(self, x: str | None, y: str | None, i: str | None, j: str | None) -> None:
        start, self.has_stopped = self.place, False
        kept = 0j if self.is_incremental else start
        end = complex(
            self._coordinate(x, 0) if x else kept.real, self._coordinate(y, 1) if y else kept.imag
        )
        self.place = end = end + start if self.is_incremental else end
        if self.operation == 1:
            if not self.path:
                if not self.in_region:
                    self._pen()  # so that an error names this line
                self.path.append(start)
            if self.interpolation == 1 or not (i or j):
                self.path.append(end)
            else:
                offset = complex(self._coordinate(i or "0", 0), self._coordinate(j or "0", 1))
                self.path += self._arc(start, end, offset)
                self._count(0, 0, len(self.path))
        elif self.operation == 3:
            if self.in_region:
                raise ValueError("a region cannot hold a flash (D03)")
            self._lift()
            self._flash(end)
        elif self.in_region or end != start:
            self._lift()

    def _arc(self, start: complex, end: complex, offset: complex) -> list[complex]:
        is_clockwise = self.interpolation == 2
        is_signed = min(offset.real, offset.imag) < 0
        if self.quadrant_mode == 74 or (self.quadrant_mode is None and not is_signed):
            if (centre := quadrant_centre(start, end, offset, is_clockwise)) is not None:
                return arc_to(start, end, centre, is_clockwise)
            if self.quadrant_mode == 74:
                if start != end and abs(end - start) > 10e-6:
                    raise ValueError("an arc turns by more than the 90° that G74 allows")
                return [end]
        return arc_to(start, end, start + offset, is_clockwise)

    def _aperture(self) -> _Aperture:
        if self.selected is None:
            raise ValueError("something is drawn before an aperture is selected")
        if self.selected not in self.apertures:
            raise ValueError(f"aperture D{self.selected} is not defined")
        return self.apertures[self.selected]

    def _brush(self) -> tuple[Area | float, int]:
        aperture, turn = self._aperture(), self.turn
        if turn not in aperture.brushes:
            macro = self.macros.get(aperture.template, ())
            self._count(len(macro), sum(map(len, macro)) // 10)  # about that many are its points
            try:
                brush = brush_of(aperture.template, aperture.fields, self.macros, self.unit)
            except ValueError as error:
                raise ValueError(f"aperture D{self.selected} cannot be used: {error}") from None
            aperture.brushes[turn] = turn.of_brush(brush), _points_in(brush)
        return aperture.brushes[turn]

    def _pen(self) -> Area | float:
        aperture = self._aperture()
        if aperture.block is not None:
            raise ValueError(f"aperture D{self.selected} is a block, which cannot draw a line")
        brush = self._brush()[0]
        if aperture.template == "C" and not isinstance(brush, float):  # a line covers its hole
            return abs(value_of(aperture.fields[0], {})) * self.unit * self.scale
        is_macro = aperture.template in self.macros and not isinstance(brush, float)
        if is_macro and shapely.area(brush) < 0.98 * shapely.convex_hull(brush).area:
            raise ValueError(f"aperture D{self.selected} is not convex, and cannot draw a line")
        return brush

    def _lift(self) -> None:
        path, self.path = self.path, []
        if not path:
            return
        if self.in_region:
            mark = Mark("region", path, 0.0, self.is_dark, self.function, self.attributes)
        else:
            function = self._aperture().function
            mark = Mark("stroke", path, self._pen(), self.is_dark, function, self.attributes)
        self._count(1, _points_of(mark))
        self.blocks[-1].marks.append(mark)

    def _flash(self, place: complex) -> None:
        aperture = self._aperture()
        if aperture.block is not None:
            self._copy(aperture.block, [place], self.turn, not self.is_dark, self.attributes)
            return
        brush, points = self._brush()
        self._count(1, points)
        mark = Mark("flash", [place], brush, self.is_dark, aperture.function, self.attributes)
        self.blocks[-1].marks.append(mark)

    def _copy(
        self, marks: list[Mark], places: list[complex], turn: Turn, inverts: bool, added: Attributes
    ) -> None:
        self._count(len(places) * len(marks), len(places) * sum(map(_points_of, marks)))
        turned = [
            mark._replace(
                points=[turn.of(point) for point in mark.points],
                brush=turn.of_brush(mark.brush),
                is_dark=mark.is_dark != inverts,
                attributes={**added, **mark.attributes},
            )
            for mark in marks
        ]
        _check_sizes(turned)
        self.blocks[-1].marks += [
            mark._replace(points=[place + point for point in mark.points])
            for place in places
            for mark in turned
        ]

    def _count(self, marks: int, points: int, pending: int = 0) -> None:
        self.mark_count, self.point_count = self.mark_count + marks, self.point_count + points
        if self.mark_count > MOST_MARKS:
            raise ValueError(f"the file draws more than the limit of {MOST_MARKS:,} objects")
        if self.point_count + pending > MOST_POINTS:
            raise ValueError(f"the file draws more than the limit of {MOST_POINTS:,} points")

    def comment(self, text: str) -> None:
        if found := re.match(r"G0?4\s*#@!\s*%?(T[AOD])(.*)", text, re.S):
            self._lift_stroke()
            self._attribute(found[1], found[2])

    def _lift_stroke(self) -> None:
        if not self.in_region:
            self._lift()

    def _attribute(self, code: str, text: str) -> None:
        name, values = fields_of(text)
        if code == "TO":
            if name in (".P", ".N", ".C", ".CVal", ".CFtp"):
                self.attributes = {**self.attributes, name: values}
            return
        if name == ".AperFunction" or (code, name) == ("TD", ""):
            self.function = values[0].lower() if values else ""
        if code == "TD":
            self.attributes = {k: v for k, v in self.attributes.items() if name not in ("", k)}

    def extended(self, text: str) -> None:
        self._lift_stroke()
        commands = [each.strip() for each in text.split("*") if each.strip()]
        for index, command in enumerate(commands):
            code, rest = command[:2], "".join(command[2:].split())
            if code == "AM":
                kept = (each for each in commands[index + 1 :] if not re.match(r"0(?![\d.])", each))
                self.macros[rest] = ["".join(each.split()) for each in kept]
                return
            if code in ("TA", "TO", "TD"):
                self._attribute(code, command[2:])
            elif code in (*_WITHOUT_EFFECT, "TF") or _COMMENT.match(command):
                pass
            elif not (self._state(code, rest) or self._define(code, rest)):
                raise ValueError(f"%{command[:40]}*% is no Gerber command that can be read")

    def _state(self, code: str, rest: str) -> bool:
        """Whether it is a well-formed command that sets the state."""
        pattern = r"([LTD]?)([AI]?)(?:[NG]\d)*X(\d)(\d)Y(\d)(\d)(?:[DMZ]\d+)*"
        if code == "FS" and (found := re.fullmatch(pattern, rest)):
            self.omits_trailing, self.is_incremental = found[1] == "T", found[2] == "I"
            self.digits = [(int(found[i]), int(found[i + 1])) for i in (3, 5)]
        elif code == "MO" and rest in ("MM", "IN"):
            self.stated_unit = INCH if rest == "IN" else MILLIMETRE
        elif code == "LP" and rest in ("D", "C"):
            self.is_dark = rest == "D"
        elif code == "IP" and rest in ("POS", "NEG"):
            self.image.is_negative = rest == "NEG"
        elif code == "LM" and rest in ("N", "X", "Y", "XY"):
            self.mirroring = rest
        elif code == "LR" and re.fullmatch(_NUMBER, rest):
            self.rotation = float(rest)
        elif code == "LS" and re.fullmatch(_NUMBER, rest) and 1e-3 <= float(rest) <= 1e3:
            self.scale = float(rest)
        elif code == "IR" and re.fullmatch(_NUMBER, rest):
            self.whole[code] = phasor(float(rest))
        elif code in ("MI", "SF", "OF", "IO") and (found := re.fullmatch(_A_AND_B, rest)):
            a, b = (float(each or code == "SF") for each in found.groups())
            a, b = (-1 if a else 1, -1 if b else 1) if code == "MI" else (a, b)
            self.whole["OF" if code == "IO" else code] = complex(a, b)
        else:
            return False
        return True

    def _define(self, code: str, rest: str) -> bool:
        """Whether it is a well-formed command that defines an aperture or repeats a block."""
        repeat = rf"(?:X(\d{{1,9}}))?(?:Y(\d{{1,9}}))?(?:I{_NUMBER})?(?:J{_NUMBER})?"
        if code == "AD" and (found := re.fullmatch(r"D(\d{1,10})([^,\d][^,]*)(?:,(.*))?", rest)):
            fields = [each for each in re.split("[Xx]", found[3] or "") if each]
            self.apertures[int(found[1])] = _Aperture(found[2], fields, self.function)
        elif code == "AB" and (found := re.fullmatch(r"D(\d{1,10})", rest)):
            self._open(_Block(number=int(found[1])))
        elif code == "AB" and not rest:
            if (number := self.blocks[-1].number) is None:
                raise ValueError("%AB*% closes a block aperture, but none is open")
            self.apertures[number] = _Aperture(block=self.blocks.pop().marks)
        elif code == "SR" and (found := re.fullmatch(repeat, rest)):
            self._close_repeat()
            columns, rows = (max(int(each or 1), 1) for each in found.groups()[:2])
            if columns * rows > 1:
                self._count(columns * rows, 0)
                x, y = (float(each or 0) * self.unit for each in found.groups()[2:])
                steps = [complex(i * x, j * y) for i in range(columns) for j in range(rows)]
                self._open(_Block(steps=steps))
        else:
            return False
        return True

    def _open(self, block: _Block) -> None:
        if len(self.blocks) > MOST_BLOCKS:
            raise ValueError(f"blocks nest deeper than the limit of {MOST_BLOCKS}")
        self.blocks.append(block)

    def _close_repeat(self) -> None:
        if steps := self.blocks[-1].steps:
            self.image.copies = max(self.image.copies, len(steps))
            self._copy(self.blocks.pop().marks, steps, Turn(), False, {})

    def finished(self) -> Image:
        if not self.has_stopped:
            raise ValueError("the file lacks its end (M02), so it may be cut short")
        if self.in_region and self.path:
            raise ValueError("a region is not closed (G37)")
        self._lift()
        self._close_repeat()
        if len(self.blocks) > 1:
            raise ValueError("a block aperture is not closed (%AB*%)")
        marks = self.image.marks
        if marks and list(self.whole.values()) != [1 + 1j, 1 + 1j, 0, 1]:
            marks[:] = map(self._placed, marks)
        _check_sizes(marks)
        return self.image

    def _placed(self, mark: Mark) -> Mark:
        """Of the deprecated commands for the whole image, only %IR acts on apertures."""
        mirror, scale, offset, rotation = self.whole.values()
        z = np.array(mark.points)
        z = z.real * mirror.real * scale.real + 1j * z.imag * mirror.imag * scale.imag
        points = ((z + offset * self.unit) * rotation).tolist()
        return mark._replace(points=points, brush=Turn(rotation).of_brush(mark.brush))


def _check_sizes(marks: list[Mark]) -> None:
    brushes = {id(mark.brush): mark.brush for mark in marks}.values()
    sizes = [each if isinstance(each, float) else max(map(abs, each.bounds)) for each in brushes]
    sizes += [max(map(abs, mark.points)) for mark in marks]
    if any(size > 2 * LARGEST for size in sizes):
        raise ValueError(f"an object is moved or scaled beyond the limit of {LARGEST:g} m")


def _points_in(brush: Area | float) -> int:
    if isinstance(brush, float):
        return chord_count(min(brush, LARGEST) / 2)
    return int(shapely.get_num_coordinates(brush))


def _points_of(mark: Mark) -> int:
    if mark.kind == "region":
        return len(mark.points)
    if isinstance(mark.brush, float):
        return 2 * len(mark.points) + _points_in(mark.brush)
    return len(mark.points) * _points_in(mark.brush)
