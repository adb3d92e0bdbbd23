import re
import runpy
import subprocess
import sys
import warnings
from pathlib import Path

import pandas as pd
import pytest

import fluxgap

BLOCKS = re.findall(r"```python\n(.*?)```", (Path(__file__).parents[2] / "docs/python.md").read_text(), re.DOTALL)


def test_the_examples_of_the_manual_run():
    script = "".join(block for block in BLOCKS if "SLURMCluster" not in block)
    # As in a notebook: with a script's file, each worker would run the other examples again.
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert "[stator]" in done.stdout


def test_the_example_for_slurm_makes_a_job_script():
    from dask_jobqueue.slurm import SLURMJob

    (block,) = (block for block in BLOCKS if "SLURMCluster" in block)
    arguments = re.search(r"SLURMCluster\((.*)\)", block)[1]
    job = eval(f"SLURMJob('tcp://127.0.0.1:1', {arguments})", {"SLURMJob": SLURMJob})
    assert "--cpus-per-task=32" in job.job_script() and "--nthreads 32" in job.job_script()


def test_the_worked_example_runs_in_small(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    example = runpy.run_path(str(Path(__file__).parents[1] / "examples/v_rotor.py"))
    with warnings.catch_warnings(action="ignore"):
        example["main"](Path("out"), population=2, generations=1)
    front = pd.read_csv("out/front.csv")
    strongest = fluxgap.Machine.read("out/strongest.toml").analyse(outputs="torque_mean_nm", accuracy="draft")
    assert strongest.torque_mean_nm == pytest.approx(front.torque_mean_nm[0], rel=0.015)
    assert Path("out/front.png").stat().st_size > 10_000
