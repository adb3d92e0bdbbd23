"""The iron of a machine file: a permeability, or a B-H curve."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Table = dict[str, Any]

MU0 = 4e-7 * np.pi
# Stands for ideal iron: more would cost the factorisation its digits.
IDEAL_PERMEABILITY = 3e7


@dataclass(frozen=True, eq=False)
class Curve:
    """H in A/m against B in T, from the origin, with the stacking factor applied."""

    h: Floats
    b: Floats


def read_iron(body: Table, folder: Path) -> float | Curve:
    """The `material` of a stator or rotor table."""
    material, stacking = body["material"], body.get("stacking_factor", 1.0)
    if material == "ideal":
        return IDEAL_PERMEABILITY
    if isinstance(material, int | float):
        return min(float(stacking * material + 1 - stacking), IDEAL_PERMEABILITY)
    source = material if isinstance(material, dict) else {"file": material}
    h, b = _dense_table(source, folder) or _ask_fluxgap(source, folder)
    return Curve(h, stacking * b + (1 - stacking) * MU0 * h)


def _dense_table(source: Table, folder: Path) -> tuple[Floats, Floats] | None:
    """A CSV file of H and B so dense and long that neither interpolation nor extension matters."""
    if list(source) != ["file"]:
        return None
    try:
        h, b = np.loadtxt(folder / source["file"], delimiter=",", skiprows=1).T
    except (OSError, ValueError):
        return None
    return (h, b) if len(h) >= 100 and h[0] == 0 and h[-1] >= 1e6 and b[-1] < 20 else None


def _ask_fluxgap(source: Table, folder: Path) -> tuple[Floats, Floats]:
    """Any other steel is sampled from `fluxgap material`, so that both solvers are given the same curve."""
    binary = os.environ.get("FLUXGAP", "fluxgap")
    h = np.geomspace(0.1, 4e6, 600)
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in source.items() if key != "file"]
    file = folder / source["file"]
    name = str(file) if file.exists() else source["file"]
    command = [binary, "material", name, *flags, "--json", "--at-h=" + ",".join(map(str, h))]
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    except OSError as error:
        raise ValueError(f"reading the steel {name} needs fluxgap: put it on PATH or name it in FLUXGAP") from error
    if done.returncode:
        raise ValueError(done.stderr.strip())
    return np.r_[0, h], np.r_[0, json.loads(done.stdout)["b_t"]]
