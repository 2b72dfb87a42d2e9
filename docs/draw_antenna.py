"""Draws antenna.png: both plates from above and from the side, with every argument marked."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle, Wedge

Point = tuple[float, float]

METAL, SUBSTRATE, SHORT, FEED, GUIDE = "#e8b27d", "#d5e8d0", "#7a3b00", "#c62828", "0.45"
WIDTH, LENGTH, HEIGHT, THICKNESS = 40, 26, 9, 1.6
SHORT_WIDTH, SHORT_OFFSET, FEED_X, FEED_Y, PROBE = 10, -11, 9, 12, 1.1


def name(ax: Axes, at: Point, text: str, rotation: float = 0) -> None:
    ax.text(*at, text, ha="center", va="center", family="monospace", rotation=rotation)


def measure(ax: Axes, start: Point, end: Point, text: str, at: Point, rotation: float = 0) -> None:
    ax.annotate("", start, end, arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0})
    name(ax, at, text, rotation)


def guide(ax: Axes, *points: Point) -> None:
    ax.plot(*zip(*points, strict=True), color=GUIDE, linewidth=0.6)


def axis(ax: Axes, end: Point, text: str) -> None:
    ax.annotate("", end, (0, 0), arrowprops={"arrowstyle": "-|>", "color": GUIDE, "shrinkA": 0})
    ax.text(end[0] + 0.6, end[1] + 0.6, text, style="italic", color=GUIDE)


def rectangle_from_above(ax: Axes) -> None:
    right, left = WIDTH / 2, SHORT_OFFSET - SHORT_WIDTH / 2
    ax.add_patch(Rectangle((-right, 0), WIDTH, LENGTH, fc=METAL, ec="black"))
    ax.add_patch(Rectangle((left, -0.5), SHORT_WIDTH, 1, color=SHORT))
    ax.add_patch(Circle((FEED_X, FEED_Y), PROBE, color=FEED))
    axis(ax, (right + 7, 0), "x")
    axis(ax, (0, LENGTH + 8), "y")
    for x in (-right, right):
        guide(ax, (x, LENGTH), (x, LENGTH + 4))
    measure(ax, (-right, LENGTH + 3), (right, LENGTH + 3), "width", (-10, LENGTH + 4.6))
    for y in (0, LENGTH):
        guide(ax, (-right, y), (-right - 4, y))
    measure(ax, (-right - 3, 0), (-right - 3, LENGTH), "length", (-right - 4.8, LENGTH / 2), 90)
    measure(ax, (left, 2), (left + SHORT_WIDTH, 2), "short_width", (SHORT_OFFSET, 3.8))
    for x in (SHORT_OFFSET, 0):
        guide(ax, (x, 0), (x, -4))
    measure(ax, (SHORT_OFFSET, -3), (0, -3), "short_offset (here below 0)", (-5.5, -5.6))
    measure(ax, (0, FEED_Y), (FEED_X, FEED_Y), "Feed.x", (4.4, FEED_Y + 2))
    measure(ax, (FEED_X, 0), (FEED_X, FEED_Y), "Feed.y", (FEED_X + 5, FEED_Y / 2))
    ax.text(-10, LENGTH - 2, "open end", ha="center", va="center")
    ax.set(title="RectangularPifa, from above", xlim=(-28, 30), ylim=(-8, 37))


def semicircle_from_above(ax: Axes) -> None:
    ax.add_patch(Wedge((0, 0), LENGTH, 0, 180, fc=METAL, ec="black"))
    ax.add_patch(Rectangle((-LENGTH, -0.5), 2 * LENGTH, 1, color=SHORT))
    ax.add_patch(Circle((FEED_X, FEED_Y), PROBE, color=FEED))
    axis(ax, (LENGTH + 4, 0), "x")
    axis(ax, (0, LENGTH + 8), "y")
    measure(ax, (0, 0), (-0.8 * LENGTH, 0.6 * LENGTH), "radius", (-9, 9.5), -37)
    ax.text(0, -3, "shorted along the whole diameter", ha="center", va="center")
    ax.text(FEED_X, FEED_Y + 3, "feed", ha="center", va="center")
    ax.set(title="SemicircularPifa, from above", xlim=(-27, 31), ylim=(-8, 37))


def from_the_side(ax: Axes) -> None:
    end, probe, top = 2 * LENGTH, 2 * FEED_Y, HEIGHT + THICKNESS  # twice the scale along y
    ax.add_patch(Rectangle((-22, 0), end + 48, HEIGHT, color=SUBSTRATE))
    for left, right in ((-22, probe - 2.5), (probe + 2.5, end + 26)):
        ax.add_patch(Rectangle((left, -1), right - left, 1, fc=METAL, ec="black"))
    ax.add_patch(Rectangle((0, HEIGHT), end, THICKNESS, fc=METAL, ec="black"))
    ax.add_patch(Rectangle((-0.5, 0), 1, top, color=SHORT))
    ax.add_patch(Rectangle((probe - PROBE, -5), 2 * PROBE, HEIGHT + 5, color=FEED))
    axis(ax, (end + 30, 0), "y")
    axis(ax, (0, top + 6), "z")
    guide(ax, (end, HEIGHT), (end + 5, HEIGHT))
    measure(ax, (end + 4, 0), (end + 4, HEIGHT), "height", (end + 9, HEIGHT / 2))
    guide(ax, (end - 3, top - THICKNESS / 2), (end + 2, top + 3))
    name(ax, (end + 8, top + 3.4), "thickness")
    guide(ax, (probe + PROBE, -4), (probe + 4, -4))
    name(ax, (probe + 14, -4), "2 × Feed.radius")
    name(ax, (38.5, HEIGHT / 2), "eps_r, tan_delta")
    guide(ax, (-14, -0.5), (-14, top + 1.6), (6, top - THICKNESS / 2))
    name(ax, (-14, top + 3.4), "conductivity")
    for y, z, text in ((4.5, 4.5, "short"), (18, 4.5, "probe"), (26, top + 2, "plate")):
        ax.text(y, z, text, ha="center", va="center")
    ax.text(-8, -3.2, "ground plane", ha="center", va="center")
    ax.set(title="Either, from the side", xlim=(-24, end + 33), ylim=(-7, top + 8))


def main() -> None:
    figure = Figure((10, 6.8), layout="constrained")
    views = figure.subplot_mosaic("AB;CC", height_ratios=[45, 29])
    rectangle_from_above(views["A"])
    semicircle_from_above(views["B"])
    from_the_side(views["C"])
    for ax in views.values():
        ax.set_aspect("equal")
        ax.set_axis_off()
    figure.savefig(Path(__file__).with_name("antenna.png"), dpi=100)


if __name__ == "__main__":
    main()
