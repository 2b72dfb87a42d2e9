"""Draws report.png, from the example board's report in Chromium."""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image

from pifa_fast.cli import main as run

DOCS = Path(__file__).parent
FLAGS = "--feed U1.18 --band wifi-2.4 --limit return-loss=10dB total-efficiency=60% gain=2.5dBi"
WIDTH, COLUMN = 1080, 1052  # pixels, of each of the two columns into which the page is cut
SKIPPED = 470  # the section on efficiency, between them


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        page, shot = Path(folder, "report.html"), Path(folder, "report.png")
        board = DOCS.parent / "examples/radio_board.kicad_pcb"
        run(["solve", str(board), *FLAGS.split(), "--output", str(page)])
        browser = "chromium --headless --no-sandbox --enable-unsafe-swiftshader --hide-scrollbars"
        browser += f" --virtual-time-budget=9000 --window-size={WIDTH},{3 * COLUMN}"
        subprocess.run([*browser.split(), f"--screenshot={shot}", page.as_uri()], check=True)
        whole, picture = Image.open(shot), Image.new("RGB", (2 * WIDTH, COLUMN))
        for left, top in ((0, 0), (WIDTH, COLUMN + SKIPPED)):
            picture.paste(whole.crop((0, top, WIDTH, top + COLUMN)), (left, 0))
    small = picture.resize((3 * WIDTH // 2, 3 * COLUMN // 4), Image.Resampling.LANCZOS)
    small.quantize(256, Image.Quantize.FASTOCTREE).save(DOCS / "report.png", optimize=True)


if __name__ == "__main__":
    main()
