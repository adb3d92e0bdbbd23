import os
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fluxgap

pytestmark = pytest.mark.filterwarnings("ignore:.*could not be solved")

QUICK = {"accuracy": "draft", "outputs": ["emf_phase_peak_v", "winding_factor"]}


def test_a_sweep_is_the_command_line_s_table(jing, command):
    table = fluxgap.sweep(jing, {"magnets.arc": np.array([0.7, 1.2]), "length": "20..60:3"}, out="python", **QUICK)
    flags = (
        "--vary magnets.arc=0.7,1.2 --vary length=20..60:3 --outputs emf_phase_peak_v,winding_factor --accuracy draft"
    )
    assert command(f"sweep machines/jing-12s8p.toml {flags} --out shell").returncode == 0
    stored = pd.read_csv("shell/sweep.csv")
    assert list(table.columns) == list(stored.columns)
    pd.testing.assert_frame_equal(table.iloc[:, :-2], stored.iloc[:, :-2], rtol=1e-12)
    assert table.error.notna().tolist() == [False] * 3 + [True] * 3
    assert (table.emf_phase_peak_v / table.length)[:3].tolist() == pytest.approx([table.emf_phase_peak_v[0] / 20] * 3)
    for name in ("sweep.csv", "sweep.id", "sweep.json", "winding_factor.svg"):
        assert Path("python", name).read_bytes() == Path("shell", name).read_bytes()


def test_designs_come_from_a_frame_dicts_or_a_file(jing):
    dicts = [{"id": "a, b", "length": 25.5, "turns": 10}, {"id": "c", "turns": 20}]
    Path("list.csv").write_text('id,length,turns\n"a, b",25.5,10\nc,,20\n')
    tables = [fluxgap.sweep(jing, designs=designs, **QUICK) for designs in (dicts, pd.DataFrame(dicts), "list.csv")]
    for table in tables[1:]:
        pd.testing.assert_frame_equal(table, tables[0])
    assert tables[0].error.isna().all() and tables[0].id.tolist() == ["a, b", "c"]


@pytest.mark.parametrize(
    ("vary", "options", "words"),
    [
        ({}, {}, "nothing is varied"),
        ({"length": []}, {}, "empty"),
        ({"lenght": [1]}, {}, "`length`"),
        ({"current": [1, 2]}, {"current": 3}, "fixes it"),
        ({"length": [1]}, {"outputs": ["torque_nm"]}, "torque_mean_nm"),
        ({"length": [1]}, {"shard": (3, 2)}, "`shard`"),
        ({}, {"designs": []}, "empty"),
    ],
)
def test_a_wrong_request_is_refused(jing, vary, options, words):
    with pytest.raises(fluxgap.InputError, match=words):
        fluxgap.sweep(jing, vary, **options)


def test_a_cluster_without_the_files_gives_the_local_table(jing, client):
    Path("bad.csv").write_text("H (A/m),B (T)\n0,0\n200,1\n100,0.5\n300,0.1\n")
    Path("other.csv").write_text(Path("steel.csv").read_text().replace("1.5", "1.4"))
    assert not any(client.run(os.path.exists, "steel.csv").values())
    machine = jing.replace({"inner_rotor.material": "steel.csv"})
    vary = {"thickness": [0, 3], "stator.material": ["other.csv", "bad.csv", "M19", 500]}
    remote = fluxgap.sweep(machine, vary, client=client, **QUICK)
    pd.testing.assert_frame_equal(remote, fluxgap.sweep(machine, vary, **QUICK), check_exact=True)
    assert remote.error.isna().sum() == 3


def test_no_row_is_lost_or_doubled_when_a_worker_is_killed(jing, client):
    vary, killed = {"length": "10..99:90", "arc": [0.7, 0.8, 1.2]}, []

    def kill_once(done, total):
        busy = [worker for worker, tasks in client.processing().items() if tasks]
        if not killed and busy:
            killed.append((done, total))
            os.kill(client.run(os.getpid, workers=busy[:1])[busy[0]], getattr(signal, "SIGKILL", signal.SIGTERM))

    remote = fluxgap.sweep(jing, vary, client=client, progress=kill_once, out="remote", **QUICK)
    assert 0 < killed[0][0] < killed[0][1] == 270
    pd.testing.assert_frame_equal(remote, fluxgap.sweep(jing, vary, out="local", **QUICK), check_exact=True)
    assert Path("remote/sweep.csv").read_text() == Path("local/sweep.csv").read_text()


def test_a_stopped_run_on_a_cluster_resumes(jing, client):
    vary, totals = {"length": "10..99:40"}, []

    def stop(done, total):
        if done > total / 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fluxgap.sweep(jing, vary, client=client, progress=stop, out="out", **QUICK)
    stored = len(pd.read_csv("out/sweep.csv"))
    table = fluxgap.sweep(jing, vary, client=client, progress=lambda _, total: totals.append(total), out="out", **QUICK)
    assert stored < 40 and set(totals) == {40 - stored}
    pd.testing.assert_frame_equal(table, fluxgap.sweep(jing, vary, **QUICK), check_exact=True)
