"""Draws structure.png."""

from pathlib import Path

from matplotlib.figure import Figure

import pifa_fast as pf


def main() -> None:
    ground = pf.Ground(x=(0, 0.022), y=(-0.025, 0))
    ifa = pf.printed_ifa(
        ground,
        0.007,
        0.02,
        trace=0.001,
        feed_offset=0.003,
        thickness=0.001,
        meanders=2,
        eps_r=4.4,
        tan_delta=0.02,
    )
    figure = Figure((10, 4.2), layout="constrained")
    pf.plot.structure(ifa, "mesh", ax=figure.add_subplot(121, projection="3d"))
    pf.plot.structure(ifa, "current", 2.2e9, ax=figure.add_subplot(122, projection="3d"))
    figure.savefig(Path(__file__).with_name("structure.png"), dpi=100)


if __name__ == "__main__":
    main()
