"""Many designs, here or on a cluster."""

import contextlib
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

from . import _native
from ._call import options_json, thread_count, warn_of
from ._cluster import spread
from ._errors import InputError
from ._machine import Machine
from ._options import SweepOptions
from ._progress import Progress
from ._values import plain, setting, toml_value

if TYPE_CHECKING:
    import pandas as pd
    from distributed import Client

Designs: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | Iterable[Mapping[str, object]]"


def sweep(
    machine: Machine,
    vary: Mapping[str, object] | None = None,
    *,
    designs: "Designs | None" = None,
    client: "Client | None" = None,
    **options: Unpack[SweepOptions],
) -> "pd.DataFrame":
    """Analyse many designs, and return one row for each.

    `vary` gives each key a list of values, or a range such as `"0.6..0.9:7"`. Several keys make a grid, whose
    last changes fastest. `designs` is a DataFrame, a list of dicts or a file, with one design a row.
    With a `dask.distributed` `client`, the cluster solves the designs, and needs none of this computer's files.
    With `out`, rows are stored in that folder as they finish, and the same call resumes.

    The columns are `design`, the keys, the `outputs`, `error` and `warnings`. An impossible design has
    an `error`, and NaN for its outputs.
    """
    outcome, table = run(machine, vary or {}, designs, client, options)
    warn_of(outcome, machine._native)
    if (folder := options.get("out")) is not None and options.get("shard") is None:
        outcome.save(folder)
    return table


def run(
    machine: Machine,
    vary: Mapping[str, object],
    designs: "Designs | None",
    client: "Client | None",
    arguments: Mapping[str, Any],
) -> "tuple[_native.Outcome, pd.DataFrame]":
    """Run a sweep, without a word and without its plots."""
    if not isinstance(machine, Machine) or not isinstance(vary, Mapping):
        raise InputError("a sweep takes a Machine, and a dict of keys with their values")
    options = dict(arguments)
    threads, progress = thread_count(options.pop("threads", None)), options.pop("progress", None)
    options["vary"] = [f"{key}={_values(values)}" for key, values in vary.items()]
    if isinstance(designs, str | os.PathLike):
        options["designs"] = designs
    elif designs is not None:
        options["list"] = _rows(designs)
    prepared = _native.Sweep(machine._native, options_json("sweep", options))
    with contextlib.closing(prepared), Progress(progress, "sweep") as tick:
        if client is not None:
            spread(prepared, client, tick)
        outcome, outputs = prepared.finish(threads, tick if client is None else None)
    return outcome, _table(outcome, outputs)


def _values(values: object) -> str:
    values = plain(values)
    if not isinstance(values, list):
        return setting(values)
    return ",".join(
        toml_value(value) if isinstance(value, str) and "," in value else setting(value) for value in values
    )


def _rows(designs: "pd.DataFrame | Iterable[Mapping[str, object]]") -> list[list[str]]:
    """Return the names of the columns, then the rows. A missing cell keeps the machine's value."""
    import pandas as pd

    frame = designs if isinstance(designs, pd.DataFrame) else pd.DataFrame(list(designs), dtype=object)
    cells = frame.astype(object).where(frame.notna(), "")
    return [list(map(str, frame.columns)), *(list(map(setting, row)) for row in cells.to_numpy())]


def _table(outcome: _native.Outcome, outputs: list[str]) -> "pd.DataFrame":
    import pandas as pd

    rows = outcome.data()
    columns = {"design": pd.Series([row["design"] for row in rows], dtype=int)}
    for name in rows[0]["parameters"] if rows else ():
        columns[name] = pd.Series([row["parameters"][name] for row in rows])
    for name in outputs:
        columns[name] = pd.Series([row.get(name) for row in rows], dtype=float)
    columns["error"] = pd.Series([row.get("error") for row in rows], dtype=object)
    columns["warnings"] = pd.Series([" | ".join(row.get("warnings", ())) or None for row in rows], dtype=object)
    table = pd.DataFrame(columns)
    table.attrs["notes"] = outcome.notes()
    return table
