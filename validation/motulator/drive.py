"""Loads a flux map with motulator, runs a drive on it, and holds the result against the field."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from motulator.drive import model
from motulator.drive.control import sm as control
from motulator.drive.utils import SynchronousMachinePars, import_syre_data
from scipy.interpolate import LinearNDInterpolator

MACHINE = Path(__file__).parents[2] / "machines" / "servo-12s10p.toml"
POLE_PAIRS = 5
DC_VOLTAGE = 300.0
MAX_CURRENT = 40.0
SPEED_RPM = 1500.0
LOAD_NM = 14.0
TOLERANCE = 0.005


def fluxgap(command: str, *flags: str) -> dict[str, Any]:
    """The JSON of a command on the machine."""
    words = [os.environ.get("FLUXGAP", "fluxgap"), command, str(MACHINE), "--accuracy=draft", "--json", *flags]
    return dict(json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout))


def simulate(folder: Path, drive_map: dict[str, Any]) -> SimpleNamespace:
    """Speeds the motor up under sensored vector control, loads it, and returns the machine's signals."""
    data = import_syre_data(str(folder / "motulator.mat"))
    fluxes = data.psi_s.ravel()
    currents = LinearNDInterpolator(np.column_stack([fluxes.real, fluxes.imag]), data.i_s.ravel())
    idle = next(row for row in drive_map["flux"] if row["id_peak_a"] == row["iq_peak_a"] == 0)
    constants = SynchronousMachinePars(
        n_p=POLE_PAIRS,
        R_s=drive_map["phase_resistance_ohm"],
        L_d=idle["ld_h"],
        L_q=idle["lq_h"],
        psi_f=idle["psi_d_peak_wb"],
    )
    inertia = 10 * fluxgap("analyse", "--outputs=rotor_inertia_kg_m2")["rotor_inertia_kg_m2"]
    machine = model.SynchronousMachine(constants, i_s=lambda flux: currents(np.real(flux), np.imag(flux)))
    mechanics = model.StiffMechanicalSystem(J=inertia, tau_L=lambda time: LOAD_NM * (time > 0.1))
    plant = model.Drive(model.VoltageSourceConverter(u_dc=DC_VOLTAGE), machine, mechanics)

    pulsation = POLE_PAIRS * SPEED_RPM * np.pi / 30
    limits = control.CurrentReferenceCfg(constants, max_i_s=MAX_CURRENT, nom_w_m=pulsation)
    controller = control.CurrentVectorControl(constants, limits, T_s=50e-6, J=inertia, sensorless=False)
    controller.speed_ctrl = control.SpeedController(inertia, 2 * np.pi * 15)
    controller.ref.w_m = lambda _: pulsation
    model.Simulation(plant, controller).simulate(t_stop=0.25)
    return SimpleNamespace(**vars(machine.data))


def main() -> int:
    """Prints each figure of the simulation beside that of the field, and fails if any differs too much."""
    with tempfile.TemporaryDirectory() as folder:
        drive_map = fluxgap("map", f"--max-current={MAX_CURRENT}", f"--dc-voltage={DC_VOLTAGE}", "--out", folder)
        signals = simulate(Path(folder), drive_map)
    settled = signals.t > 0.24
    current, voltage = signals.i_s[settled].mean(), np.abs(signals.u_ss[settled]).mean()
    rms, angle = abs(current) / np.sqrt(2), np.degrees(np.arctan2(-current.real, current.imag))
    sheet = fluxgap("analyse", f"--current={rms}", f"--current-angle={angle}", f"--speed={SPEED_RPM}")
    print(f"The drive settles at {rms:.2f} A rms and {angle:.2f} degrees.")
    simulated = {"torque_mean_nm": LOAD_NM, "voltage_phase_fundamental_rms_v": voltage / np.sqrt(2)}
    for key, value in simulated.items():
        print(f"{key}: {value:.3f} in motulator, {sheet[key]:.3f} from the field")
    return 0 if all(abs(value / sheet[key] - 1) < TOLERANCE for key, value in simulated.items()) else 1


if __name__ == "__main__":
    sys.exit(main())
