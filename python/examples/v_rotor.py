"""Trade the torque of a V rotor against its ripple and its magnet area, check the front at `fine`, and plot it.

    python python/examples/v_rotor.py [FOLDER]

It needs pymoo and matplotlib. A run that is killed resumes from its folder.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import fluxgap

TORQUE, RIPPLE, AREA = "torque_mean_nm", "torque_ripple_peak_to_peak_nm", "magnet_area_mm2"


def search(machine: fluxgap.Machine, folder: Path, population: int, generations: int) -> fluxgap.Front:
    """Vary the magnets and the current's angle, at the template's current."""
    start = machine.to_dict()["parameters"]
    return fluxgap.optimise(
        machine,
        bounds={
            "magnet_width": (0.6 * start["magnet_width"], 1.2 * start["magnet_width"]),
            "magnet_thickness": (0.6 * start["magnet_thickness"], 1.4 * start["magnet_thickness"]),
            "v_angle": (100, 160),
            "current_angle": (20, 55),
        },
        objectives={TORQUE: "max", RIPPLE: "min", AREA: "min"},
        derived={AREA: lambda designs: 2 * machine.poles * designs.magnet_width * designs.magnet_thickness},
        population=population,
        generations=generations,
        seed=1,
        accuracy="draft",
        out=folder / "search",
    )


def check(machine: fluxgap.Machine, front: fluxgap.Front, folder: Path) -> pd.DataFrame:
    """Return the front's designs with their figures at `fine`."""
    designs = front.table[["magnet_width", "magnet_thickness", "v_angle", "current_angle"]]
    fine = fluxgap.sweep(machine, designs=designs, outputs=[TORQUE, RIPPLE], accuracy="fine", out=folder / "fine")
    return fine.assign(**{AREA: front.table[AREA]})


def plot(front: fluxgap.Front, fine: pd.DataFrame, path: Path) -> None:
    """Draw torque against magnet area, with the ripple as colour."""
    tried = front.evaluated[front.evaluated.feasible]
    figure, axes = plt.subplots(figsize=(7, 4.5), layout="constrained")
    axes.scatter(tried[AREA], tried[TORQUE], s=8, color="0.75", label="tried, at draft")
    dots = axes.scatter(fine[AREA], fine[TORQUE], c=fine[RIPPLE], edgecolors="black", label="Pareto set, at fine")
    axes.set(xlabel="Magnet area (mm²)", ylabel="Mean torque (N m)", title="A V rotor: torque, ripple and magnet")
    axes.legend(loc="lower right")
    figure.colorbar(dots, label="Torque ripple, peak to peak (N m)")
    figure.savefig(path, dpi=120)


def main(folder: Path, population: int = 16, generations: int = 8) -> None:
    """Write `front.csv`, `front.png` and the strongest design's machine file into a folder."""
    machine = fluxgap.Machine.template("v")
    front = search(machine, folder, population, generations)
    fine = check(machine, front, folder)
    fine.to_csv(folder / "front.csv", index=False)
    plot(front, fine, folder / "front.png")
    (folder / "strongest.toml").write_text(front.machines[0].to_toml(), encoding="utf-8")
    print(fine.drop(columns=["error", "warnings"]).to_string(index=False))
    for figure in (TORQUE, RIPPLE):
        error = (front.table[figure] - fine[figure]).abs() / fine[TORQUE]
        print(f"{figure}: draft differs from fine by at most {100 * error.max():.2f} % of the mean torque")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "v_rotor"))
