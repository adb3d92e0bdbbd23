"""Exports every reference machine under load, solves it with xfemm, and writes the table in README.md."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
TOLERANCE_PERCENT = 1.0
# FEMM's gap integral needs a finer mesh where the shortest waves carry torque.
OWN_FLAGS = {"jabbari-18s6p": ["--mesh-scale=0.6"]}
HEADER = (
    "| Machine | Drawn (deg) | Nodes | Torque, FEMM (N m) | Torque, fluxgap (N m) "
    "| Torque (%) | Flux linkage (%) | Gap Br (%) |\n|---|--:|--:|--:|--:|--:|--:|--:|\n"
)


@dataclass
class FemmResult:
    """What FEMM's own post-processor reports, for the whole machine."""

    nodes: int
    torque: float
    flux_linkages: list[float]


def find_programs(given: str | None) -> tuple[str, str]:
    """The paths of fluxgap and of femmcli."""
    program = shutil.which(given or os.environ.get("FLUXGAP", "fluxgap"))
    femmcli = shutil.which(os.environ.get("FEMMCLI", "femmcli"))
    if program is None:
        sys.exit("fluxgap was not found: install it, or give --fluxgap")
    if femmcli is None:
        sys.exit("xfemm's femmcli was not found: put it on PATH, or name it in FEMMCLI")
    return program, str(Path(femmcli).resolve())


def fluxgap(program: str, *arguments: str) -> dict[str, Any]:
    done = subprocess.run([program, *arguments, "--json"], stdout=subprocess.PIPE, check=True)
    return dict(json.loads(done.stdout))


def solve_with_femm(femmcli: str, export: dict[str, Any]) -> FemmResult:
    """Solves the model that `fluxgap export femm --json` describes, and leaves its .ans beside it."""
    model = Path(export["file"])
    gaps = [f'({gap["torque_sign"]}) * mo_gapintegral("{gap["name"]}", 0)' for gap in export["air_gap_elements"]]
    lines = [
        f'open("{model.name}") mi_analyze(1) mi_loadsolution() mo_groupselectblock(1)',
        f'print("RESULT", mo_numnodes(), {" + ".join(gaps) or "mo_blockintegral(22)"})',
        *(f'i, v, flux = mo_getcircuitproperties("{name}") print("RESULT", flux)' for name in export["circuits"]),
    ]
    script = model.with_suffix(".lua")
    script.write_text("\n".join(lines))
    command = [femmcli, "-q", f"--lua-script={script.name}"]
    output = subprocess.run(command, cwd=model.parent, capture_output=True, text=True, check=True).stdout
    found = [float(word) for line in output.splitlines() if line.startswith("RESULT") for word in line.split()[1:]]
    return FemmResult(int(found[0]), found[1], [flux * export["flux_linkage_factor"] for flux in found[2:]])


def check(name: str, program: str, femmcli: str, folder: Path, flags: list[str]) -> tuple[str, bool]:
    """One row of the table, at the machine's heaviest reference load, and whether it is within the tolerance."""
    points = json.loads((ROOT / "validation/reference" / f"{name}.json").read_text())["points"]
    point = max((point for point in points if point["magnets"]), key=lambda point: point["current_rms_a"])
    machine = str(ROOT / "machines" / f"{name}.toml")
    load = [f"--position={point['position_deg']}", "--phase-currents=" + ",".join(map(str, point["phase_currents_a"]))]
    export = fluxgap(program, "export", "femm", machine, *load, *flags, "--force", "--out", str(folder / f"{name}.fem"))
    theirs = solve_with_femm(femmcli, export)
    ours = fluxgap(program, "solve", machine, *load)
    # Given no flags, `compare` must find the same operating point and derive what FEMM reports.
    compared = fluxgap(program, "compare", machine, str(folder / f"{name}.ans"))

    def percent(found: list[float], expected: list[float]) -> float:
        return 100 * max(abs(a - b) for a, b in zip(found, expected, strict=True)) / max(map(abs, expected))

    torque = percent([ours["torque_nm"]], [theirs.torque])
    flux = percent(ours["flux_linkage_wb"], theirs.flux_linkages)
    derived = max(
        percent([compared["torque_nm"]], [ours["torque_nm"]]),
        percent([compared["reference_torque_nm"]], [theirs.torque]),
        percent(compared["reference_flux_linkage_wb"], theirs.flux_linkages),
    )
    field = max(wave["difference_percent"] for wave in compared["files"][0]["waves"] if wave["name"].endswith("br"))
    if derived > TOLERANCE_PERCENT / 10:
        print(f"{name}: `compare` reads the solution {derived:.2f} % off", file=sys.stderr)
    row = (
        f"| `{name}` | {export['sector_deg']:.0f} | {theirs.nodes} | {theirs.torque:.5g} | {ours['torque_nm']:.5g} "
        f"| {torque:.2f} | {flux:.2f} | {field:.2f} |\n"
    )
    return row, max(torque, flux, 10 * derived) <= TOLERANCE_PERCENT


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other flags go to `fluxgap export femm`.")
    parser.add_argument("--fluxgap", help="the program to check")
    parser.add_argument("--only", action="append", metavar="MACHINE", help="check this one, and leave the table alone")
    arguments, flags = parser.parse_known_args()
    program, femmcli = find_programs(arguments.fluxgap)

    names = arguments.only or sorted(path.stem for path in (ROOT / "validation/reference").glob("*.json"))
    table, passed = HEADER, True
    print(HEADER, end="")
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            row, within = check(name, program, femmcli, Path(folder), flags or OWN_FLAGS.get(name, []))
            print(row, end="", flush=True)
            table, passed = table + row, passed and within
    if not arguments.only and not flags:
        readme = HERE / "README.md"
        readme.write_text(readme.read_text().partition("| Machine |")[0] + table)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
