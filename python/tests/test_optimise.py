import subprocess
import sys
import time
import warnings
from pathlib import Path

import pandas as pd
import pytest

import fluxgap

EMF = "emf_phase_fundamental_rms_v"
# Magnets with an arc above 1 overlap.
PROBLEM = {
    "bounds": {"arc": (0.5, 1.3), "turns": range(10, 21)},
    "objectives": {EMF: "max", "arc": "min"},
    "accuracy": "draft",
    "population": 8,
    "seed": 3,
}


def test_the_front_of_a_known_problem_is_found(jing):
    """The EMF is in proportion to turns x length, so for each length the most turns are best."""
    bounds = {"length": (10, 50), "turns": range(1, 9)}
    front = fluxgap.optimise(
        jing,
        bounds,
        {EMF: "max", "cost": "min"},
        {"length": (20, None)},
        derived={"cost": lambda designs: designs["length"] ** 2},
        population=16,
        generations=12,
        accuracy="draft",
    )
    unit = fluxgap.sweep(jing, {"length": [10], "turns": [1]}, outputs=EMF, accuracy="draft")[EMF][0] / 10
    table = front.table
    assert table[EMF].tolist() == pytest.approx((unit * table.turns * table.length).tolist())
    assert (table.turns == 8).mean() > 0.9 and 20 <= table.length.min() < 22 and table.length.max() > 48
    assert table[EMF].is_monotonic_decreasing and table.cost.is_monotonic_decreasing
    assert [machine.to_dict()["length"] for machine in front.machines] == table.length.tolist()


def test_impossible_designs_are_infeasible_and_a_seed_repeats_on_a_cluster(jing, client):
    local = fluxgap.optimise(jing, generations=3, **PROBLEM)
    assert (local.evaluated.feasible == (local.evaluated.arc <= 1)).all() and not local.evaluated.feasible.all()
    remote = fluxgap.optimise(jing, generations=3, client=client, **PROBLEM)
    pd.testing.assert_frame_equal(remote.evaluated, local.evaluated, check_exact=True)
    assert not fluxgap.optimise(jing, generations=3, **{**PROBLEM, "seed": 4}).table.equals(local.table)


def test_a_killed_run_resumes_without_solving_again(jing):
    machine = "fluxgap.Machine.read('machines/jing-12s8p.toml')"
    script = f"import fluxgap; fluxgap.optimise({machine}, generations=10**6, out='run', **{PROBLEM!r})"
    with subprocess.Popen([sys.executable, "-c", script]) as child:
        while child.poll() is None and not Path("run/generation-3/sweep.csv").exists():
            time.sleep(0.01)
        child.kill()
    last = len(list(Path("run").iterdir())) + 1
    # A marked row shows that what is on disk is not solved again.
    first = Path("run/generation-1/sweep.csv")
    first.write_text(first.read_text().replace(",,\n", ",,marked\n", 1))
    with warnings.catch_warnings(action="ignore"):
        resumed = fluxgap.optimise(jing, generations=last, out="run", **PROBLEM).evaluated
    assert resumed.pop("warnings").dropna().tolist() == ["marked"]
    whole = fluxgap.optimise(jing, generations=last, **PROBLEM).evaluated.drop(columns="warnings")
    pd.testing.assert_frame_equal(resumed, whole, check_exact=True)
    with pytest.raises(fluxgap.InputError, match="restart"):
        fluxgap.optimise(jing.replace(length=1), generations=1, out="run", **PROBLEM)


def test_an_empty_front_comes_with_its_reason(jing):
    with pytest.warns(fluxgap.FluxgapWarning, match="whole number"):
        front = fluxgap.optimise(jing, {"segments": (1.1, 1.9)}, {EMF: "max"}, population=4, generations=2)
    assert front.table.empty and front.machines == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"bounds": {"arc": (0.9, 0.5)}}, "cannot bound"),
        ({"bounds": {"ark": (0.5, 0.9)}}, "unknown key"),
        ({"objectives": {EMF: "most"}}, '"max"'),
        ({"objectives": {"emf": "max"}}, "unknown output"),
        ({"constraints": {EMF: 3}}, "cannot limit"),
        ({"population": 1}, "population"),
    ],
)
def test_a_wrong_request_is_refused(jing, change, words):
    with pytest.raises(fluxgap.InputError, match=words):
        fluxgap.optimise(jing, **{**PROBLEM, **change})
