"""The studies that need no machine."""

from typing import TYPE_CHECKING, Unpack

from . import _native
from ._call import call
from ._machine import Machine
from ._options import ImportDxfOptions, ImportFemmOptions, MaterialOptions, Path, WindingOptions
from ._result import Result

if TYPE_CHECKING:
    import pandas as pd


class Imported(Result):
    """The result of an import."""

    def __init__(self, outcome: _native.Outcome) -> None:
        super().__init__(outcome)
        self.machine = Machine(_native.Machine.unpack(self._data.pop("machine")))

    def __getstate__(self) -> dict[str, object]:
        return {**super().__getstate__(), "machine": self.machine}


def import_femm(file: Path, **options: Unpack[ImportFemmOptions]) -> Imported:
    """Read a FEMM model as the result's `machine`, and list its `approximations`. `out` names a machine file for it."""
    return Imported(call("import_femm", None, {"file": file, **options}))


def import_dxf(*files: Path, **options: Unpack[ImportDxfOptions]) -> Imported:
    """Read drawings as the result's `machine`. `like` names a machine file with all that they do not say."""
    return Imported(call("import_dxf", None, {"files": files, **options}))


def material(material: Path, **options: Unpack[MaterialOptions]) -> Result:
    """Read a built-in steel or a B-H file as a machine would: `b_t` at the field strengths `at_h`, and its `table`."""
    return Result(call("material", None, {"material": material, **options}))


def winding(**options: Unpack[WindingOptions]) -> Result:
    """Lay out a winding for `slots` and `poles`: its `layout`, `span` and `winding_factor`."""
    return Result(call("winding", None, options))


def steels() -> "pd.DataFrame":
    """List the built-in steels."""
    import pandas as pd

    return pd.DataFrame(call("steels", None, {}).data())
