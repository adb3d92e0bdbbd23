"""The studies that need no machine."""

from typing import TYPE_CHECKING, Unpack

from ._call import call
from ._options import MaterialOptions, Path, WindingOptions
from ._result import Result

if TYPE_CHECKING:
    import pandas as pd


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
