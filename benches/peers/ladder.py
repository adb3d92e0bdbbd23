"""What the peers share: their command line, the reference points, and the climb through ever finer meshes."""

import argparse
import json
import shutil
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from math import dist, hypot, sqrt
from pathlib import Path
from typing import Any, NoReturn

ROOT = Path(__file__).parents[2]
ABSENT = 3

Point = dict[str, Any]
"""An operating point and its results, with the keys of validation/reference."""


@dataclass(frozen=True)
class Rung:
    label: str
    unknowns: int
    seconds: float
    """CPU time for one position."""
    errors: dict[str, float]


@dataclass(frozen=True)
class Case:
    binary: str
    machine: Path
    points: list[Point]
    every_rung: bool

    @staticmethod
    def from_command_line(module: str, description: str | None) -> "Case":
        folders = [ROOT / "validation" / name for name in ("reference", "drawn")]
        files = {file.stem: file for folder in folders for file in folder.glob("*.json")}
        parser = argparse.ArgumentParser(prog=f"python3 -m benches.peers.{module}", description=description)
        parser.add_argument("name", choices=sorted(files), metavar="NAME")
        parser.add_argument("binary", metavar="FLUXGAP", help="the path of the fluxgap binary")
        parser.add_argument("--all", action="store_true", help="go on to the finest mesh")
        arguments = parser.parse_args()
        reference = json.loads(files[arguments.name].read_text())
        binary = str(Path(shutil.which(arguments.binary) or arguments.binary).absolute())
        return Case(binary, ROOT / "machines" / reference["machine"], reference["points"], arguments.all)

    @property
    def loaded(self) -> list[Point]:
        return [point for point in self.points if point["current_rms_a"]]

    @property
    def timed(self) -> Point:
        """Four times the rated current, with 30 degrees of advance."""
        return self.loaded[1]

    def load_errors(self, found: list[Point]) -> dict[str, float]:
        """The largest errors at the `loaded` points, as docs/accuracy.md defines them."""
        pairs, rated = list(zip(self.loaded, found, strict=True)), abs(self.loaded[0]["torque_nm"])
        linkages = [(true["flux_linkage_wb"], got["flux_linkage_wb"]) for true, got in pairs]
        return {
            "torque": max(_miss(true, got) / max(abs(true["torque_nm"]), rated) for true, got in pairs),
            "flux": max(
                abs(a - b) / max(map(abs, true)) for true, got in linkages for a, b in zip(true, got, strict=True)
            ),
        }

    def all_errors(self, found: list[Point]) -> dict[str, float]:
        """The same for all `points`, with cogging, gap field and force."""
        pairs = list(zip(self.points, found, strict=True))
        idle = [(true, got) for true, got in pairs if not true["current_rms_a"]]
        cogging = max(0.005 * abs(self.loaded[0]["torque_nm"]), *(abs(true["torque_nm"]) for true, _ in idle))
        gaps = [gaps for true, got in pairs for gaps in zip(true["gaps"], got["gaps"], strict=True)]
        return self.load_errors([got for true, got in pairs if true["current_rms_a"]]) | {
            "cogging": max(_miss(true, got) for true, got in idle) / cogging,
            "field": max(
                dist(a["br_t"] + a["bt_t"], b["br_t"] + b["bt_t"]) / sqrt(360) / max(map(abs, a["br_t"]))
                for a, b in gaps
            ),
            "force": max(dist(a["force_n"], b["force_n"]) / max(20, hypot(*a["force_n"])) for a, b in pairs),
        }

    def climb(self, rungs: Iterable[Rung], limits: dict[str, float]) -> None:
        """Prints the rungs as JSON, up to the first that is within the limits."""
        climbed = []
        for rung in rungs:
            adequate = all(rung.errors[measure] <= limit for measure, limit in limits.items())
            errors = {f"{measure}_error": error for measure, error in rung.errors.items()}
            row = {"label": rung.label, "unknowns": rung.unknowns, "seconds": rung.seconds, "adequate": adequate}
            climbed.append(row | errors)
            if adequate and not self.every_rung:
                break
        print("[\n" + ",\n".join(json.dumps(rung, allow_nan=False) for rung in climbed) + "\n]")


def _miss(true: Point, found: Point) -> float:
    return float(abs(true["torque_nm"] - found["torque_nm"]))


def leave(message: str, status: int) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(status)
