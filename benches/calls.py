"""What a call costs in Python beside the same call in Rust. The two take turns, and each counts with its best time.

python benches/calls.py cargo bench -q --bench calls
"""

import subprocess
import sys
import timeit
from collections.abc import Callable

import fluxgap

TURNS = 5


def main(rust_command: list[str]) -> None:
    ideal = fluxgap.Machine.read("machines/lubin-24s4p.toml")
    servo = fluxgap.Machine.read("machines/servo-12s10p.toml")
    calls: dict[str, tuple[int, Callable[[], object]]] = {
        "solve-ideal": (100, lambda: ideal.solve().torque_nm),
        "solve": (20, lambda: servo.solve().torque_nm),
        "rotate": (3, lambda: servo.rotate().emf_v),
        "analyse": (3, lambda: servo.analyse().torque_mean_nm),
    }
    rust = dict.fromkeys(calls, float("inf"))
    python = dict(rust)
    for _ in range(TURNS):
        for line in subprocess.check_output(rust_command, text=True).splitlines():
            name, milliseconds = line.split()
            rust[name] = min(rust[name], float(milliseconds))
        for name, (repeats, call) in calls.items():
            python[name] = min(python[name], 1e3 * min(timeit.repeat(call, number=1, repeat=repeats)))
    for name in calls:
        extra = 100 * (python[name] / rust[name] - 1)
        print(f"{name:12} Rust {rust[name]:8.2f} ms   Python {python[name]:8.2f} ms   {extra:+5.1f} %")


if __name__ == "__main__":
    main(sys.argv[1:])
