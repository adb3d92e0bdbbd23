"""Results, whose attributes are the keys of the command line's JSON."""

import copy
import html
from collections.abc import Iterator, Mapping
from os import PathLike
from typing import Any

from . import _native
from ._errors import InputError


class Record(Mapping[str, Any]):
    """A JSON object, read by attribute or by key.

    A list of numbers is a NumPy array, with NaN for null. A list of flat objects is a pandas DataFrame.
    """

    def __init__(self, data: dict[str, Any]) -> None:
        self._data = data
        self._converted: dict[str, Any] = {}

    def __getitem__(self, key: str) -> Any:  # noqa: ANN401
        if key not in self._converted:
            self._converted[key] = convert(self._data[key])
        return self._converted[key]

    def __getattr__(self, name: str) -> Any:  # noqa: ANN401
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._data:
            raise AttributeError(f"this result has no `{name}`; it has {', '.join(self._data)}")
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._data)

    def __len__(self) -> int:
        return len(self._data)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._data]

    def __eq__(self, other: object) -> bool:
        return self._data == (other._data if isinstance(other, Record) else other)

    def __repr__(self) -> str:
        return f"Record({self._data!r})"

    def to_dict(self) -> dict[str, Any]:
        """Return what `--json` prints, in plain lists and dicts."""
        return copy.deepcopy(self._data)


class Result(Record):
    """The result of a study. It prints as the command line prints it, and pickles without its plots."""

    def __init__(self, outcome: _native.Outcome) -> None:
        super().__init__(outcome.data())
        self._outcome: _native.Outcome | _Stored = outcome

    def __repr__(self) -> str:
        return self._outcome.text()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    def __getstate__(self) -> dict[str, Any]:
        return {"_data": self._data, "_converted": {}, "_outcome": _Stored(repr(self), self.to_csv())}

    def to_csv(self) -> str:
        """Return what `--csv` prints."""
        return self._outcome.csv()

    def to_files(self) -> dict[str, bytes]:
        """Return the contents of the plots and tables that `save` writes, by their names."""
        return dict(self._outcome.files())

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the plots and tables into a folder, as `--out` does."""
        self._outcome.save(folder)


class Pictures(Result):
    """The result of `Machine.draw`. A notebook shows the field, or the cross-section where that is all."""

    def _repr_html_(self) -> str:
        files = self.to_files()
        return files.get("field.svg", files["section.svg"]).decode()


class _Stored:
    """What is left of a result's reports after pickling."""

    def __init__(self, text: str, csv: str) -> None:
        self._text, self._csv = text, csv

    def text(self) -> str:
        return self._text

    def csv(self) -> str:
        return self._csv

    def files(self) -> list[tuple[str, bytes]]:
        raise InputError("a result that was pickled has no plots\n  help: save it where it is computed")

    def save(self, _folder: object) -> None:
        self.files()


def convert(value: object) -> Any:  # noqa: ANN401
    """Return a JSON value with arrays, tables and records in it."""
    if isinstance(value, dict):
        return Record(value)
    if not isinstance(value, list) or not value:
        return value
    # These take long to import, and the command line needs neither.
    if all(isinstance(row, dict) and all(map(_is_cell, row.items())) for row in value):
        import pandas as pd

        return pd.DataFrame(value)
    if _shape(value) is not None:
        import numpy as np

        array = np.array(value)
        return array.astype(float) if array.dtype == object else array
    return [convert(item) for item in value]


def _is_cell(entry: tuple[str, object]) -> bool:
    key, value = entry
    return key in ("notes", "warnings") or not isinstance(value, list | dict)


def _shape(value: object) -> tuple[int, ...] | None:
    """Return the shape of a number or of an even nest of lists of them, and None for anything else."""
    if not isinstance(value, list):
        return () if value is None or isinstance(value, int | float) else None
    shapes = set(map(_shape, value))
    inner = shapes.pop() if len(shapes) == 1 else None
    return None if inner is None else (len(value), *inner)
