import pickle
import tomllib
from pathlib import Path

import numpy as np
import pytest

import fluxgap


def linkage(machine):
    return abs(machine.solve(accuracy="draft", position=3).flux_linkage_wb[0])


def test_a_file_its_text_and_its_dict_give_the_same_machine(jing):
    text = Path("machines/jing-12s8p.toml").read_text()
    for other in (fluxgap.Machine.parse(text), fluxgap.Machine.from_dict(tomllib.loads(text))):
        assert linkage(other) == linkage(jing)
    assert (jing.slots, jing.poles, jing.phases) == (12, 8, 3)


def test_a_template_is_what_new_writes(command):
    assert command("new motor.toml --template outrunner --slots 24 --poles 28").returncode == 0
    assert linkage(fluxgap.Machine.template("outrunner", slots=24, poles=28)) == linkage(
        fluxgap.Machine.read("motor.toml")
    )


def test_replace_scales_as_it_must_and_leaves_the_original(jing):
    before = linkage(jing)
    short, long = jing.replace({"length": np.int64(10)}), jing.replace(length=np.float32(30))
    assert linkage(long) == pytest.approx(3 * linkage(short), rel=1e-12)
    assert linkage(jing) == before


def test_a_changed_machine_is_written_out_whole(servo):
    changes = {"stator.material": Path("steel.csv"), "magnets.angle": 28, "harmonics": [[5, 0.1, 30]], "name": 'a "b"'}
    changed = servo.replace(changes)
    keys = changed.to_dict()
    assert keys["name"] == 'a "b"' and "arc" not in keys["inner_rotor"]["magnets"]
    Path("elsewhere").mkdir()
    Path("elsewhere/motor.toml").write_text(changed.to_toml())
    for other in (fluxgap.Machine.read("elsewhere/motor.toml"), fluxgap.Machine.from_dict(keys)):
        assert linkage(other) == pytest.approx(linkage(changed), rel=1e-12)


def test_a_pickle_carries_its_curves(jing):
    machine = jing.replace({"stator.material": "steel.csv"})
    expected = [linkage(machine), linkage(machine.replace({"inner_rotor.material": "steel.csv"}))]
    stored = pickle.dumps(machine)
    Path("steel.csv").unlink()
    restored = pickle.loads(stored)
    assert [linkage(restored), linkage(restored.replace({"inner_rotor.material": "steel.csv"}))] == expected
    assert expected[1] < expected[0] < linkage(jing)


def test_a_file_that_is_named_again_is_read_again(jing):
    machine = jing.replace({"stator.material": "steel.csv"})
    before = linkage(machine)
    Path("steel.csv").write_text("H (A/m),B (T)\n0,0\n2000,1\n10000,1.5\n300000,2.2\n")
    assert linkage(machine.replace({"stator.material": "steel.csv"})) < 0.99 * before
    assert linkage(machine.replace(name="same")) == before


def test_bad_input_has_the_command_line_s_message(jing, command):
    Path("bad.toml").write_text(Path("machines/jing-12s8p.toml").read_text().replace("poles", "pols"))
    for attempt, line in [
        (lambda: fluxgap.Machine.read("bad.toml"), "check bad.toml"),
        (lambda: fluxgap.Machine.read("absent.toml"), "check absent.toml"),
        (lambda: jing.replace({"thickness": 500}), "check machines/jing-12s8p.toml --set thickness=500"),
        (lambda: jing.replace({"lenght": 5}), "check machines/jing-12s8p.toml --set lenght=5"),
    ]:
        with pytest.raises(ValueError, match="help") as raised:
            attempt()
        assert isinstance(raised.value, fluxgap.InputError)
        assert str(raised.value) in command(line).stderr


def test_a_slip_is_warned_of_once_at_the_caller_s_line(servo):
    with pytest.warns(fluxgap.FluxgapWarning, match="recess_arc") as told:
        servo.replace(recess_arc=0.9).replace(length=40).solve(accuracy="draft")
    assert [warning.filename for warning in told] == [__file__]


def test_a_notebook_shows_the_section_and_the_sheet_with_names_as_text(jing):
    machine = jing.replace(name="<b>&")
    for page in (machine._repr_svg_(), machine.solve()._repr_html_(), machine.draw()._repr_html_()):
        assert "&lt;b&gt;&amp;" in page and "<b>" not in page
    assert "<svg" in machine._repr_svg_()
