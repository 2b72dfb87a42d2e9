"""Edits a board in KiCad, fills its zones and checks its rules. It runs where `pcbnew` is.

It reads a job as JSON, in the file's millimetres, and prints the report of the rules.
"""

import json
import sys
from pathlib import Path

import pcbnew


def items_of(board):
    return [*board.GetDrawings(), *board.GetFootprints(), *board.GetTracks(), *board.Zones()]


def change(board, job):
    """Makes another board of the example. It turns about (100, 100)."""
    for zone in list(board.Zones()):
        if board.GetLayerName(zone.GetLayer()) in job.get("unpoured", ()):
            board.Delete(zone)
    for footprint in list(board.GetFootprints()):
        if footprint.GetReference() in job.get("deleted", ()):
            board.Delete(footprint)
    for track in list(board.GetTracks()):
        if job.get("line_end") and track.GetEnd() == pcbnew.wxPointMM(108, 108):
            track.SetEnd(pcbnew.wxPointMM(108, job["line_end"]))
    for item in items_of(board):
        if job.get("flip"):
            item.Flip(pcbnew.wxPointMM(100, 100), True)
        if job.get("turn"):
            item.Rotate(pcbnew.wxPointMM(100, 100), 10 * job["turn"])


def place(board, path, position, rotation, side):
    """As in the footprint's properties: the side first."""
    footprint = pcbnew.FootprintLoad(str(path.parent), path.stem)
    footprint.SetReference("AE1")
    board.Add(footprint)
    footprint.SetPosition(pcbnew.wxPointMM(*position))
    if side == "bottom":
        footprint.Flip(footprint.GetPosition(), True)
    footprint.SetOrientationDegrees(rotation)
    for pad in footprint.Pads():
        if net := {"1": "ANT", "2": "GND"}.get(pad.GetNumber()):  # a part's pads need none
            pad.SetNet(board.FindNet(net))


def main():
    job = json.load(sys.stdin)
    board = pcbnew.LoadBoard(job["board"])
    change(board, job)
    if "footprint" in job:
        place(board, Path(job["footprint"]), *job["placement"])
    board.Save(job["saved"])
    board = pcbnew.LoadBoard(job["saved"])  # which finds what is connected
    pcbnew.ZONE_FILLER(board).Fill(board.Zones())
    board.Save(job["saved"])
    report = Path(job["saved"]).with_suffix(".txt")
    pcbnew.WriteDRCReport(board, str(report), pcbnew.EDA_UNITS_MILLIMETRES, True)
    print(report.read_text())


if __name__ == "__main__":
    main()
