import math
import pickle
import re
import subprocess
import sysconfig
import typing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fluxgap
from fluxgap import _native, _options

JING = "machines/jing-12s8p.toml --accuracy draft"


def without_remarks(value):
    """The command line words options as flags."""
    if isinstance(value, dict):
        return {key: without_remarks(item) for key, item in value.items() if key not in ("notes", "warnings")}
    return value


@pytest.mark.parametrize(
    ("study", "options", "flags"),
    [
        ("solve", {"position": 10, "current": 5, "harmonic": [(5, 0.1)]}, "--position 10 --current 5 --harmonic 5:0.1"),
        (
            "solve",
            {"phase_currents": np.array([1, -2, 1]), "no_symmetry": True},
            "--phase-currents=1,-2,1 --no-symmetry",
        ),
        ("rotate", {"from_": 2, "to": 8, "steps": 3.0, "speed": 50}, "--from 2 --to 8 --steps 3 --speed 50"),
        ("analyse", {"current": 2, "skew": 5, "skew_steps": 2}, "--current 2 --skew 5 --skew-steps 2"),
        ("map", {"max_current": 5, "dc_voltage": 24}, "--max-current 5 --dc-voltage 24"),
        ("check", {}, ""),
        ("field", {"angle": 15, "points": 7}, "--angle 15 --points 7"),
        ("sensitivity", {"permeability": [10, 100], "parts": "rotor"}, "--permeability 10,100 --parts rotor"),
    ],
)
def test_arguments_are_the_flags_and_results_the_json(jing, command_json, study, options, flags):
    result = getattr(jing, study)(accuracy="draft", **options)
    assert without_remarks(result.to_dict()) == without_remarks(command_json(f"{study} {JING} {flags}"))


def test_the_servo_gives_its_finite_element_torque(servo):
    assert servo.solve(position=10, current=56.4, current_angle=30).torque_nm == pytest.approx(23.33, rel=3e-3)


def test_lists_are_arrays_and_the_emf_is_the_slope_of_the_flux(jing):
    turn = jing.rotate(to=0.03, steps=3, speed=60, accuracy="draft")
    assert isinstance(turn.torque_nm, np.ndarray) and turn.emf_v.shape == (3, 3)
    slope = np.gradient(turn.flux_linkage_wb, np.radians(turn.position_deg), axis=0)[1]
    assert turn.emf_v[1] == pytest.approx(2 * math.pi * slope, abs=1e-4 * abs(turn.emf_v).max())
    assert jing.solve().gaps[0].br_t.shape == (360,)


def test_a_winding_has_its_known_factor(jing):
    assert fluxgap.winding(slots=18, poles=20).winding_factor == pytest.approx(0.945214, abs=1e-6)
    assert jing.winding().winding_factor == pytest.approx(math.sqrt(0.75))


def test_the_data_sheet_writes_its_report(jing):
    sheet = jing.analyse(current=2, accuracy="draft", out="sheet")
    assert sheet.torque_mean_nm == pytest.approx(2 * sheet.torque_constant_nm_per_rms_a, rel=1e-3)
    assert Path("sheet/report.html").exists() and "Mean torque" in sheet._repr_html_()


def test_tables_are_data_frames(jing):
    assert jing.map(max_current=5, dc_voltage=24, accuracy="draft").envelope.torque_nm.is_monotonic_decreasing
    steel = fluxgap.material(Path("steel.csv"), at_h=1000)
    assert steel.b_t == pytest.approx([1.5])
    assert isinstance(steel.table, pd.DataFrame) and steel.table.b_t.iloc[-1] == 2.4
    assert "M270-35A" in set(fluxgap.steels()["name"])


def test_a_result_prints_pickles_and_saves(jing, command):
    result = jing.rotate(steps=4, accuracy="draft", speed=100, out="turn")
    assert repr(result) == command(f"rotate {JING} --steps 4 --speed 100").stdout
    restored = pickle.loads(pickle.dumps(result))
    assert restored == result and repr(restored) == repr(result)
    assert Path("turn/rotate.csv").read_text() == result.to_csv()
    with pytest.raises(AttributeError, match="torque_nm"):
        _ = result.torque


def test_no_output_replaces_an_input(jing):
    Path("steel.csv").rename("solve.csv")
    with pytest.raises(fluxgap.InputError, match="is an input"):
        jing.replace({"stator.material": "solve.csv"}).solve(accuracy="draft", out=".")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"curent": 1}, "did you mean `current`"),
        ({"current": -1}, "`current`: -1 is out of range"),
        ({"current": math.nan}, "`current`"),
        ({"current": "much"}, "`current`"),
        ({"current": 1, "current_density": 1}, "one of them"),
        ({"current": 1, "phase_currents": [1, 2, 3]}, "one kind"),
        ({"phase_currents": [1, 2]}, "3 phases"),
        ({"steps": 0}, "`steps`"),
        ({"steps": 2.5}, "`steps`"),
        ({"steps": 10**12}, "100000"),
        ({"accuracy": "best"}, "`draft`"),
        ({"order": 9}, "`order`"),
        ({"threads": 0}, "`threads`"),
        ({"harmonic": [(1, 0.1)]}, "`harmonic`"),
        ({"speed": object()}, "neither a number"),
    ],
)
def test_a_bad_option_is_named(jing, options, words):
    with pytest.raises(fluxgap.InputError, match=words):
        jing.rotate(**options)


def test_a_study_s_warnings_are_python_s(servo):
    Path("short.csv").write_text("H (A/m),B (T)\n0,0\n100,0.6\n200,1\n600,1.3\n9000,1.6\n")
    with pytest.warns(fluxgap.FluxgapWarning, match="extended"):
        servo.replace({"stator.material": "short.csv"}).solve(current=60, accuracy="draft")


@pytest.mark.parametrize("kind", [name for name in dir(_options) if name.endswith("Options")])
def test_the_typed_options_exist(kind):
    study = re.sub(r"(?<=.)(?=[A-Z])", "_", kind.removesuffix("Options")).lower().replace("optimise", "sweep")
    typed = typing.get_type_hints(getattr(_options, kind))
    assert {name.removesuffix("_") for name in typed} <= {*_native.defaults(study), "threads", "progress", "out"}


def test_the_wheel_provides_the_command_and_its_exit_statuses():
    program = Path(sysconfig.get_path("scripts")) / "fluxgap"
    version = subprocess.run([program, "--version"], capture_output=True, text=True, check=True).stdout
    assert version.split() == ["fluxgap", fluxgap.__version__]
    assert subprocess.run([program, "check", "absent.toml"], capture_output=True, check=False).returncode == 2


def test_a_machine_comes_back_from_femm_with_its_torque(servo):
    load = {"position": 10, "current": 30, "accuracy": "draft"}
    export = servo.export_femm(out="servo.fem", **load)
    assert Path("servo.fem").read_bytes().decode() == export.model
    machines = [pickle.loads(pickle.dumps(fluxgap.import_femm("servo.fem"))).machine, fluxgap.Machine.read("servo.fem")]
    Path("servo.fem").unlink()
    for machine in pickle.loads(pickle.dumps(machines)):
        assert machine.solve(accuracy="draft").torque_nm == pytest.approx(servo.solve(**load).torque_nm, rel=0.015)


def test_a_table_is_compared(jing):
    Path("table.csv").write_text(jing.rotate(steps=12, accuracy="draft").to_csv())
    assert len(jing.compare("table.csv", accuracy="draft", out="overlays").files) == 1
    assert list(Path("overlays").glob("*.svg"))


def test_a_drawn_machine_is_written_out_with_its_formulas():
    machine = fluxgap.Machine.template("v").replace(v_angle=130)
    keys = machine.to_dict()
    assert keys["parameters"]["v_angle"] == 130 and isinstance(keys["parameters"]["tilt"], str)
    torques = [each.solve(accuracy="draft").torque_nm for each in (machine, fluxgap.Machine.from_dict(keys))]
    assert torques[0] == pytest.approx(torques[1], rel=1e-9)


@pytest.mark.filterwarnings("ignore::fluxgap.FluxgapWarning")
def test_a_machine_comes_back_from_a_drawing_with_its_torque(servo):
    servo.export_dxf(out="servo.dxf")
    imported = fluxgap.import_dxf("servo.dxf", like="machines/servo-12s10p.toml").machine
    servo.export_regions(out="drawn.toml")
    expected = servo.solve(accuracy="draft").torque_nm
    for machine in (imported, fluxgap.Machine.read("drawn.toml")):
        assert machine.solve(accuracy="draft").torque_nm == pytest.approx(expected, rel=0.03)
