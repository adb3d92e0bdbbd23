"""Runs the fluxgap binary, and reads the finite-element values that it is held against."""

import csv
import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]

Array = NDArray[np.float64]
Curve = tuple[Array, Array]


@cache
def binary() -> str:
    """The one named in FLUXGAP, or else a release build of this repository."""
    if named := os.environ.get("FLUXGAP"):
        return named
    command = ["cargo", "build", "--release", "--bin", "fluxgap", "--message-format=json-render-diagnostics"]
    built = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True)
    return next(str(path) for line in built.stdout.splitlines() if (path := json.loads(line).get("executable")))


def run(command: str, machine: str, *flags: str) -> dict[str, Any]:
    """The JSON of a command on a file in machines/."""
    arguments = [binary(), command, str(ROOT / "machines" / f"{machine}.toml"), "--json", *flags]
    done = subprocess.run(arguments, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(arguments)}\n{done.stderr}")
    result: dict[str, Any] = json.loads(done.stdout)
    return result


@dataclass
class Case:
    """A data sheet beside the finite-element one for the same machine and operating point."""

    machine: str
    flags: list[str]
    figures: dict[str, Any]
    tables: dict[str, dict[str, Array]]
    oracle: dict[str, Any]

    def curve(self, table: str, column: str) -> Curve:
        """A column of one of the data sheet's CSV files, against the first."""
        return next(iter(self.tables[table].values())), self.tables[table][column]

    def fe_curve(self, name: str) -> Curve:
        wave = self.oracle["waveforms"][name]
        return np.linspace(0, wave["period_deg"], len(wave["values"]), endpoint=False), np.array(wave["values"])

    def fe_circle(self, key: str) -> Curve:
        return np.arange(360.0), np.array(self.oracle["circle"][key])

    def fe(self, key: str) -> float:
        return float(self.oracle["figures"][key])

    def both(self, key: str) -> tuple[float, float]:
        return self.figures[key], self.fe(key)

    def static_torque(self) -> Curve:
        """With the currents held as they are at position 0, over an electrical period."""
        currents = ",".join(map(str, run("solve", self.machine, *self.flags)["phase_currents_a"]))
        period = self.oracle["waveforms"]["static_torque_nm"]["period_deg"]
        turned = run("rotate", self.machine, f"--phase-currents={currents}", f"--to={period}", "--steps=360")
        return np.array(turned["position_deg"]), np.array(turned["torque_nm"])


def data_sheet(machine: str, *flags: str) -> tuple[dict[str, Any], dict[str, dict[str, Array]]]:
    """The figures of `analyse`, and the columns of its CSV files."""
    with tempfile.TemporaryDirectory() as folder:
        figures = run("analyse", machine, f"--out={folder}", *flags)
        files = [file for file in Path(folder).glob("*.csv") if file.stem not in ("sheet", "pressure")]
        rows = {file.stem: list(csv.reader(file.read_text().splitlines())) for file in files}
    return figures, {name: dict(zip(r[0], np.array(r[1:], dtype=float).T, strict=True)) for name, r in rows.items()}


def case(name: str) -> Case:
    """The case that validation/oracle/values/NAME.json describes."""
    oracle = json.loads((ROOT / "validation" / "oracle" / "values" / f"{name}.json").read_text())
    flags = [f"--set={change}" for change in oracle["set"]]
    flags += [f"--current={oracle.get('current_rms_a', 0)}", f"--current-angle={oracle.get('current_angle_deg', 0)}"]
    machine = Path(oracle["machine"]).stem
    return Case(machine, flags, *data_sheet(machine, *flags, "--speed=1500"), oracle)


def reference_points(machine: str) -> list[dict[str, Any]]:
    """Three without current, one at rated current, one at four times that, and one without magnets."""
    return list(json.loads((ROOT / "validation" / "reference" / f"{machine}.json").read_text())["points"])


def flags_of(point: dict[str, Any]) -> list[str]:
    flags = [f"--position={point['position_deg']}", f"--current={point['current_rms_a']}"]
    return [*flags, f"--current-angle={point['current_angle_deg']}", *([] if point["magnets"] else ["--no-magnets"])]


def field(machine: str, *flags: str) -> dict[str, Curve]:
    """A, Br and Bt around a circle: that in the middle of the first gap, unless the flags give a radius."""
    values = run("field", machine, "--points=1440", *flags)
    return {key: (np.array(values["angle_deg"]), np.array(values[key])) for key in ("a_wb_per_m", "br_t", "bt_t")}


def gap_difference(ours: dict[str, Any], theirs: dict[str, Any]) -> float:
    """The rms difference of Br and Bt in the first gap, in per cent of the peak of Br."""
    first, second = (np.array([point["gaps"][0][key] for key in ("br_t", "bt_t")]) for point in (ours, theirs))
    return float(100 * np.sqrt(((first - second) ** 2).sum(axis=0).mean()) / np.abs(second[0]).max())


def spectrum(curve: Curve, count: int) -> Curve:
    """The first amplitudes of one period at even steps, without its end."""
    amplitudes = 2 * np.abs(np.fft.rfft(curve[1]))[1 : count + 1] / len(curve[1])
    return np.arange(1.0, len(amplitudes) + 1), amplitudes
