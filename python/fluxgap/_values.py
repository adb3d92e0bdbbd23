"""Python's values as a machine file writes them."""

import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral, Real

from ._errors import InputError


def plain(value: object) -> object:
    """Return a value without NumPy's types, paths or tuples."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [plain(item) for item in value]
    raise InputError(f"{value!r} is neither a number, text, a list nor a table")


def toml_value(value: object) -> str:
    """Return a value as TOML, on one line."""
    match plain(value):
        case dict() as table:
            pairs = (f"{_key(key)} = {toml_value(item)}" for key, item in table.items() if item is not None)
            return "{ " + ", ".join(pairs) + " }"
        case list() as items:
            return "[" + ", ".join(map(toml_value, items)) + "]"
        case float() as number:
            return repr(number)
        case other:
            return json.dumps(other, ensure_ascii=False)


def toml_document(table: Mapping[str, object]) -> str:
    """Return a machine file with one key a line, so that a message can quote the line at fault."""
    return "".join(f"{key} = {toml_value(value)}\n" for key, value in _leaves(table, ""))


def setting(value: object) -> str:
    """Return a value as `--set` takes it. None removes the key."""
    value = plain(value)
    if value is None:
        return "none"
    return value if isinstance(value, str) else toml_value(value)


def _leaves(table: Mapping[str, object], prefix: str) -> Iterator[tuple[str, object]]:
    for key, value in table.items():
        if isinstance(value, Mapping) and value:
            yield from _leaves(value, f"{prefix}{_key(key)}.")
        elif value is not None:
            yield prefix + _key(key), value


def _key(key: str) -> str:
    """Dots stay, so that a key may be a path such as `stator.slots`."""
    return key if re.fullmatch(r"[\w.-]+", str(key), re.ASCII) else json.dumps(str(key), ensure_ascii=False)
