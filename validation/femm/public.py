"""Solves public FEMM models with xfemm on a refined mesh, compares, and writes the tables in public.md."""

import argparse
import json
import math
import re
import statistics
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Any

from run import HERE, find_programs

TORQUE_PERCENT = 2.0
FLUX_PERCENT = 1.5
AGREEMENT = (
    "| Model | Machine | Nodes | Torque, FEMM (N m) | Torque, fluxgap (N m) "
    "| Torque (%) | Flux linkage (%) | Agrees |\n"
    "|---|---|--:|--:|--:|--:|--:|---|\n"
)
CONVERGENCE = (
    "| Model | Nodes | Torque, FEMM (N m) | Torque, fluxgap (N m) | Torque (%) | Flux linkage (%) |\n"
    "|---|--:|--:|--:|--:|--:|\n"
)


def with_sources(text: str, model: dict[str, Any]) -> str:
    """Sets the currents of circuits and the current densities of materials, by name."""
    for table, title, key in [("currents", "CircuitName", "TotalAmps_re"), ("densities", "BlockName", "J_re")]:
        for name, value in model.get(table, {}).items():
            pattern = rf'(<{title}>\s*=\s*"{re.escape(name)}".*?<{key}>\s*=\s*)\S+'
            text = re.sub(pattern, rf"\g<1>{value}", text, count=1, flags=re.DOTALL)
    return text


def refined(text: str, scale: float) -> str:
    """Shortens the chords of all arcs, and sizes the mesh of every block within the machine."""
    lines = [line for line in text.split("[Solution]")[0].splitlines() if line.strip()]

    def rows(key: str) -> dict[int, list[str]]:
        start = next(index for index, line in enumerate(lines) if line.lower().startswith(f"[{key}]"))
        count = int(lines[start].split("=")[1])
        return {index: lines[index].split(None, 9) for index in range(start + 1, start + 1 + count)}

    points = [complex(float(row[0]), float(row[1])) for row in rows("numpoints").values()]
    size = statistics.median(map(abs, points))
    for index, row in rows("numarcsegments").items():
        chord = abs(points[int(row[1])] - points[int(row[0])])
        radius = chord / 2 / math.sin(math.radians(float(row[2])) / 2)
        row[3] = str(min(10 * scale, math.degrees(scale * size / 200 / min(radius, size))))
        lines[index] = "\t".join(row[:7])
    for index, row in rows("numblocklabels").items():
        is_near = abs(complex(float(row[0]), float(row[1]))) < 1.6 * size
        row[3] = str(scale * size / 40) if is_near else "-1"
        lines[index] = "\t".join(row)
    return "\n".join(lines) + "\n"


def solution(femmcli: str, folder: Path, name: str, model: dict[str, Any], scale: float) -> Path:
    """The .ans of a refined copy. One that is there already is kept."""
    copy = folder / "solved" / f"{name}-{scale:g}.fem"
    if not copy.with_suffix(".ans").exists():
        copy.parent.mkdir(exist_ok=True)
        text = (folder / f"{name}.fem").read_text(encoding="latin-1")
        copy.write_text(refined(with_sources(text, model), scale), encoding="latin-1")
        copy.with_suffix(".lua").write_text(f'open("{copy.name}") mi_analyze(1)')
        command = [femmcli, "-q", f"--lua-script={copy.stem}.lua"]
        subprocess.run(command, cwd=copy.parent, capture_output=True, check=True)
    return copy.with_suffix(".ans")


def compared(program: str, answer: Path, accuracy: str) -> tuple[str, bool]:
    """The figures of one row, and whether they agree."""
    command = [program, "compare", str(answer), "--accuracy", accuracy, "--json"]
    found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    ours, theirs = found["torque_nm"], found["reference_torque_nm"]
    torque, *fluxes = (value["difference_percent"] for value in found["files"][0]["values"])
    flux = max(fluxes)
    row = f"{found['files'][0]['nodes']} | {theirs:.5g} | {ours:.5g} | {torque:.2f} | {flux:.2f}"
    return row, torque <= TORQUE_PERCENT and flux <= FLUX_PERCENT


def is_refused(program: str, file: Path, cause: str) -> bool:
    done = subprocess.run([program, "check", str(file)], capture_output=True, text=True, check=False)
    return done.returncode == 2 and cause in done.stderr


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds NAME.fem for each model of public.toml")
    parser.add_argument("--fluxgap", help="the program to check")
    arguments = parser.parse_args()
    program, femmcli = find_programs(arguments.fluxgap)
    models = tomllib.loads((HERE / "public.toml").read_text())
    missing = [name for name in models if not (arguments.folder / f"{name}.fem").exists()]
    if missing:
        sys.exit(f"{arguments.folder} lacks {', '.join(missing)}: public.toml says where each is published")

    agreement, convergence, agreeing, passed = AGREEMENT, CONVERGENCE, 0, True
    for name, model in models.items():
        if "refused" in model:
            as_expected = is_refused(program, arguments.folder / f"{name}.fem", model["refused"])
            row = f"| | | | | refused: {model['why']}"
        else:
            answer = solution(femmcli, arguments.folder, name, model, model["scale"])
            figures, agrees = compared(program, answer, "standard")
            row, as_expected = f"{figures} | {'yes' if agrees else 'no'}", agrees
            agreeing += agrees
        for scale in model.get("convergence", []):
            figures, _ = compared(program, solution(femmcli, arguments.folder, name, model, scale), "fine")
            convergence += f"| `{name}` | {figures} |\n"
        print(name, row, "" if as_expected else "UNEXPECTED", flush=True)
        agreement += f"| `{name}` | {model['machine']} | {row} |\n"
        passed = passed and as_expected

    page = HERE / "public.md"
    head = page.read_text().partition("## Agreement")[0]
    share = f"{agreeing} of {len(models)} models agree."
    page.write_text(f"{head}## Agreement\n\n{share}\n\n{agreement}\n## Convergence\n\n{convergence}")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
