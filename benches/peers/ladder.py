"""What the peers share: their command line, the reference point, and the climb through ever finer meshes."""

import argparse
import json
import shutil
import sys
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).parents[2]
ABSENT = 3


@dataclass(frozen=True)
class Rung:
    label: str
    unknowns: int
    seconds: float
    """CPU time for one position."""
    torque_error: float
    flux_error: float


@dataclass(frozen=True)
class Case:
    """A machine at four times its rated current and 30 degrees of advance."""

    binary: str
    machine: Path
    position_deg: float
    current_rms_a: float
    current_angle_deg: float
    torque_nm: float
    flux_linkage_wb: list[float]
    rated_torque_nm: float
    every_rung: bool

    @staticmethod
    def from_command_line(module: str, description: str | None) -> "Case":
        folder = ROOT / "validation" / "reference"
        parser = argparse.ArgumentParser(prog=f"python3 -m benches.peers.{module}", description=description)
        parser.add_argument("name", choices=sorted(file.stem for file in folder.glob("*.json")), metavar="NAME")
        parser.add_argument("binary", metavar="FLUXGAP", help="the path of the fluxgap binary")
        parser.add_argument("--all", action="store_true", help="go on to the finest mesh")
        arguments = parser.parse_args()
        reference = json.loads((folder / f"{arguments.name}.json").read_text())
        rated, point = [point for point in reference["points"] if point["current_rms_a"]][:2]
        keys = ("position_deg", "current_rms_a", "current_angle_deg", "torque_nm", "flux_linkage_wb")
        return Case(
            binary=str(Path(shutil.which(arguments.binary) or arguments.binary).absolute()),
            machine=ROOT / "machines" / reference["machine"],
            rated_torque_nm=abs(rated["torque_nm"]),
            every_rung=arguments.all,
            **{key: point[key] for key in keys},
        )

    def errors(self, torque: float, flux_linkages: Iterable[float]) -> tuple[float, float]:
        """As shares of the torque and of the largest flux linkage."""
        miss = max(abs(found - true) for found, true in zip(flux_linkages, self.flux_linkage_wb, strict=True))
        torque_error = abs(torque - self.torque_nm) / max(abs(self.torque_nm), self.rated_torque_nm)
        return torque_error, miss / max(map(abs, self.flux_linkage_wb))

    def climb(self, rungs: Iterable[Rung], torque_limit: float, flux_limit: float) -> None:
        """Prints the rungs as JSON, up to the one after the first that is adequate."""
        climbed, adequate = [], False
        for rung in rungs:
            climbed.append(asdict(rung))
            if adequate and not self.every_rung:
                break
            adequate = rung.torque_error <= torque_limit and rung.flux_error <= flux_limit
        print("[\n" + ",\n".join(json.dumps(rung, allow_nan=False) for rung in climbed) + "\n]")


def leave(message: str, status: int) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(status)
