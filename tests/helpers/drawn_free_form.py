"""Free-form designs whose copper is given, for the tests that need no search."""

from dataclasses import replace

import shapely

import pifa_fast as pf


def design_of(board, region, shape, bands="wifi-2.4"):
    """`shape` is in metres. Nothing is solved, so its figures are made up."""
    polygons = tuple(replace(region, points=each, holes=()) for each in shapely.get_parts(shape))
    figures = tuple(
        pf.BandFigures(each, 9.0, 0.6, 8.0, 0.5) for each in pf.bands.checked_bands(bands)
    )
    return pf.FreeFormDesign(
        structure=replace(board, sheets=[*board.sheets, *polygons]),
        polygons=polygons,
        region=(region,),
        port=0,
        impedance=50,
        network=None,
        figures=figures,
        q=10,
        seed=0,
        interrupted=False,
    )


def framed(board, region, _port, bands, *_, **__):
    """In place of `synthesize`: a track all round the region, which so meets all that it can."""
    free = shapely.Polygon(region.points, region.holes)
    return design_of(board, region, free - free.buffer(-0.7e-3, join_style="mitre"), bands)
