import re
import subprocess
import sys
from pathlib import Path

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
