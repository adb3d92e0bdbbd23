"""NGSolve's mesh for a machine in open air whose two bodies are both drawn, with one iron each."""

import tomllib
from cmath import rect
from collections.abc import Iterator
from dataclasses import dataclass
from math import degrees, radians, tan, tau
from pathlib import Path
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import occ

from validation.oracle.layout import MM, Body, Layer, Region
from validation.oracle.machine import Machine
from validation.oracle.mesh import Gap, Grid, Resolution, Sector, clearest_tooth
from validation.oracle.steel import Table, read_iron

Shape = Any
TABLES = ("inner_rotor", "stator")
# In metres: points that are nearer than this are the same.
SAME = 1e-7


@dataclass(frozen=True)
class Outline:
    corners: list[complex]
    sweeps: list[float]
    """The angle of the arc from each corner to the next."""
    region: Region

    def face(self) -> Shape:
        """Counter-clockwise, whichever way it was drawn."""
        sides = list(zip(self.corners, self.corners[1:] + self.corners[:1], self.sweeps, strict=True))
        if sum((start.conjugate() * end).imag for start, end, _ in sides) < 0:
            sides = [(end, start, -sweep) for start, end, sweep in reversed(sides)]
        return _face(sides)


def read(path: Path) -> Machine:
    """The machine with plain rings for its bodies. `DrawnGrid` paints their regions."""
    file = tomllib.loads(path.read_text(encoding="utf-8"))

    def body(key: str) -> Body:
        table = file[key]
        iron = Region(read_iron(table, path.parent))
        return Body(key != "stator", [Layer(table["inner_radius"] * MM, table["outer_radius"] * MM, iron)])

    return Machine(file, [body(key) for key in TABLES])


class DrawnGrid(Grid):
    """Only the middle half of the gap is sheared. Netgen needs the rest as one piece with the air in each body."""

    def __init__(self, machine: Machine, position: float, resolution: Resolution) -> None:
        air, (rotor, stator) = Region(), (body.layers[0] for body in machine.bodies)
        outlines = [list(_outlines(machine.file, key, position, air)) for key in TABLES]
        skin = (stator.inner - rotor.outer) / 4
        gap = Gap(rotor.outer + skin, stator.inner - skin, Region(), 1)
        self.position, self.gaps, self.sector = position, [gap], _sector(machine, outlines[0])

        pieces = [(self._ring(gap.inner, gap.outer), gap.region)]
        pieces += [(self._ring(0.005 * rotor.inner, rotor.inner), air)]
        pieces += [(self._ring(stator.outer, 12 * stator.outer), air)]
        pieces += self._painted(rotor, outlines[0], self._ring(rotor.outer, gap.inner), air)
        pieces += self._painted(stator, outlines[1], self._ring(gap.outer, stator.inner), air)
        for index, (shape, _) in enumerate(pieces):
            shape.faces.name = str(index)
        whole = occ.Glue([face for shape, _ in pieces for face in shape.faces])
        self._join_sides(whole, 12 * stator.outer)
        corners = [corner for body in outlines for outline in body for corner in outline.corners]
        _set_sizes(whole, corners, gap, resolution.density)

        self.mesh = ng.Mesh(occ.OCCGeometry(whole, dim=2).GenerateMesh(grading=0.55))
        self.mesh.Curve(min(resolution.order, 4))
        self.regions = [pieces[int(name)][1] for name in self.mesh.GetMaterials()]

    def _ring(self, inner: float, outer: float) -> Shape:
        start, span = self.sector.start, self.sector.span
        corners = [rect(outer, start), rect(outer, start + span), rect(inner, start + span), rect(inner, start)]
        return _face(list(zip(corners, corners[1:] + corners[:1], [span, 0, -span, 0], strict=True)))

    def _painted(self, body: Layer, outlines: list[Outline], skin: Shape, air: Region) -> list[tuple[Shape, Region]]:
        """What is drawn last shows, so each outline takes what the later ones have left."""
        left, airs, pieces = self._ring(body.inner, body.outer), [skin], []
        for outline in reversed(outlines):
            face = outline.face()
            piece = left * face
            if not piece.faces:
                continue
            left -= face
            if outline.region is air:
                airs += list(piece.faces)
            else:
                pieces.append((piece, outline.region))
        return [*pieces, (left, body.region_at(0, outer=True)), (occ.Fuse(airs).UnifySameDomain(), air)]

    def _join_sides(self, whole: Shape, rim: float) -> None:
        def on_ray(angle: float) -> list[Shape]:
            def is_on(point: Shape) -> bool:
                return abs(_place(point) - rect(abs(_place(point)), angle)) < SAME

            edges = [edge for edge in whole.edges if is_on(edge.start) and is_on(edge.end) and is_on(edge.center)]
            return sorted(edges, key=lambda edge: abs(_place(edge.center)))

        turn = occ.Rotation(occ.Axis((0, 0, 0), occ.Z), degrees(self.sector.span))
        for first, last in zip(on_ray(self.sector.start), on_ray(self.sector.start + self.sector.span), strict=True):
            first.Identify(last, "sides", occ.IdentificationType.PERIODIC, turn)
        for edge in whole.edges:
            if _lies_on_circle(edge, rim):
                edge.name = "outer"


def _outlines(file: Table, key: str, position: float, air: Region) -> Iterator[Outline]:
    """Of the whole circle, in the order of painting."""
    body, is_stator = file[key], key == "stator"
    count = body["slots"] if is_stator else file["poles"]
    for drawn in body["regions"]:
        for copy in range(count):
            turn = tau * copy / count + (0 if is_stator else position)
            for hand in (1, -1) if drawn.get("mirror") else (1,):
                corners = [complex(x, hand * y) * rect(MM, turn) for x, y, *_ in drawn["outline"]]
                sweeps = [hand * radians(sum(corner[2:])) for corner in drawn["outline"]]
                if drawn["fill"] == "coil":
                    side = file["winding"]["layout"][drawn.get("layer", 1) - 1].split()[copy]
                    region = Region(phase=ord(side[0]) - ord("A"), sign=1 if side[1] == "+" else -1)
                elif drawn["fill"] == "magnet":
                    magnets, direction = body["magnets"], hand * radians(drawn["direction"]) + turn - position
                    region = Region(magnets["permeability"], None, (-1) ** copy, magnets["remanence"], direction)
                else:
                    region = air
                yield Outline(corners, sweeps, region)


def _sector(machine: Machine, rotor: list[Outline]) -> Sector:
    """Cuts along the centre of the tooth that is farthest from any corner on the rotor."""
    corners = np.angle([corner for outline in rotor for corner in outline.corners])
    tooth, _ = clearest_tooth(machine.slots, corners)
    return Sector(tooth, *machine.symmetry())


def _set_sizes(whole: Shape, corners: list[complex], gap: Gap, density: float) -> None:
    """Those of a polar machine's mesh: along the gap, at corners beside it, and at other corners."""
    length, middle = 2 * (gap.outer - gap.inner), (gap.inner + gap.outer) / 2
    for edge in whole.edges:
        if _lies_on_circle(edge, gap.inner) or _lies_on_circle(edge, gap.outer):
            edge.maxh = 1.6 * length / density
    for vertex in whole.vertices:
        place = _place(vertex.p)
        is_beside_gap = abs(abs(place) - middle) < length / 2 + SAME
        if is_beside_gap or min(abs(place - corner) for corner in corners) < SAME:
            vertex.maxh = length / (2 if is_beside_gap else 1) / density


def _face(sides: list[tuple[complex, complex, float]]) -> Shape:
    return occ.Face(occ.Wire([_side(*side) for side in sides]))


def _side(start: complex, end: complex, sweep: float) -> Shape:
    middle = (start + end) / 2 + (start - end) * 0.5j * tan(sweep / 4)
    first, through, last = (occ.Pnt(point.real, point.imag, 0) for point in (start, middle, end))
    return occ.ArcOfCircle(first, through, last) if sweep else occ.Segment(first, last)


def _place(point: Shape) -> complex:
    return complex(point.x, point.y)


def _lies_on_circle(edge: Shape, radius: float) -> bool:
    return all(abs(abs(_place(end)) - radius) < SAME for end in (edge.start, edge.end))
