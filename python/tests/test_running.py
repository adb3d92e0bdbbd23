import multiprocessing
import os
import signal
import subprocess
import sys
import threading

import pytest

import fluxgap

ENDLESS = {"steps": 100_000, "accuracy": "fine", "threads": 1}
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")


class StopError(Exception):
    pass


def test_other_threads_run_meanwhile_and_progress_may_stop_the_run(servo):
    started, noticed = threading.Event(), threading.Event()

    def notice():
        started.wait()
        noticed.set()

    def watch(done, total):
        started.set()
        if done and noticed.is_set():
            raise StopError(done, total)

    threading.Thread(target=notice, daemon=True).start()
    with pytest.raises(StopError) as raised:
        servo.rotate(progress=watch, **ENDLESS)
    assert raised.value.args[0] < raised.value.args[1] == 100_000


@posix
@pytest.mark.parametrize(
    "work",
    [
        "machine.rotate(steps=100_000, accuracy='fine', progress=True)",
        "fluxgap.sweep(machine, {'length': '1..9:100000'}, outputs='torque_mean_nm', accuracy='draft', progress=True)",
    ],
)
def test_a_long_run_shows_a_bar_and_stops_at_ctrl_c(work):
    script = f"""
import fluxgap, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
machine = fluxgap.Machine.read("machines/servo-12s10p.toml")
try:
    {work}
except KeyboardInterrupt:
    print(round(machine.solve(position=10, current=56.4, current_angle=30).torque_nm))
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            shown = b""
            while b"/100000" not in shown:
                shown += child.stderr.read(1) or pytest.fail(shown.decode())
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=120)[0] == b"23\n"
        finally:
            child.kill()


def torques(machine):
    return machine.rotate(steps=8, accuracy="draft").torque_nm.tolist()


@posix
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_solves_too(jing):
    expected = torques(jing)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(torques, [jing]).get(timeout=120) == expected


def test_the_thread_count_changes_nothing(servo):
    results = [servo.rotate(steps=8, accuracy="draft", threads=threads) for threads in (1, 3)]
    assert results[0] == results[1] and isinstance(results[0], fluxgap.Result)
