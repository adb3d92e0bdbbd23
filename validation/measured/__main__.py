"""Plots the torque of the IEEJ's D model beside the published figures, and prints the table of the README."""

import csv
from pathlib import Path
from statistics import fmean

from matplotlib.figure import Figure

from validation.papers import product
from validation.papers.page import COLOURS

FOLDER = Path(__file__).parent


def mean_torque(angle: float) -> float:
    """The ripple repeats after 30 degrees."""
    flags = ["--to=30", "--steps=15", "--current=3", f"--current-angle={angle}"]
    return fmean(product.run("rotate", "ieej-d-24s4p", *flags)["torque_nm"])


def main() -> None:
    with (FOLDER / "ieej-d.csv").open(newline="") as table:
        rows = list(csv.DictReader(table))
    angles, measured, published = ([float(row[key]) for row in rows] for key in rows[0])
    ours = {angle: mean_torque(angle) for angle in sorted({*angles, 5, 10, 35, 45, 55, 65, 70, 75})}

    figure = Figure(figsize=(6.4, 3.6), dpi=90, layout="constrained")
    axes = figure.add_subplot(xlabel="Current angle (deg)", ylabel="Mean torque (N m)", ylim=(0, 2))
    axes.plot(list(ours), list(ours.values()), color=COLOURS[0], label="fluxgap")
    axes.plot(angles, published, "k.", label="The IEEJ's 2D finite elements")
    axes.plot(angles, measured, "s", color=COLOURS[1], fillstyle="none", label="Measured")
    axes.grid(color="#e4e4e4")
    axes.legend(frameon=False, loc="lower left")
    figure.savefig(FOLDER / "torque.png")

    for angle, theirs, real in zip(angles, published, measured, strict=True):
        beside = [f"{other:g} | {100 * (ours[angle] / other - 1):+.1f} %" for other in (theirs, real)]
        print(f"| {angle:g} | {ours[angle]:.3f} | {' | '.join(beside)} |")


if __name__ == "__main__":
    main()
