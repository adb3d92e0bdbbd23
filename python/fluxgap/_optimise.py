"""The designs that best trade some figures against each other, by pymoo's NSGA-II."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Unpack

from . import _sweep
from ._errors import InputError, warn
from ._machine import Machine
from ._options import OptimiseOptions
from ._progress import Progress
from ._variables import variable

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from distributed import Client
    from numpy.typing import NDArray

SIGNS = {"min": 1.0, "minimise": 1.0, "minimize": 1.0, "max": -1.0, "maximise": -1.0, "maximize": -1.0}


@dataclass(frozen=True)
class Front:
    """The Pareto set of an optimisation."""

    table: "pd.DataFrame"
    """The feasible designs that no other beats in every objective, the best in the first objective first."""
    machines: list[Machine] = field(repr=False)
    """The machine of each row of `table`."""
    evaluated: "pd.DataFrame" = field(repr=False)
    """Every design that was tried, with its `generation` and whether it is `feasible`."""

    def _repr_html_(self) -> str:
        return self.table.to_html()


@dataclass(frozen=True)
class _Goals:
    objectives: Mapping[str, str]
    constraints: Mapping[str, tuple[float | None, float | None]]

    def check(self) -> None:
        if (
            not isinstance(self.objectives, Mapping)
            or not self.objectives
            or set(self.objectives.values()) - set(SIGNS)
        ):
            raise InputError('option `objectives`: give each figure "min" or "max", as in {"torque_mean_nm": "max"}')
        for name, limits in self.constraints.items():
            match limits:
                case [low, high] if (low, high) != (None, None) and _or(low, -math.inf) <= _or(high, math.inf):
                    continue
            cure = "give (least, most), with None for an open end"
            raise InputError(f"option `constraints`: {limits!r} cannot limit `{name}`\n  help: {cure}")

    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.objectives, *self.constraints]))

    def costs(self, table: "pd.DataFrame") -> "NDArray[np.float64]":
        """Return the objectives, each turned so that less is better."""
        signs = [SIGNS[sense] for sense in self.objectives.values()]
        return table[list(self.objectives)].astype(float).mul(signs).to_numpy()

    def violations(self, table: "pd.DataFrame") -> "NDArray[np.float64]":
        """Return by what share of its limits each design misses them: 0 if feasible, and infinity if impossible."""
        import numpy as np

        total = np.zeros(len(table))
        for name, (low, high) in self.constraints.items():
            for limit, sign in ((low, -1.0), (high, 1.0)):
                if limit is not None and math.isfinite(limit):
                    total += np.maximum(sign * (table[name].to_numpy(dtype=float) - limit), 0) / (abs(limit) or 1)
        has_figures = np.isfinite(table[self.names()].to_numpy(dtype=float)).all(axis=1)
        return np.where(has_figures & table["error"].isna().to_numpy(), total, np.inf)


def optimise(
    machine: Machine,
    bounds: Mapping[str, object],
    objectives: Mapping[str, Literal["min", "max"]],
    constraints: Mapping[str, tuple[float | None, float | None]] | None = None,
    *,
    derived: "Mapping[str, Callable[[pd.DataFrame], Any]] | None" = None,
    population: int = 24,
    generations: int = 20,
    seed: int = 0,
    client: "Client | None" = None,
    **options: Unpack[OptimiseOptions],
) -> Front:
    """Search for the Pareto set. This needs pymoo: `pip install "fluxgap[optimise]"`.

    `bounds` gives each key or parameter `(low, high)`, a `range` of whole numbers or a set of values.
    `objectives` gives each figure `"min"` or `"max"`, and `constraints` gives each `(least, most)` with None for an
    open end. A figure is a key of `analyse`, a key in `bounds`, or a name in `derived`, whose function computes a
    column from the table of designs; name in `outputs` any further figures that it needs.

    An impossible design is infeasible. The same `seed` gives the same result, with or without a Dask `client`.
    With `out`, every design is stored in that folder, and the same call resumes; so does one with more `generations`.
    """
    import numpy as np
    import pandas as pd

    goals, derived = _Goals(objectives, constraints or {}), derived or {}
    goals.check()
    variables = {key: variable(key, limits) for key, limits in bounds.items()}
    if not variables or population < 2 or generations < 1:
        raise InputError("an optimisation needs bounds on a key, a population of 2 or more, and a generation")
    conditions: dict[str, Any] = dict(options)
    folder, progress = conditions.pop("out", None), conditions.pop("progress", None)
    further = conditions.pop("outputs", None) or []
    figures = [name for name in goals.names() if name not in variables and name not in derived]
    outputs = [*figures, *(further.split(",") if isinstance(further, str) else further)] or ["winding_factor"]

    search = _Search(len(variables), len(objectives), population, seed)
    tables: list[pd.DataFrame] = []
    designs: list[dict[str, object]] = []
    with Progress(progress, "optimise") as tick:
        conditions["progress"] = lambda done, _total: tick(len(designs) + done, population * generations)
        for generation in range(1, generations + 1):
            offspring = [
                {key: variables[key].at(share) for key, share in zip(variables, shares, strict=True)}
                for shares in search.ask()
            ]
            if not offspring:
                break
            # The seed repeats the search, so a resumed run asks for the same sweeps and finds their rows.
            conditions["out"] = None if folder is None else Path(folder) / f"generation-{generation}"
            _, table = _sweep.run(machine, {}, offspring, client, {**conditions, "outputs": outputs})
            for name, compute in derived.items():
                table.insert(table.columns.tolist().index("error"), name, compute(table))
            violations = goals.violations(table)
            search.tell(goals.costs(table), violations)
            tables.append(table.assign(generation=generation, feasible=violations == 0))
            designs.extend(offspring)

    evaluated = pd.concat(tables, ignore_index=True).assign(design=np.arange(1, len(designs) + 1))
    best = _undominated(evaluated[evaluated["feasible"]].drop_duplicates(list(variables)), goals)
    warn(_remarks(best, evaluated))
    machines = [machine.replace(designs[index]) for index in best.index]
    return Front(best.drop(columns=["error", "feasible"]).reset_index(drop=True), machines, evaluated)


class _Search:
    """NSGA-II in the unit cube, one generation at a time."""

    # Stands for infinity, which pymoo's sums cannot take.
    WORST = 1e30

    def __init__(self, variables: int, objectives: int, population: int, seed: int) -> None:
        try:
            from pymoo.algorithms.moo.nsga2 import NSGA2
            from pymoo.core.problem import Problem
            from pymoo.core.termination import NoTermination
        except ImportError as error:
            raise ImportError('fluxgap.optimise needs pymoo: pip install "fluxgap[optimise]"') from error
        self._problem = Problem(n_var=variables, n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=1.0)
        self._algorithm = NSGA2(pop_size=population).setup(self._problem, termination=NoTermination(), seed=seed)
        self._offspring: Any = None

    def ask(self) -> list[list[float]]:
        self._offspring = self._algorithm.ask()
        return [] if self._offspring is None else list(self._offspring.get("X").tolist())

    def tell(self, costs: "NDArray[np.float64]", violations: "NDArray[np.float64]") -> None:
        import numpy as np
        from pymoo.problems.static import StaticProblem

        costs = np.where(np.isfinite(costs), costs, self.WORST)
        answers = StaticProblem(self._problem, F=costs, G=np.minimum(violations, self.WORST)[:, None])
        self._algorithm.evaluator.eval(answers, self._offspring)
        self._algorithm.tell(infills=self._offspring)


def _undominated(feasible: "pd.DataFrame", goals: _Goals) -> "pd.DataFrame":
    costs = goals.costs(feasible)
    kept = [row for row, own in enumerate(costs) if not ((costs <= own).all(axis=1) & (costs < own).any(axis=1)).any()]
    return feasible.iloc[sorted(kept, key=lambda row: tuple(costs[row]))]


def _remarks(best: "pd.DataFrame", evaluated: "pd.DataFrame") -> list[str]:
    if len(best):
        doubts = best["warnings"].dropna()
        return [f"{len(doubts)} designs of the front have warnings, such as: {text}" for text in doubts.iloc[:1]]
    errors = evaluated["error"].dropna()
    example = "".join(f"; {len(errors)} are impossible, as in: {text}" for text in errors.iloc[:1])
    return [f"none of the {len(evaluated)} designs has all its figures and meets the constraints{example}"]


def _or(limit: float | None, otherwise: float) -> float:
    return otherwise if limit is None else limit
