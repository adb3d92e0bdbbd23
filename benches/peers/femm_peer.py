"""Times FEMM's solver on ever finer meshes of a reference machine, and prints each one's errors."""

import json
import os
import resource
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .ladder import ABSENT, Case, Point, Rung, leave

# Values of `fluxgap export femm --mesh-scale`, from coarse to fine.
LADDER = [7.5, 5, 3.5, 2.8, 2.2, 1.9, 1.6, 1.4, 1.1, 0.9, 0.7]


def _run(command: list[str], folder: Path) -> str:
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    except OSError as error:
        leave(f"cannot run {command[0]}: {error}", 1)
    if done.returncode:
        leave(f"{command[0]} failed: {(done.stderr or done.stdout).strip()}", 1)
    return done.stdout


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _script(export: dict[str, Any]) -> str:
    """Lua that meshes and solves, and prints the nodes, the torque and each flux linkage."""
    torque = " + ".join(
        f'({gap["torque_sign"]}) * mo_gapintegral("{gap["name"]}", 0)' for gap in export["air_gap_elements"]
    )
    lines = ['open("model.fem")', "mi_analyze(1)", "mi_loadsolution()", f'print("RESULT", mo_numnodes(), {torque})']
    for circuit in export["circuits"]:
        lines.append(f'current, voltage, flux = mo_getcircuitproperties("{circuit}")')
        lines.append(f'print("RESULT", {export["flux_linkage_factor"]} * flux)')
    return "\n".join(lines) + "\n"


def solve(case: Case, point: Point, femmcli: str, scale: float, folder: Path) -> Point:
    """FEMM meshes anew and starts from zero at every position, so one run is one position of a rotation."""
    keys = {"position": "position_deg", "current": "current_rms_a", "current-angle": "current_angle_deg"}
    flags = [f"--{flag}={point[key]}" for flag, key in keys.items()] + [f"--mesh-scale={scale}", "--out=model.fem"]
    # FEMM saves the model again when it solves it, which counts as an edit.
    flags += ["--force"]
    flags += [] if point["magnets"] else ["--no-magnets"]
    export = json.loads(_run([case.binary, "export", "femm", str(case.machine), *flags, "--json"], folder))
    (folder / "solve.lua").write_text(_script(export))
    began = _children_seconds()
    output = _run([femmcli, "-q", "--lua-script=solve.lua"], folder)
    seconds = _children_seconds() - began
    found = [float(word) for line in output.splitlines() if line.startswith("RESULT") for word in line.split()[1:]]
    if len(found) != 2 + len(export["circuits"]):
        leave(f"{femmcli} gave no result: {output.strip()}", 1)
    nodes, torque, *flux_linkages = found
    return {"nodes": int(nodes), "seconds": seconds, "torque_nm": torque, "flux_linkage_wb": flux_linkages}


def rung(case: Case, femmcli: str, scale: float, folder: Path) -> Rung:
    found = [solve(case, point, femmcli, scale, folder) for point in case.loaded]
    timed = found[case.loaded.index(case.timed)]
    return Rung(f"mesh scale {scale}", timed["nodes"], timed["seconds"], case.load_errors(found))


def main() -> None:
    case = Case.from_command_line("femm_peer", __doc__)
    femmcli = shutil.which(os.environ.get("FEMMCLI") or "femmcli")
    if femmcli is None:
        leave("femmcli is absent: put xfemm's femmcli on PATH, or name it in FEMMCLI", ABSENT)
    with TemporaryDirectory() as folder:
        rungs = (rung(case, str(Path(femmcli).absolute()), scale, Path(folder)) for scale in LADDER)
        case.climb(rungs, {"torque": 0.003, "flux": 0.006})


if __name__ == "__main__":
    main()
