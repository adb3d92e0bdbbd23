"""A curved triangular mesh of the whole circle or of one sector, graded toward corners."""

from dataclasses import dataclass
from itertools import pairwise
from math import cos, pi, sin, tau

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

from .layout import Layer, Region
from .machine import Machine
from .steel import Floats

# Keeps flux out of a flux-tight bore while A there stays free.
SHIELD_PERMEABILITY = 1e-6


@dataclass(frozen=True)
class Resolution:
    order: int
    density: float
    """Divides every element size."""
    levels: int
    """Layers of geometric refinement at each corner."""
    symmetry: bool


@dataclass(frozen=True)
class Sector:
    start: float
    copies: int
    sign: int

    @property
    def span(self) -> float:
        return tau / self.copies


@dataclass(frozen=True)
class Gap:
    inner: float
    outer: float
    region: Region
    rotor_side: int
    """1 where the rotor is inside the gap, -1 where it is outside."""


class Grid:
    """The mesh at one rotor position, with the region of each of its domains."""

    def __init__(self, machine: Machine, position: float, resolution: Resolution) -> None:
        self.position = position
        self.gaps: list[Gap] = []
        layers: list[Layer] = []
        for body in machine.bodies:
            if layers:
                gap = Gap(layers[-1].outer, body.layers[0].inner, Region(), -1 if body.moves else 1)
                self.gaps.append(gap)
                layers.append(Layer(gap.inner, gap.outer, gap.region))
            layers += [layer.turned(position if body.moves else 0) for layer in body.layers]
        self.sector = _sector(machine, position) if resolution.symmetry else Sector(0, 1, 1)
        drawing = _Drawing(_surround(machine, layers, self.sector), self.gaps, self.sector, resolution.density)
        self.regions = list(drawing.domains)
        self.mesh = ng.Mesh(drawing.geometry.GenerateMesh(grading=0.55))
        if resolution.levels:
            self.mesh.RefineHP(resolution.levels, factor=0.2)
        self.mesh.Curve(min(resolution.order, 4))

    def space(self, order: int) -> ng.FESpace:
        odd = self.sector.sign < 0
        space = ng.H1(self.mesh, order=order, dirichlet="outer|bore" if odd else "outer")
        if self.sector.copies == 1:
            return space
        return ng.Periodic(space, phase=[-1.0] * self.mesh.ngmesh.GetNrIdentifications() if odd else None)

    def where(self, region: Region) -> ng.Region:
        return ng.Region(self.mesh, ng.VOL, ng.BitArray([other is region for other in self.regions]))


def clearest_tooth(slots: int, edges: Floats) -> tuple[float, float]:
    """The centre of the tooth that is farthest from all these angles, and how far that is."""
    teeth = (np.arange(slots) + 0.5) * tau / slots
    clearance = np.abs((teeth[:, None] - edges + pi) % tau - pi).min(axis=1)
    return float(teeth[clearance.argmax()]), float(clearance.max())


def _sector(machine: Machine, position: float) -> Sector:
    """Cuts along the centre of the tooth that is farthest from any edge on a rotor, so as to leave no sliver."""
    edges = np.array([w.inner for body in machine.bodies if body.moves for ring in body.layers for w in ring.walls])
    tooth, clearance = clearest_tooth(machine.slots, edges + position)
    copies, sign = machine.symmetry()
    if copies == 1 or clearance < 1e-3 * tau / machine.slots:
        return Sector(0, 1, 1)
    return Sector(tooth, copies, sign)


def _surround(machine: Machine, layers: list[Layer], sector: Sector) -> list[Layer]:
    """Adds what lies in the bore and around the machine."""
    open_air = machine.file.get("surroundings", "air") == "air"
    bore, rim = layers[0].inner, layers[-1].outer
    if open_air:
        # The field of two poles falls off the slowest.
        layers = [*layers, Layer(rim, rim * (12 if machine.pole_pairs > 1 else 100), Region())]
    if bore > 0 and (open_air or sector.sign > 0):
        layers = [Layer(0, bore, Region(1.0 if open_air else SHIELD_PERMEABILITY)), *layers]
    if layers[0].inner == 0 and sector.copies > 1:
        # The two sides of a sector may not share a point, so it stops just short of the axis.
        layers = [Layer(0.005 * layers[0].outer, layers[0].outer, layers[0].content), *layers[1:]]
    return layers


class _Drawing:
    """Layers as Netgen's arcs and lines. Circle k is the inner face of layer k."""

    def __init__(self, layers: list[Layer], gaps: list[Gap], sector: Sector, density: float) -> None:
        self.layers, self.sector, self.density = layers, sector, density
        self.radii = [layer.inner for layer in layers] + [layers[-1].outer]
        self.faces = {radius for gap in gaps for radius in (gap.inner, gap.outer)}
        self.gap = min(gap.outer - gap.inner for gap in gaps)
        self.geometry = SplineGeometry()
        self.points: dict[tuple[int, float], int] = {}
        self.domains: dict[Region, int] = {}
        for circle, radius in enumerate(self.radii):
            if radius > 0:
                self._circle(circle)
        for index in range(len(layers)):
            self._walls(index)
        for number in self.domains.values():
            self.geometry.SetMaterial(number, f"region{number}")

    def _unwound(self, angle: float) -> float:
        return (angle - self.sector.start + 1e-9) % tau - 1e-9

    def _point(self, circle: int, angle: float, *, corner: bool = False) -> int:
        key = (circle, round(self._unwound(angle) + 1e-9, 7))
        if key not in self.points:
            radius = self.radii[circle]
            size = {"maxh": self.gap / (2 if radius in self.faces else 1) / self.density, "hpref": 1} if corner else {}
            self.points[key] = self.geometry.AppendPoint(radius * cos(angle), radius * sin(angle), **size)
        return self.points[key]

    def _domain(self, region: Region) -> int:
        return self.domains.setdefault(region, len(self.domains) + 1)

    def _side(self, layer: int, angle: float, *, outer: bool) -> int:
        """The domain at a face of a layer; 0 beyond the first and the last."""
        return self._domain(self.layers[layer].region_at(angle, outer=outer)) if 0 <= layer < len(self.layers) else 0

    def _circle(self, circle: int) -> None:
        radius, start, span = self.radii[circle], self.sector.start, self.sector.span
        below = [wall.outer for layer in self.layers[:circle][-1:] for wall in layer.walls]
        above = [wall.inner for layer in self.layers[circle:][:1] for wall in layer.walls]
        corners = [start + angle for angle in sorted(map(self._unwound, below + above)) if angle < span]
        marks = list({self._point(circle, angle, corner=True): angle for angle in corners}.values())
        if self.sector.copies > 1 or not marks:
            marks.insert(0, start)
        name = "outer" if circle == len(self.layers) else "bore" if circle == 0 else "inner"
        for first, last in pairwise([*marks, marks[0] + span]):
            # A quadratic spline is an exact arc only well short of a half circle.
            for a, b in pairwise(np.linspace(first, last, int((last - first) / 0.6) + 2)):
                middle, reach = (a + b) / 2, radius / cos((b - a) / 2)
                control = self.geometry.AppendPoint(reach * cos(middle), reach * sin(middle))
                self.geometry.Append(
                    ["spline3", self._point(circle, a), control, self._point(circle, b)],
                    leftdomain=self._side(circle - 1, middle, outer=True),
                    rightdomain=self._side(circle, middle, outer=False),
                    bc=name,
                    maxh=(1.6 * self.gap if radius in self.faces else radius / (9 if circle else 2)) / self.density,
                )

    def _walls(self, index: int) -> None:
        def line(inner: float, outer: float, left: int, right: int, **more: int) -> int:
            ends = ["line", self._point(index, inner), self._point(index + 1, outer)]
            return int(self.geometry.Append(ends, leftdomain=left, rightdomain=right, bc="inner", **more))

        walls, start, end = self.layers[index].walls, self.sector.start, self.sector.start + self.sector.span
        for before, wall in zip(walls[-1:] + walls[:-1], walls, strict=True):
            if self._unwound(wall.inner) < self.sector.span:
                line(wall.inner, wall.outer, self._domain(wall.region), self._domain(before.region))
        if self.sector.copies > 1:
            first = line(start, start, self._side(index, start, outer=False), 0)
            line(end, end, 0, self._side(index, end, outer=False), copy=first)
