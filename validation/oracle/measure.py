"""What a solution shows: stress in its air gaps, and the field on a circle."""

import ngsolve as ng
import numpy as np

from .problem import ALONG, OUTWARD, RADIUS, Problem
from .steel import MU0, Floats


def _flux_density(problem: Problem) -> tuple[ng.CF, ng.CF]:
    gradient = ng.grad(problem.potential)
    return gradient * ALONG, -gradient * OUTWARD


def torque_and_force(problem: Problem) -> tuple[float, Floats]:
    """On the rotors, from Maxwell's stress averaged over each gap with a weight that vanishes at both faces."""
    grid, total = problem.grid, np.zeros(3)
    br, bt = _flux_density(problem)
    traction = (br * br - bt * bt) / 2 * OUTWARD + br * bt * ALONG
    for gap in grid.gaps:
        weight = 6 * (RADIUS - gap.inner) * (gap.outer - RADIUS) / (gap.outer - gap.inner) ** 3
        stress = (gap.rotor_side * weight * ng.CF((RADIUS * br * bt, traction))).Compile()
        total += np.array(
            ng.Integrate(stress, grid.mesh, definedon=grid.where(gap.region), order=2 * problem.order + 4)
        )
    total *= problem.machine.length * grid.sector.copies / MU0
    return float(total[0]), total[1:] if grid.sector.copies == 1 else np.zeros(2)


def circle(problem: Problem, radius: float) -> tuple[Floats, Floats, Floats]:
    """A, Br and Bt at 0, 1 ... 359 degrees."""
    sector = problem.grid.sector
    copy, angle = np.divmod(np.radians(np.arange(360)) - sector.start, sector.span)
    angle = sector.start + np.clip(angle, 1e-9, sector.span - 1e-9)
    points = problem.grid.mesh(radius * np.cos(angle), radius * np.sin(angle))
    fields = (problem.potential, *_flux_density(problem))
    potential, br, bt = (field(points).ravel() * float(sector.sign) ** copy for field in fields)
    return potential, br, bt
