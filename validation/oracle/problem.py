"""The magnetostatic problem on one mesh. Reluctivities are relative, so every equation is mu0 times its SI form."""

import ngsolve as ng
import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator, make_interp_spline

from .machine import Machine
from .mesh import Grid, Resolution
from .steel import MU0, Curve, Floats

RADIUS = ng.sqrt(ng.x**2 + ng.y**2)
OUTWARD = ng.CF((ng.x, ng.y)) / RADIUS
ALONG = ng.CF((-ng.y, ng.x)) / RADIUS


class Problem:
    """Holds the vector potential A, and starts each solve from it."""

    def __init__(self, machine: Machine, grid: Grid, order: int, extra_quadrature: int = 2, knots: int = 400) -> None:
        """`knots` is the number of samples of each B-H curve below saturation."""
        self.machine, self.grid, self.order = machine, grid, order
        self.space = grid.space(order)
        self.potential = ng.GridFunction(self.space)
        trial, test = map(ng.grad, self.space.TnT())
        linear = ng.BilinearForm(self.space, symmetric=True, check_unused=False)
        reluctivity = ng.CF([None if isinstance(r.material, Curve) else 1 / r.material for r in grid.regions])
        linear += reluctivity * trial * test * ng.dx(bonus_intorder=2)
        self.linear = linear.Assemble().mat
        """The stiffness of all but the steel."""
        self._magnets, self._coils = self._magnet_load(), self._coil_loads()
        self._steel = ng.LinearForm(self.space)
        self._tangent = ng.BilinearForm(self.space, symmetric=True, check_unused=False)
        self._secant = ng.BilinearForm(self.space, symmetric=True, check_unused=False)
        gradient = ng.grad(self.potential)
        # Residual and Jacobian must share their points, or Newton's method is no longer quadratic.
        degrees = {ng.TRIG: 2 * order - 2, ng.QUAD: 2 * order}
        rules = {shape: ng.IntegrationRule(shape, degree + extra_quadrature) for shape, degree in degrees.items()}
        for region in dict.fromkeys(grid.regions):
            if isinstance(region.material, Curve):
                spline, b = _reluctivity(region.material, knots), ng.sqrt(gradient * gradient + 1e-14)
                secant, rise = spline(b), spline.Differentiate()(b) / b
                tangent = secant * ng.Id(2) + rise * ng.OuterProduct(gradient, gradient)
                steel = ng.dx(definedon=grid.where(region), intrules=rules)
                self._steel += ng.CacheCF((secant * gradient).Compile()) * test * steel
                self._tangent += (ng.CacheCF(tangent.Compile()) * trial) * test * steel
                self._secant += ng.CacheCF(secant.Compile()) * trial * test * steel
        self._saturates = machine.saturates
        self._jacobian = self.linear.CreateMatrix()
        self._steel_entries: NDArray[np.intp] | None = None
        self._inverse: ng.BaseMatrix | None = None

    @property
    def unknowns(self) -> int:
        return int(self.space.FreeDofs().NumSet())

    def solve(self, currents: Floats, *, magnets: bool = True, tolerance: float = 1e-9, lazy: bool = False) -> None:
        """Newton's method, until a step holds less than `tolerance` of the energy.

        With `lazy` the last step may use the factors of the one before, which leaves them unfit for derivatives.
        """
        potential, load = self.potential.vec, self._vector(MU0 * currents @ self._coils + magnets * self._magnets)
        if not self._saturates:
            potential.data = self._factors() * load
            return
        residual = self._residual(load)
        for count in range(100):
            for factors in (self._factors, self._factorise) if lazy and count else (self._factorise,):
                step = (factors() * residual).Evaluate()
                slope = ng.InnerProduct(step, residual)
                if slope <= tolerance * ng.InnerProduct(potential, load):
                    potential.data -= step
                    return
            residual = self._search(step, slope, load)
        raise RuntimeError("Newton's method did not converge")

    def flux_linkages(self) -> Floats:
        return self._linked(self.potential.vec)

    def flux_slopes(self) -> Floats:
        """The derivative of each flux linkage to the rotor's angle, at the last solve and with its currents."""
        push = (self.shear(1) * self.potential.vec).Evaluate()
        return -self._linked((self._factors() * push).Evaluate())

    def inductances(self, *, frozen: bool = False) -> Floats:
        """The incremental inductance matrix at the last solve, or that with the permeability frozen there."""
        inverse = self._factors()
        if frozen and self._saturates:
            matrix = self._add_steel(self._secant, self.linear.CreateMatrix())
            inverse = matrix.Inverse(self.space.FreeDofs(), inverse="sparsecholesky")
        return np.array([self._linked((inverse * self._vector(MU0 * coil)).Evaluate()) for coil in self._coils])

    def shear(self, power: int) -> ng.BaseMatrix:
        """Turning the rotor by d shears the gaps' elements, which adds d shear(1) + d^2 shear(2) to `linear`."""
        trial, test = map(ng.grad, self.space.TnT())
        crossed = ng.OuterProduct(OUTWARD, ALONG) + ng.OuterProduct(ALONG, OUTWARD)
        form = ng.BilinearForm(self.space, symmetric=True, check_unused=False)
        for gap in self.grid.gaps:
            rate = gap.rotor_side * RADIUS / (gap.outer - gap.inner)
            tensor = rate * crossed if power == 1 else rate * rate * ng.OuterProduct(ALONG, ALONG)
            inside = ng.dx(definedon=self.grid.where(gap.region), bonus_intorder=2)
            form += (ng.CacheCF(tensor.Compile()) * trial) * test * inside
        return form.Assemble().mat

    def _magnet_load(self) -> Floats:
        pulls = []
        for region in self.grid.regions:
            if not region.remanence or isinstance(region.material, Curve):
                pulls.append(ng.CF((0, 0)))
                continue
            angle = None if region.direction is None else region.direction + self.grid.position
            across = ALONG if angle is None else ng.CF((-np.sin(angle), np.cos(angle)))
            pulls.append(region.sign * region.remanence / region.material * across)
        load = ng.LinearForm(ng.CF(pulls) * ng.grad(self.space.TestFunction()) * ng.dx(bonus_intorder=3))
        return np.array(load.Assemble().vec.FV().NumPy())

    def _coil_loads(self) -> Floats:
        """For each phase, the load of one ampere. The same vector, applied to A, gives the flux linkage."""
        regions, loads = self.grid.regions, []
        areas = ng.Integrate(1, self.grid.mesh, order=8, region_wise=True)
        for phase in range(len(self.machine.axes())):
            wound = [region.phase == phase for region in regions]
            density = ng.CF([r.sign * self.machine.turns / area for r, area in zip(regions, areas, strict=True)])
            coils = ng.Region(self.grid.mesh, ng.VOL, ng.BitArray(wound))
            load = ng.LinearForm(density * self.space.TestFunction() * ng.dx(definedon=coils, bonus_intorder=3))
            loads.append(np.array(load.Assemble().vec.FV().NumPy()))
        return np.array(loads)

    def _vector(self, values: Floats) -> ng.BaseVector:
        vector = self.potential.vec.CreateVector()
        vector.FV().NumPy()[:] = values
        return vector

    def _linked(self, potential: ng.BaseVector) -> Floats:
        return np.asarray(self.machine.length * self.grid.sector.copies * (self._coils @ potential.FV().NumPy()))

    def _add_steel(self, steel: ng.BilinearForm, total: ng.BaseMatrix) -> ng.BaseMatrix:
        """Sets `total` to the linear stiffness plus that of the steel."""
        part = steel.Assemble().mat
        if self._steel_entries is None:
            self._steel_entries = entries(part, total)
        total.AsVector().data = self.linear.AsVector()
        total.AsVector().FV().NumPy()[self._steel_entries] += part.AsVector().FV().NumPy()
        return total

    def _factorise(self) -> ng.BaseMatrix:
        matrix = self._add_steel(self._tangent, self._jacobian) if self._saturates else self.linear
        if self._inverse is None:
            self._inverse = matrix.Inverse(self.space.FreeDofs(), inverse="sparsecholesky")
        else:
            self._inverse.Update()
        return self._inverse

    def _factors(self) -> ng.BaseMatrix:
        return self._factorise() if self._inverse is None else self._inverse

    def _residual(self, load: ng.BaseVector) -> ng.BaseVector:
        return (self.linear * self.potential.vec + self._steel.Assemble().vec - load).Evaluate()

    def _search(self, step: ng.BaseVector, slope: float, load: ng.BaseVector) -> ng.BaseVector:
        """Moves A against `step` until the energy has nearly stopped falling, and returns the residual there."""
        short, long, length, moved = (0.0, slope), None, 1.0, 0.0
        for _ in range(12):
            self.potential.vec.data -= (length - moved) * step
            moved, residual = length, self._residual(load)
            left = ng.InnerProduct(step, residual)
            if left > 0:
                short = (length, left)
            else:
                long = (length, left)
            if long is None or abs(left) < 0.3 * slope:
                break
            length = short[0] + (long[0] - short[0]) * min(max(short[1] / (short[1] - long[1]), 0.2), 0.8)
        return residual


def solved(machine: Machine, grid: Grid, resolution: Resolution, currents: Floats, *, magnets: bool = True) -> Problem:
    """Solves from nothing. Where steel saturates, each order starts from the solution of a lower one."""
    start = None
    for order in [order for order in (1, 2) if machine.saturates and order < resolution.order] + [resolution.order]:
        problem = Problem(machine, grid, order)
        if start is not None:
            problem.potential.Set(start.potential, dual=True)
        problem.solve(currents, magnets=magnets, tolerance=1e-9 if order == resolution.order else 1e-4)
        start = problem
    return problem


def entries(part: ng.BaseMatrix, whole: ng.BaseMatrix) -> NDArray[np.intp]:
    """Where each stored entry of a matrix lies among those of one with a larger pattern."""

    def keys(matrix: ng.BaseMatrix) -> NDArray[np.int64]:
        _, columns, starts = matrix.CSR()
        rows = np.arange(int(matrix.height)).repeat(np.diff(starts).astype(np.int64))
        return np.asarray(rows * matrix.width + np.array(columns), dtype=np.int64)

    return np.searchsorted(keys(whole), keys(part))


def _reluctivity(curve: Curve, knots: int) -> ng.BSpline:
    """H / B against B. Past its end the curve rises as air does."""
    b = np.r_[np.linspace(1e-8, 2.4, knots, endpoint=False), 2.3 + np.geomspace(0.1, 1e4, knots // 2)]
    known = np.minimum(b, curve.b[-1])
    spline = make_interp_spline(b, (PchipInterpolator(curve.b, MU0 * curve.h)(known) + b - known) / b, k=2)
    return ng.BSpline(3, list(spline.t), [*spline.c, 0, 0, 0])
