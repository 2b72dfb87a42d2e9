"""Draws modes.png."""

from pathlib import Path

from matplotlib.figure import Figure

import pifa_fast as pf


def main() -> None:
    board = pf.Structure([pf.Sheet(x=(0, 0.04), y=(0, 0.1), z=0)])
    modes = pf.characteristic_modes(board, (0.7e9, 3.2e9), count=4)
    figure = Figure((10, 4), layout="constrained")
    pf.plot.modes(modes, ax=figure.add_subplot(121))
    pf.plot.mode_currents(modes, ax=figure.add_subplot(122))
    figure.savefig(Path(__file__).with_name("modes.png"), dpi=100)


if __name__ == "__main__":
    main()
