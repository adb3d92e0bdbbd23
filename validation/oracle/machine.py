"""A machine file, and what follows from its winding."""

import tomllib
from dataclasses import dataclass
from itertools import pairwise
from math import gcd, lcm, radians, sqrt
from pathlib import Path

import numpy as np

from . import layout
from .layout import MM, Body
from .steel import Curve, Floats, Table


@dataclass(frozen=True)
class Machine:
    file: Table
    bodies: list[Body]
    """From the inside out."""

    @staticmethod
    def read(path: Path) -> "Machine":
        """Reads a file that `fluxgap check` accepts and that gives the winding's `layout`."""
        return Machine.describe(tomllib.loads(path.read_text(encoding="utf-8-sig")), path.parent)

    @staticmethod
    def describe(file: Table, folder: Path) -> "Machine":
        if "layout" not in file["winding"]:
            raise ValueError("the winding needs a `layout`: `fluxgap winding` prints one")
        bodies = [layout.stator(file, folder)]
        if "inner_rotor" in file:
            bodies.insert(0, layout.rotor(file, "inner_rotor", folder))
        if "outer_rotor" in file:
            bodies.append(layout.rotor(file, "outer_rotor", folder))
        return Machine(file, bodies)

    @property
    def slots(self) -> int:
        return int(self.file["stator"]["slots"])

    @property
    def pole_pairs(self) -> int:
        return int(self.file["poles"]) // 2

    @property
    def length(self) -> float:
        return float(self.file["length"]) * MM

    @property
    def turns(self) -> float:
        """Ampere-turns of a coil side for each ampere of phase current."""
        return float(self.file["winding"]["turns"] / self.file["winding"].get("parallel_paths", 1))

    @property
    def cogging_period_deg(self) -> float:
        return 360 / lcm(self.slots, 2 * self.pole_pairs)

    @property
    def regions(self) -> list[layout.Region]:
        layers = [layer for body in self.bodies for layer in body.layers]
        rings = [layer.content for layer in layers if isinstance(layer.content, layout.Region)]
        return rings + [wall.region for layer in layers for wall in layer.walls]

    @property
    def saturates(self) -> bool:
        return any(isinstance(region.material, Curve) for region in self.regions)

    def coil_sides(self) -> Floats:
        """The sign of each [phase, row, slot]."""
        rows = self.file["winding"]["layout"]
        signs = np.zeros((self.file["winding"]["phases"], len(rows), self.slots))
        for row, text in enumerate(rows):
            for slot, side in enumerate(text.split()):
                signs[ord(side[0]) - ord("A"), row, slot] = 1 if side[1] == "+" else -1
        return signs

    def phases_alike(self) -> bool:
        """Whether each phase is the first one turned, row by row."""
        sides = self.coil_sides()
        images = [sign * np.roll(sides[0], shift, axis=1) for shift in range(self.slots) for sign in (1, -1)]
        return all(any(np.array_equal(phase, image) for image in images) for phase in sides)

    def axes(self) -> Floats:
        """The electrical position at which each phase links the most magnet flux."""
        phasors = np.exp(2j * np.pi * self.pole_pairs * np.arange(self.slots) / self.slots)
        return np.asarray(np.angle(self.coil_sides().sum(axis=1) @ phasors) - np.pi / 2)

    def currents(self, position_deg: float, rms: float, angle_deg: float) -> Floats:
        """Sinusoidal phase currents, `angle_deg` from the q axis toward -d."""
        electrical = radians(self.pole_pairs * position_deg + angle_deg + 90)
        return np.asarray(sqrt(2) * rms * np.cos(electrical - self.axes()))

    def current_at_density(self, amperes_per_mm2: float) -> float:
        """The phase current of that density in the wound area, with slanted walls taken at their mean angle."""
        area = sum(
            (end.inner - wall.inner + end.outer - wall.outer) / 4 * (layer.outer**2 - layer.inner**2)
            for body in self.bodies
            for layer in body.layers
            for wall, end in pairwise(layer.walls)
            if wall.region.phase is not None
        )
        return amperes_per_mm2 * area / MM**2 / self.slots / len(self.file["winding"]["layout"]) / self.turns

    def symmetry(self) -> tuple[int, int]:
        """How often the smallest sector repeats, and the sign from one to the next."""
        sides, poles = self.coil_sides(), 2 * self.pole_pairs
        for copies in range(gcd(self.slots, poles), 1, -1):
            sign = -1 if poles // copies % 2 else 1
            divides = self.slots % copies == 0 and poles % copies == 0
            if divides and np.array_equal(np.roll(sides, self.slots // copies, axis=2), sign * sides):
                return copies, sign
        return 1, 1
