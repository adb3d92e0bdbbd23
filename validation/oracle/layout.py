"""A machine as concentric layers of regions, in metres and radians."""

from dataclasses import dataclass
from itertools import pairwise
from math import asin, pi, radians, tau
from pathlib import Path

import numpy as np

from .steel import Curve, Table, read_iron

MM = 1e-3


@dataclass(frozen=True, eq=False)
class Region:
    """A piece of one material. Two regions are the same only if they are one object."""

    material: float | Curve = 1.0
    """A relative permeability, or a steel."""
    phase: int | None = None
    """The phase of a coil side."""
    sign: int = 0
    """The direction of a coil side's current, or a magnet's polarity."""
    remanence: float = 0.0
    direction: float | None = None
    """The angle of a parallel magnetisation in the rotor's frame; None is radial."""


@dataclass(frozen=True)
class Wall:
    """A straight line across a layer, by the angles of its ends, and the region counter-clockwise of it."""

    inner: float
    outer: float
    region: Region


@dataclass(frozen=True)
class Layer:
    """A ring: one region, or several between walls that are listed counter-clockwise."""

    inner: float
    outer: float
    content: Region | list[Wall]

    @property
    def walls(self) -> list[Wall]:
        return [] if isinstance(self.content, Region) else self.content

    def turned(self, angle: float) -> "Layer":
        walls = [Wall(wall.inner + angle, wall.outer + angle, wall.region) for wall in self.walls]
        return Layer(self.inner, self.outer, walls or self.content)

    def region_at(self, angle: float, *, outer: bool) -> Region:
        """The region that touches the outer or the inner face at an angle."""
        if isinstance(self.content, Region):
            return self.content
        return min(self.content, key=lambda wall: (angle - (wall.outer if outer else wall.inner)) % tau).region


@dataclass(frozen=True)
class Body:
    """The stator or a rotor, with its layers from the inside out."""

    moves: bool
    layers: list[Layer]


def stator(file: Table, folder: Path) -> Body:
    table, slot, winding = file["stator"], file["stator"]["slot"], file["winding"]
    pitch, iron = tau / table["slots"], Region(read_iron(table, folder))
    way = 1 if "inner_rotor" in file else -1
    bore, back = (table["inner_radius"] * MM, table["outer_radius"] * MM)[::way]

    def flank(radius: float) -> float:
        if "angle" in slot:
            return radians(slot["angle"]) / 2
        if "width" in slot:
            return asin(slot["width"] * MM / 2 / radius)
        return float(pitch / 2 - asin(slot["tooth_width"] * MM / 2 / radius))

    def lip(radius: float) -> float:
        if "opening_angle" in slot:
            return radians(slot["opening_angle"]) / 2
        return asin(slot["opening_width"] * MM / 2 / radius)

    def slotted(near: tuple[float, float], far: tuple[float, float], rows: list[list[Region]]) -> Layer:
        """A layer between two (radius, half-angle of the slot); `rows` lie side by side in each slot."""
        (inner, a), (outer, b) = sorted([near, far])
        walls = []
        for index, regions in enumerate(zip(*rows, strict=True)):
            for share, region in zip(np.linspace(-1, 1, len(rows) + 1), [*regions, iron], strict=True):
                walls.append(Wall(index * pitch + share * a, index * pitch + share * b, region))
        return Layer(inner, outer, walls)

    neck = bore + way * slot.get("opening_depth", 0) * MM
    top = neck + way * slot.get("taper_depth", 0) * MM
    bottom = top + way * slot["depth"] * MM if "depth" in slot else back
    air = [[Region()] * table["slots"]]
    coils = [
        [Region(phase=ord(side[0]) - ord("A"), sign=1 if side[1] == "+" else -1) for side in row.split()]
        for row in winding["layout"]
    ]
    layers = []
    if neck != bore:
        layers.append(slotted((bore, lip(bore)), (neck, lip(neck)), air))
    if top != neck:
        layers.append(slotted((neck, lip(neck)), (top, flank(top)), air))
    if len(coils) == 2 and winding.get("arrangement") == "stacked":
        radii = np.linspace(top, bottom, 20001)
        area = np.cumsum([0, *(a + b for a, b in pairwise(flank(r) * r for r in radii))])
        middle = float(np.interp(0.5, area / area[-1], radii))
        layers.append(slotted((top, flank(top)), (middle, flank(middle)), coils[:1]))
        layers.append(slotted((middle, flank(middle)), (bottom, flank(bottom)), coils[1:]))
    else:
        layers.append(slotted((top, flank(top)), (bottom, flank(bottom)), coils))
    if bottom != back:
        layers.append(Layer(min(bottom, back), max(bottom, back), iron))
    return Body(False, layers[::way])


def rotor(file: Table, key: str, folder: Path) -> Body:
    table, way = file[key], 1 if key == "outer_rotor" else -1
    face, back = (table["inner_radius"] * MM, table["outer_radius"] * MM)[::way]
    seat = face + way * table["magnets"]["thickness"] * MM
    iron = Region(read_iron(table, folder))
    starts = _magnet_ring(table["magnets"], file["poles"], way, iron)
    layers = [Layer(min(face, seat), max(face, seat), [Wall(angle, angle, region) for angle, region in starts])]
    if abs(back - seat) > 1e-9 * face:
        layers.append(Layer(min(seat, back), max(seat, back), iron))
    return Body(True, layers[::way])


def _magnet_ring(magnets: Table, poles: int, way: int, iron: Region) -> list[tuple[float, Region]]:
    """The angle at which each region of the magnet layer starts."""
    pitch, segments = 2 * pi / poles, magnets.get("segments", 1)
    reference = magnets.get("reference_temperature", 20)
    warming = magnets.get("temperature", reference) - reference
    remanence = magnets["remanence"] * (1 + warming * magnets.get("remanence_coefficient", -0.12) / 100)

    def magnet(sign: int, direction: float | None) -> Region:
        return Region(magnets["permeability"], sign=sign, remanence=remanence, direction=direction)

    if magnets["magnetisation"] == "halbach":
        centres = [piece * pitch / segments for piece in range(poles * segments)]
        return [(centre - pitch / segments / 2, magnet(1, (1 + way * poles / 2) * centre)) for centre in centres]
    span = radians(magnets["angle"]) if "angle" in magnets else magnets.get("arc", 1.0) * pitch
    recess = magnets.get("recess_arc", span / pitch) * pitch
    spacing = radians(magnets.get("segment_gap", 0))
    width = (span - (segments - 1) * spacing) / segments
    air = Region()
    filler = iron if magnets["mounting"] == "inset" else air
    starts = []
    for pole in range(poles):
        centre = pole * pitch
        starts.append((centre - recess / 2, air))
        for piece in range(segments):
            start = centre - span / 2 + piece * (width + spacing)
            direction = start + width / 2 if magnets["magnetisation"] == "parallel" else None
            starts.append((start, magnet((-1) ** pole, direction)))
            starts.append((start + width, filler if piece < segments - 1 else air))
        starts.append((centre + recess / 2, filler))
    ends = [angle for angle, _ in starts[1:]] + [starts[0][0] + tau]
    return [(angle, region) for (angle, region), end in zip(starts, ends, strict=True) if end - angle > 1e-9]
