"""A balanced three-phase machine through a rotation, and the figures of its data sheet.

Such a machine repeats every 60 electrical degrees with its phases exchanged, so only that much is solved.
"""

from collections import defaultdict
from dataclasses import dataclass
from math import pi, radians, sqrt

import numpy as np
from scipy.signal import resample

from . import measure
from .layout import MM
from .machine import Machine
from .mesh import Grid, Resolution
from .problem import Problem, solved
from .steel import Floats, Table

# Cogging is a small difference of large stresses, and needs the finer elements.
COGGING = Resolution(order=5, density=1.5, levels=3, symmetry=True)
ROTATION = Resolution(order=4, density=1.25, levels=3, symmetry=True)
NO_CURRENT = np.zeros(3)


@dataclass(frozen=True)
class Drive:
    current_rms_a: float
    current_angle_deg: float
    speed_rpm: float


def cogging(machine: Machine, steps: int) -> tuple[Table, Table]:
    """Figures and waveform from `steps` even positions in half a period; the other half is its odd image."""
    half = []
    for step in range(1, steps):
        grid = Grid(machine, radians(machine.cogging_period_deg * step / steps / 2), COGGING)
        half.append(measure.torque_and_force(solved(machine, grid, COGGING, NO_CURRENT))[0])
    torque = np.r_[0, half, 0, -np.array(half[::-1])]
    figures = {
        "cogging_period_deg": machine.cogging_period_deg,
        "cogging_peak_nm": _peak(torque),
        "cogging_peak_to_peak_nm": _swing(torque),
    }
    return figures, {"cogging_nm": _wave(machine.cogging_period_deg, torque)}


def rotation(machine: Machine, drive: Drive, steps: int) -> tuple[Table, Table]:
    """Figures and waveforms from `steps` even positions in 60 electrical degrees."""
    sixth, samples = 60 / machine.pole_pairs, defaultdict(list)
    for step in range(steps):
        for key, value in _measure(machine, drive, sixth * step / steps).items():
            samples[key].append(value)
    found = {key: np.array(values) for key, values in samples.items()}
    flux = _unfold(machine, found["flux"], 0)
    emf, second = (_unfold(machine, found["slope"], phase) * drive.speed_rpm * pi / 30 for phase in (0, 1))
    spectrum = 2 * np.abs(np.fft.rfft(emf)) / len(emf)
    figures = {
        "flux_linkage_peak_wb": _peak(flux),
        "flux_linkage_fundamental_peak_wb": 2 * abs(np.fft.rfft(flux)[1]) / len(flux),
        "emf_phase_peak_v": _peak(emf),
        "emf_phase_fundamental_rms_v": spectrum[1] / sqrt(2),
        "emf_line_peak_v": _peak(emf - second),
        "emf_thd_2_to_20_percent": 100 * np.linalg.norm(spectrum[2:21]) / spectrum[1],
        "torque_mean_nm": found["torque"].mean(),
        "torque_ripple_peak_to_peak_nm": _swing(found["torque"]),
        "self_inductance_mean_h": np.trace(found["inductance"].mean(axis=0)) / 3,
        "mutual_inductance_mean_h": found["inductance"][:, [0, 1, 2], [1, 2, 0]].mean(),
    }
    figures |= {key: values.mean() for key, values in found.items() if key.endswith(("_h", "_wb"))}
    forces = {key: values for key, values in found.items() if key.startswith("force")}
    figures |= {f"{key}_peak_n": sqrt(_peak(squares)) for key, squares in forces.items()}
    waves = {
        "flux_linkage_wb": _wave(6 * sixth, flux),
        "emf_v": _wave(6 * sixth, emf),
        "self_inductance_h": _wave(6 * sixth, _unfold_pair(machine, found["inductance"], 0, 0)),
        "mutual_inductance_h": _wave(6 * sixth, _unfold_pair(machine, found["inductance"], 0, 1)),
        "torque_nm": _wave(sixth, found["torque"]),
    }
    waves |= {f"{key}_n": _wave(sixth, np.sqrt(squares)) for key, squares in forces.items() if squares.any()}
    if not machine.saturates:
        static = found["static"].T.ravel()
        figures |= {"stall_torque_nm": _peak(static), "torque_reluctance_mean_nm": found["reluctance"].mean()}
        waves |= {
            "static_torque_nm": _wave(6 * sixth, static),
            "torque_reluctance_nm": _wave(sixth, found["reluctance"]),
        }
    if not machine.phases_alike():
        # Phases that share the layers unequally differ in slot leakage, so what rests on it does not repeat.
        for table in (figures, waves):
            for key in [key for key in table if key.endswith(("_h", "_d_wb", "_q_wb"))]:
                del table[key]
    return figures, waves


def circle(machine: Machine, radius_mm: float) -> Table:
    """The magnets' field at position 0. A has its mean removed, since its constant is a matter of choice."""
    problem = solved(machine, Grid(machine, 0, COGGING), COGGING, NO_CURRENT)
    potential, br, bt = measure.circle(problem, radius_mm * MM)
    fields = {"potential_wb_per_m": potential - potential.mean(), "br_t": br, "bt_t": bt}
    return {"radius_mm": radius_mm} | {key: values.tolist() for key, values in fields.items()}


def _measure(machine: Machine, drive: Drive, position_deg: float) -> Table:
    """Everything at one position. Forces are squared, which keeps their waveforms smooth."""
    grid = Grid(machine, radians(position_deg), ROTATION)
    electrical = radians(machine.pole_pairs * position_deg) - machine.axes()
    axes = {"d": np.cos(electrical), "q": -np.sin(electrical)}
    problem = solved(machine, grid, ROTATION, NO_CURRENT)
    found: Table = {"flux": problem.flux_linkages(), "slope": problem.flux_slopes()}
    found["force_magnets"] = np.sum(measure.torque_and_force(problem)[1] ** 2)
    unloaded = problem.inductances()

    currents = machine.currents(position_deg, drive.current_rms_a, drive.current_angle_deg)
    if machine.saturates:
        problem = solved(machine, grid, ROTATION, currents)
    else:
        found |= _superposed(problem, drive, currents)
        problem.solve(currents)
    found["torque"], force = measure.torque_and_force(problem)
    found["force"] = np.sum(force**2)
    found["inductance"] = problem.inductances(frozen=True)
    matrices = {"": found["inductance"], "_incremental": problem.inductances(), "_incremental_no_load": unloaded}
    for name, axis in axes.items():
        found[f"flux_linkage_{name}_wb"] = 2 / 3 * axis @ problem.flux_linkages()
        found |= {f"l{name}{kind}_h": 2 / 3 * axis @ matrix @ axis for kind, matrix in matrices.items()}
    return found


def _superposed(problem: Problem, drive: Drive, currents: Floats) -> Table:
    """The further solves that one factorisation of a linear machine affords."""
    problem.solve(currents, magnets=False)
    reluctance, force = measure.torque_and_force(problem)
    static = []
    for sixths in range(6):
        # The currents stay those of position 0. Turning the rotor on by a sixth is the same as turning them back.
        problem.solve(problem.machine.currents(0, drive.current_rms_a, drive.current_angle_deg - 60 * sixths))
        static.append(measure.torque_and_force(problem)[0])
    return {"reluctance": reluctance, "force_currents": np.sum(force**2), "static": static}


def _stand_ins(machine: Machine, phase: int) -> list[tuple[int, float]]:
    """For each sixth of a period, the phase that does in the first sixth what this one does there, and its sign."""
    axes = machine.axes()
    alignments = [np.cos(axes[phase] - sixths * pi / 3 - axes) for sixths in range(6)]
    return [(int(np.abs(each).argmax()), float(np.sign(max(each, key=abs)))) for each in alignments]


def _unfold(machine: Machine, values: Floats, phase: int) -> Floats:
    """One phase over an electrical period, from [step, phase] over its first sixth."""
    return np.concatenate([sign * values[:, other] for other, sign in _stand_ins(machine, phase)])


def _unfold_pair(machine: Machine, matrices: Floats, row: int, column: int) -> Floats:
    pairs = zip(_stand_ins(machine, row), _stand_ins(machine, column), strict=True)
    return np.concatenate([first * second * matrices[:, i, j] for (i, first), (j, second) in pairs])


def _peak(period: Floats) -> float:
    return float(np.abs(resample(period, 32 * len(period))).max())


def _swing(period: Floats) -> float:
    return float(np.ptp(resample(period, 32 * len(period))))


def _wave(period_deg: float, values: Floats) -> Table:
    return {"period_deg": period_deg, "values": values.tolist()}
