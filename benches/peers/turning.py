"""A rotation in NGSolve on one mesh."""

from math import radians
from time import process_time

import ngsolve as ng
import numpy as np

from validation.oracle import points
from validation.oracle.machine import Machine
from validation.oracle.mesh import Grid, Resolution
from validation.oracle.problem import Problem, entries
from validation.oracle.steel import MU0

from . import drawn
from .ladder import Case, Rung

STEP_DEG = 0.5
# Newton's method applies the step that passes this test, which leaves far less than the mesh's own error.
TOLERANCE = 1e-4
# NGSolve searches a spline's knots one by one, so the B-H curve gets no more than it needs.
KNOTS = 48
REPEATS = 3


class Turning(Problem):
    """Turns the rotor by shearing the gap's elements, so that the matrices keep their pattern and ordering."""

    def __init__(self, machine: Machine, grid: Grid, order: int) -> None:
        super().__init__(machine, grid, order, extra_quadrature=0, knots=KNOTS)
        self._shears = [self.shear(1), self.shear(2)]
        self._gap_entries = entries(self._shears[0], self.linear)
        self._unturned = self.linear.AsVector().FV().NumPy()[self._gap_entries]
        self._angle = 0.0

    def turn(self, angle: float) -> None:
        """To an angle from the position of the mesh."""
        first, second = (shear.AsVector().FV().NumPy() for shear in self._shears)
        self.linear.AsVector().FV().NumPy()[self._gap_entries] = self._unturned + angle * first + angle**2 * second
        self._angle = angle

    def torque(self) -> float:
        """By virtual work, which in an unsheared gap is Arkkio's integral."""
        potential = self.potential.vec
        first, second = (float(ng.InnerProduct(potential, (shear * potential).Evaluate())) for shear in self._shears)
        return -(first / 2 + self._angle * second) * self.machine.length * self.grid.sector.copies / MU0


def rung(case: Case, order: int, density: float) -> Rung:
    """Steps through five positions about the timed point. The last three start extrapolated, and are timed."""
    ng.SetNumThreads(1)
    is_drawn = "[[stator.regions]]" in case.machine.read_text(encoding="utf-8")
    machine, kind = (drawn.read(case.machine), drawn.DrawnGrid) if is_drawn else (Machine.read(case.machine), Grid)
    resolution = Resolution(order, density, levels=0, symmetry=True)
    position, current, angle = (case.timed[key] for key in ("position_deg", "current_rms_a", "current_angle_deg"))
    grid = kind(machine, radians(position), resolution)
    problem, results = Turning(machine, grid, order), {}
    potential = problem.potential.vec.FV().NumPy()

    def solve(step: int) -> None:
        problem.turn(radians(step * STEP_DEG))
        currents = machine.currents(position + step * STEP_DEG, current, angle)
        problem.solve(currents, tolerance=TOLERANCE, lazy=True)
        results[step] = problem.torque(), problem.flux_linkages()

    starts, times = [], []
    for step in (-2, -1):
        solve(step)
        starts.append(np.array(potential))
    for _ in range(REPEATS):
        (before, last), began = starts, process_time()
        for step in (0, 1, 2):
            potential[:] = 2 * last - before
            solve(step)
            before, last = last, np.array(potential)
        times.append((process_time() - began) / 3)
    found = [points.solve(machine, point, resolution, kind) for point in case.points]
    # The timed point is judged by the very solution that was timed.
    found[case.points.index(case.timed)].update(torque_nm=results[0][0], flux_linkage_wb=results[0][1].tolist())
    return Rung(f"order {order}, density {density}", problem.unknowns, min(times), case.all_errors(found))
