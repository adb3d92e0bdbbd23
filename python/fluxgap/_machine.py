"""A machine and its studies."""

import tomllib
from collections.abc import Callable, Mapping
from typing import Any, Self, Unpack

from . import _native
from ._call import call, options_json
from ._errors import warn
from ._options import (
    AnalyseOptions,
    CheckOptions,
    CompareOptions,
    DrawOptions,
    ExportDxfOptions,
    ExportFemmOptions,
    ExportRegionsOptions,
    FieldOptions,
    MapOptions,
    Path,
    RotateOptions,
    SensitivityOptions,
    SolveOptions,
    TemplateOptions,
    WindingOptions,
)
from ._result import Pictures, Result
from ._values import setting, toml_document


class Machine:
    """A checked machine, which never changes. It pickles with its B-H curves.

    Make one with `read`, `template`, `from_dict` or `parse`. Keys and units are those of the machine file.
    A study's keyword arguments are the flags of its command, and its result's attributes are the JSON keys.
    """

    __slots__ = ("_native",)

    def __init__(self, native: _native.Machine) -> None:
        if not isinstance(native, _native.Machine):
            raise TypeError("make a machine with Machine.read, Machine.template, Machine.from_dict or Machine.parse")
        self._native = native

    @classmethod
    def _announced(cls, native: _native.Machine) -> Self:
        warn(native.warnings())
        return cls(native)

    @classmethod
    def read(cls, path: Path, changes: Mapping[str, object] | None = None) -> Self:
        """Read a machine file, or a FEMM model. `changes` are made before the machine is checked, as `--set` does."""
        overrides = [f"{key}={setting(value)}" for key, value in (changes or {}).items()]
        return cls._announced(_native.Machine.read(path, overrides))

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read the text of a machine file. B-H files are found from the working directory."""
        return cls._announced(_native.Machine.parse(text))

    @classmethod
    def from_dict(cls, keys: Mapping[str, object]) -> Self:
        """Make a machine from the tables of its file, as `tomllib` reads them. Keys may also be dotted paths."""
        return cls.parse(toml_document(keys))

    @classmethod
    def template(cls, template: str = "surface", **options: Unpack[TemplateOptions]) -> Self:
        """Return the machine that `fluxgap new --template` writes."""
        return cls.parse(_native.Machine.template(options_json("template", {"template": template, **options})))

    def replace(self, changes: Mapping[str, object] | None = None, /, **keys: object) -> Self:
        """Return the machine with other values for some keys, whose ends are enough. None removes a key."""
        pairs = [(key, setting(value)) for key, value in {**(changes or {}), **keys}.items()]
        changed, told = self._native.replace(pairs), self.warnings
        warn(message for message in changed.warnings() if message not in told)
        return type(self)(changed)

    def to_toml(self) -> str:
        """Return the text of a machine file, with all replacements made."""
        return self._native.text()

    def to_dict(self) -> dict[str, Any]:
        """Return the tables of the machine file, with all replacements made."""
        return tomllib.loads(self.to_toml())

    @property
    def name(self) -> str:
        """The file's `name`, or else the name of the file."""
        return self._native.name()

    @property
    def slots(self) -> int:
        """The number of stator slots."""
        return self._native.slots()

    @property
    def poles(self) -> int:
        """The number of poles, which is twice the pole pairs."""
        return self._native.poles()

    @property
    def phases(self) -> int:
        """The number of phases."""
        return self._native.phases()

    @property
    def notes(self) -> list[str]:
        """What was inferred or passed over in reading its B-H files."""
        return self._native.notes()

    @property
    def warnings(self) -> list[str]:
        """Likely slips that did not stop the machine from being read."""
        return self._native.warnings()

    def check(self, **options: Unpack[CheckOptions]) -> Result:
        """Give what follows from the file without a solve: `dimensions`, the `winding` and the `symmetry`."""
        return Result(call("check", self._native, options))

    def winding(self, **options: Unpack[WindingOptions]) -> Result:
        """Give the winding's `layout`, `span` and `winding_factor`."""
        return Result(call("winding", self._native, options))

    def analyse(self, **options: Unpack[AnalyseOptions]) -> Result:
        """Compute the data sheet, or only its `outputs`. With `plots` or `out`, the report's curves are solved too."""
        return Result(call("analyse", self._native, options))

    analyze = analyse

    def map(self, **options: Unpack[MapOptions]) -> Result:
        """Map the machine on an inverter: `mtpa`, the `envelope` of torque against speed, and efficiency."""
        return Result(call("map", self._native, options))

    def solve(self, **options: Unpack[SolveOptions]) -> Result:
        """Solve one position: `torque_nm`, `force_n`, `flux_linkage_wb` and the field in the `gaps`."""
        return Result(call("solve", self._native, options))

    def rotate(self, **options: Unpack[RotateOptions]) -> Result:
        """Turn the rotor: `position_deg` and `torque_nm` by step; `flux_linkage_wb` and `emf_v` by step and phase."""
        return Result(call("rotate", self._native, options))

    def field(self, **options: Unpack[FieldOptions]) -> Result:
        """Give `br_t`, `bt_t`, `b_t` and `a_wb_per_m` on a circle, along a radial line or at a point."""
        return Result(call("field", self._native, options))

    def draw(self, **options: Unpack[DrawOptions]) -> Pictures:
        """Draw the cross-section, and the field with its flux lines."""
        return Pictures(call("draw", self._native, options))

    def sensitivity(self, **options: Unpack[SensitivityOptions]) -> Result:
        """Find how much the iron matters: the error of ideal iron, `derivatives` by part, and `steels` side by side."""
        return Result(call("sensitivity", self._native, options))

    def compare(self, *files: Path, **options: Unpack[CompareOptions]) -> Result:
        """Compare with FEMM's solutions, its X-Y plots, or tables against position."""
        return Result(call("compare", self._native, {"files": files, **options}))

    def export_femm(self, **options: Unpack[ExportFemmOptions]) -> Result:
        """Make a FEMM model. Its text is the result's `model`, and `out` names a file for it."""
        return Result(call("export_femm", self._native, options))

    def export_dxf(self, **options: Unpack[ExportDxfOptions]) -> Result:
        """Make a drawing of the cross-section. Its text is the result's `dxf`, and `out` names a file for it."""
        return Result(call("export_dxf", self._native, options))

    def export_regions(self, **options: Unpack[ExportRegionsOptions]) -> Result:
        """Draw every body as regions. The machine file is the result's `toml`, and `out` names a file for it."""
        return Result(call("export_regions", self._native, options))

    def __repr__(self) -> str:
        return f"<Machine {self.name!r}: {self.slots} slots, {self.poles} poles, {self.phases} phases>"

    def _repr_svg_(self) -> str:
        return self.draw(no_field=True).to_files()["section.svg"].decode()

    def __reduce__(self) -> tuple[Callable[[str], "Machine"], tuple[str]]:
        return _unpack, (self._native.pack(),)


def _unpack(packed: str) -> Machine:
    """Pickles name this function, so it keeps its name and its module."""
    return Machine(_native.Machine.unpack(packed))
