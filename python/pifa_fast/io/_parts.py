"""Makers' Touchstone models of inductors and capacitors, from a file, a folder or a zip."""

from .._arguments.files import FilePath
from ..circuits._library import parts_in
from ..circuits._measured_part import part_from_file
from ..circuits.part_model import PartModel


def read_part(path: FilePath) -> PartModel:
    """Reads a maker's model of an inductor or a capacitor.

    Args:
        path: a Touchstone file of up to 8 MiB: a one-port, or a two-port of the part in series or
            to ground. The data tell which.

    Returns:
        A `PartModel`, with the file's name.

    Examples:
        >>> import pifa_fast as pf
        >>> from pathlib import Path
        >>> rows = "# GHz Z RI R 1\\n1 0.3 13.9\\n2 0.4 28.1\\n3 0.5 42.9\\n"
        >>> _ = Path("coil-2N2.s1p").write_text(rows)
        >>> print(pf.io.read_part("coil-2N2.s1p"))
        coil-2N2 (2.2 nH)
    """
    return part_from_file(path)


def read_parts(folder: FilePath) -> list[PartModel]:
    """Reads a library of makers' models. A file that cannot be read is left out, with a warning.

    Args:
        folder: a folder or a zip. Its subfolders and zips are read too, and files that are not
            named as Touchstone one-ports or two-ports are passed over.

    Returns:
        Each `PartModel` once, by kind and then by rising value.
    """
    return parts_in(folder)
