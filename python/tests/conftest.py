import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fluxgap

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    """Every test works in a folder of its own, which has the example machines and a B-H file."""
    shutil.copytree(ROOT / "machines", tmp_path / "machines")
    (tmp_path / "steel.csv").write_text("H (A/m),B (T)\n0,0\n200,1\n1000,1.5\n9000,1.8\n300000,2.4\n")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def jing():
    """A machine with ideal iron, which solves at once."""
    return fluxgap.Machine.read("machines/jing-12s8p.toml")


@pytest.fixture
def servo():
    return fluxgap.Machine.read("machines/servo-12s10p.toml")


@pytest.fixture
def command():
    def run(line):
        arguments = [sys.executable, "-m", "fluxgap", *line.split()]
        return subprocess.run(arguments, capture_output=True, text=True, check=False)

    return run


@pytest.fixture
def command_json(command):
    def run(line):
        done = command(f"{line} --json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture
def client(tmp_path_factory, monkeypatch, desk):
    """Two worker processes on the loopback address, in a folder that has none of the test's files."""
    from distributed import Client, LocalCluster

    monkeypatch.chdir(tmp_path_factory.mktemp("elsewhere"))
    cluster = LocalCluster(
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        n_workers=2,
        threads_per_worker=1,
    )
    monkeypatch.chdir(desk)
    with cluster, Client(cluster) as connected:
        yield connected
