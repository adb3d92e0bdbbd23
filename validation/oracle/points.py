"""Writes six operating points of each machine, in the format of validation/reference."""

import argparse
import json
import sys
from math import gcd, hypot, radians
from pathlib import Path

import ngsolve as ng
import numpy as np

from . import measure
from .machine import Machine
from .mesh import Grid, Resolution
from .problem import solved
from .steel import Floats, Table

POINTS = range(1, 7)


def rated_current(machine: Machine) -> float:
    """The current of 5 A/mm2 rms, or of 1 A/mm2 where it would swamp weak magnets."""
    weak = any(0 < region.remanence < 0.6 for region in machine.regions)
    return float(f"{machine.current_at_density(1 if weak else 5):.3g}")


def plan(machine: Machine) -> list[Table]:
    """Three points of cogging, rated current, four times that with advance, and rated current without magnets."""
    period, rated, far = machine.cogging_period_deg, rated_current(machine), round(50 / machine.pole_pairs, 2)
    points: list[tuple[float, float, float, bool]] = [(round(period * k, 3), 0, 0, True) for k in (0.1, 0.25, 0.4)]
    points += [(points[1][0], rated, 0, True), (far, round(4 * rated, 3), 30, True), (far, rated, 0, False)]
    return [
        dict(zip(("position_deg", "current_rms_a", "current_angle_deg", "magnets"), p, strict=True)) for p in points
    ]


def _rounded(values: Floats, decimals: int) -> list[float]:
    return [float(value) + 0.0 for value in np.round(values, decimals)]


def solve(machine: Machine, point: Table, resolution: Resolution, kind: type[Grid] = Grid) -> Table:
    position = point["position_deg"]
    currents = _rounded(machine.currents(position, point["current_rms_a"], point["current_angle_deg"]), 5)
    grid = kind(machine, radians(position), resolution)
    problem = solved(machine, grid, resolution, np.array(currents), magnets=point["magnets"])
    torque, force = measure.torque_and_force(problem)
    if gcd(machine.slots, 2 * machine.pole_pairs) > 1 and hypot(*force) < 0.5:
        # What remains of a force that symmetry cancels is the mesh's noise.
        force = np.zeros(2)
    fields = [measure.circle(problem, (gap.inner + gap.outer) / 2) for gap in grid.gaps]
    return point | {
        "phase_currents_a": currents,
        "torque_nm": float(f"{torque:.6g}"),
        "flux_linkage_wb": [float(f"{value:.7g}") for value in problem.flux_linkages()],
        "force_n": _rounded(force, 2),
        "gaps": [{"br_t": _rounded(br, 5), "bt_t": _rounded(bt, 5)} for _, br, bt in fields],
    }


def write(path: Path, arguments: argparse.Namespace) -> None:
    machine = Machine.read(path)
    order, density = (5, 1.25) if machine.saturates else (6, 1.5)
    resolution = Resolution(arguments.order or order, arguments.density or density, arguments.levels, arguments.sector)
    points, lines = plan(machine), []
    for number in arguments.points:
        point = solve(machine, points[number - 1], resolution)
        print(f"{path.stem}, point {number}: {point['torque_nm']} N m", file=sys.stderr)
        lines.append(json.dumps(point, allow_nan=False))
    arguments.out.mkdir(parents=True, exist_ok=True)
    text = f'{{"machine": {json.dumps(path.name)}, "points": [\n' + ",\n".join(lines) + "\n]}\n"
    (arguments.out / f"{path.stem}.json").write_text(text)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m validation.oracle.points", description=__doc__)
    parser.add_argument("machines", nargs="+", type=Path, metavar="MACHINE")
    parser.add_argument("--out", type=Path, required=True, help="the folder for NAME.json")
    parser.add_argument("--order", type=int, choices=range(1, 9), help="default: 6, or 5 where steel saturates")
    parser.add_argument("--density", type=float, help="divides element sizes; default: 1.5, or 1.25 with steel")
    parser.add_argument("--levels", type=int, choices=range(6), default=3, help="of refinement at corners; default: 3")
    parser.add_argument("--sector", action="store_true", help="solve the smallest sector, not the whole circle")
    parser.add_argument("--points", type=int, nargs="+", choices=POINTS, default=POINTS, help="default: all six")
    arguments = parser.parse_args()
    if arguments.density is not None and not 0.1 <= arguments.density <= 10:
        parser.error("--density must be between 0.1 and 10")
    ng.SetNumThreads(1)
    status = 0
    for path in arguments.machines:
        try:
            write(path, arguments)
        except KeyError as key:
            print(f"{path}: the key {key} is missing", file=sys.stderr)
            status = 2
        except (OSError, ValueError, RuntimeError) as error:
            print(f"{path}: {error}", file=sys.stderr)
            status = 2
    return status


if __name__ == "__main__":
    sys.exit(main())
