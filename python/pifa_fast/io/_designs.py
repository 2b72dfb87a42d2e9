"""A table of designs, from CSV."""

from dataclasses import dataclass

from .._arguments.checks import require
from .._arguments.files import FilePath, fault
from ..sweeps._parameters import MOST_DESIGNS
from ._csv_reader import DecimalMark, TableFormat, read_table
from ._headings import NAME, Column
from ._parameters import ADDED_KEYS, KIND_OF, range_of, with_materials

_OTHER_HEADINGS = {
    "length": ("l",),
    "width": ("w",),
    "height": ("h",),
    "eps_r": ("er", "εr", "epsilonr", "dk", "permittivity", "relativepermittivity"),
    "tan_delta": ("tand", "tanδ", "df", "losstangent"),
    "conductivity": ("sigma", "σ"),
    "probe_radius": ("feedradius",),
}
_FORMAT = TableFormat(
    columns={
        "name": NAME,
        **{
            name: Column(kind, (name.replace("_", ""), *_OTHER_HEADINGS.get(name, ())))
            for name, kind in KIND_OF.items()
        },
        "metal": Column(None, ("metal",)),
        "substrate": Column(None, ("substrate",)),
    },
    required=(),
    written=ADDED_KEYS,
    example="name, length (mm), width (mm), height (mm)",
    most_mib=256,
    most_rows=MOST_DESIGNS,
)


@dataclass(frozen=True)
class Designs:
    """A table of designs, as `read_designs` returns it.

    Attributes:
        names: as in the file, or else their numbers.
        parameters: a dict for each design in SI units, as `sweep` takes them.
        lines: where each design stands in the file.
    """

    names: tuple[str, ...]
    parameters: tuple[dict[str, float], ...]
    lines: tuple[int, ...]


def read_designs(
    path: FilePath,
    *,
    unit: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
) -> Designs:
    """Reads columns named as the parameters of `sweep`, and name, metal and substrate.

    Args:
        path: a CSV file of up to 256 MiB and a million rows. An empty cell gives no value.
        unit, decimal, encoding: as in `read_layout`.

    Returns:
        A `Designs`, in SI units.
    """
    names, designs, lines = [], [], []
    for line, row in read_table(path, _FORMAT, unit, decimal, encoding):
        try:
            designs.append(with_materials(row))
            if not designs[-1]:
                raise ValueError("the row gives no parameter")
            for name, value in designs[-1].items():
                lowest, highest, allowed = range_of(name)
                require(lowest <= value <= highest, name, allowed, value)
        except ValueError as error:
            raise fault(path, line, error) from None
        names.append(row.get("name", str(len(designs))))
        lines.append(line)
    return Designs(tuple(names), tuple(designs), tuple(lines))
