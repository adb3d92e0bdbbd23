"""Writes the data-sheet figures of the papers' machines and of saturated ones, as in validation/oracle/values."""

import argparse
import json
import sys
import tomllib
from dataclasses import asdict, dataclass, field
from functools import reduce
from math import sqrt
from operator import getitem
from pathlib import Path

import ngsolve as ng

from . import waveforms
from .machine import Machine
from .steel import Table

MACHINES = Path(__file__).parents[2] / "machines"


@dataclass(frozen=True)
class Study:
    machine: str
    cogging_steps: int
    """In half a cogging period."""
    steps: int = 0
    """In 60 electrical degrees; 0 asks for cogging alone."""
    amperes_per_mm2: float = 5.0
    """Rms, over the wound area."""
    current_angle_deg: float = 0.0
    circle_mm: float | None = None
    changes: dict[str, float] = field(default_factory=dict)


UNSEGMENTED = {"inner_rotor.magnets.segments": 1, "inner_rotor.magnets.segment_gap": 0.0}
STUDIES = {
    "servo-12s10p": Study("servo-12s10p", 5, 12, 15, 20),
    "inset-36s6p": Study("inset-36s6p", 10, 25, 10, 30),
    "outrunner-12s14p": Study("outrunner-12s14p", 4, 10, 20),
    "lubin-24s4p": Study("lubin-24s4p", 8, 21),
    **{f"lubin-24s4p-slot-{a}": Study("lubin-24s4p", 10, changes={"stator.slot.angle": a}) for a in (3, 4.5)},
    "lubin-15s4p": Study("lubin-15s4p", 4, 21),
    # The density that gives the printed mean torque.
    "jing-12s8p": Study("jing-12s8p", 12, 24, 27.896, circle_mm=18.99),
    "vahaj-9s8p": Study("vahaj-9s8p", 4, 16, 5 / sqrt(2)),
    "vahaj-9s8p-stacked": Study("vahaj-9s8p-stacked", 4, 16, 5 / sqrt(2)),
    "jabbari-18s4p": Study("jabbari-18s4p", 8, 40, 1),
    "jabbari-18s6p": Study("jabbari-18s6p", 12, 24, 1),
    "jabbari-18s4p-unsegmented": Study("jabbari-18s4p", 8, changes=UNSEGMENTED),
    "jabbari-18s6p-unsegmented": Study("jabbari-18s6p", 12, changes=UNSEGMENTED),
    "ladghem-12s4p-mu1000": Study("ladghem-12s4p-mu1000", 24, 40, 10, circle_mm=72.15),
    "ladghem-12s4p-mu2": Study("ladghem-12s4p-mu2", 16, 30, 10, circle_mm=72.15),
}


def run(study: Study) -> Table:
    file = tomllib.loads((MACHINES / f"{study.machine}.toml").read_text())
    for key, value in study.changes.items():
        *tables, last = key.split(".")
        reduce(getitem, tables, file)[last] = value
    machine = Machine.describe(file, MACHINES)
    result: Table = {
        "machine": f"{study.machine}.toml",
        "set": [f"{key}={value}" for key, value in study.changes.items()],
    }
    figures, waves = waveforms.cogging(machine, study.cogging_steps)
    if study.steps:
        current = float(f"{machine.current_at_density(study.amperes_per_mm2):.6g}")
        drive = waveforms.Drive(current, study.current_angle_deg, speed_rpm=1500)
        more_figures, more_waves = waveforms.rotation(machine, drive, study.steps)
        result, figures, waves = result | asdict(drive), figures | more_figures, waves | more_waves
    result |= {"figures": figures, "waveforms": waves}
    return result | ({"circle": waveforms.circle(machine, study.circle_mm)} if study.circle_mm else {})


def _text(value: object, indent: str = "") -> str:
    """JSON with six digits, a key a line and each list on one line."""
    if not isinstance(value, dict):
        return json.dumps(
            json.loads(json.dumps(value, allow_nan=False), parse_float=lambda v: float(f"{float(v):.6g}"))
        )
    lines = [f"{indent}  {json.dumps(key)}: {_text(item, indent + '  ')}" for key, item in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m validation.oracle.sheets", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"default: all of {', '.join(STUDIES)}")
    parser.add_argument("--out", type=Path, required=True, help="the folder for NAME.json")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(STUDIES):
        parser.error(f"no such study: {', '.join(sorted(unknown))}; --help lists them")
    ng.SetNumThreads(1)
    arguments.out.mkdir(parents=True, exist_ok=True)
    for name in arguments.names or STUDIES:
        (arguments.out / f"{name}.json").write_text(_text(run(STUDIES[name])) + "\n")
        print(f"wrote {name}.json", file=sys.stderr)


if __name__ == "__main__":
    main()
