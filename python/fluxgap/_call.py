"""Keyword arguments to a study's options, and the call itself."""

import difflib
import functools
import json
import math
from collections.abc import Mapping
from typing import Any

from . import _native
from ._errors import InputError, warn
from ._progress import Progress
from ._values import plain

MOST_THREADS = 1024

defaults = functools.cache(_native.defaults)


def call(study: str, machine: _native.Machine | None, arguments: Mapping[str, Any]) -> _native.Outcome:
    """Run a study, issue its warnings, and save its files if the arguments have an `out`."""
    given = dict(arguments)
    threads, progress = thread_count(given.pop("threads", None)), given.pop("progress", None)
    # A study that has no such option leaves its files to the caller.
    folder = None if "out" in defaults(study) else given.pop("out", None)
    if folder is not None and "plots" in defaults(study):
        given.setdefault("plots", True)
    with Progress(progress, study) as tick:
        outcome = _native.run(study, machine, options_json(study, given), threads, tick)
    warn_of(outcome, machine)
    if folder is not None:
        outcome.save(folder)
    return outcome


def warn_of(outcome: _native.Outcome, machine: _native.Machine | None) -> None:
    """Issue a result's warnings, but for those that were issued when its machine was made."""
    told = machine.warnings() if machine else []
    warn(message for message in outcome.warnings() if message not in told)


def thread_count(threads: int | None) -> int:
    """Return the number of threads, or 0 for all cores."""
    if threads is None:
        return 0
    if threads not in range(1, MOST_THREADS + 1):
        raise InputError(
            f"option `threads`: {threads!r} is out of range\n  help: give a number from 1 to {MOST_THREADS}"
        )
    return int(threads)


def options_json(study: str, arguments: Mapping[str, object]) -> str:
    """Return the options as the native module reads them. None stands for the default."""
    known, options = defaults(study), {}
    for argument, value in arguments.items():
        # `from` is a keyword, and so is written `from_`.
        name = argument.removesuffix("_")
        if name not in known:
            near = "".join(f"did you mean `{other}`? " for other in difflib.get_close_matches(name, known, n=1))
            raise InputError(f"{study} has no option `{name}`\n  help: {near}The options are {', '.join(known)}")
        if value is not None:
            options[name] = _numbers(name, _shaped(name, plain(value), known[name]))
    return json.dumps(options)


def _shaped(name: str, value: object, default: object) -> object:
    """Accept a value in the forms that its flag takes."""
    if name == "accuracy" and isinstance(value, str):
        return value.lower()
    if name == "harmonic" and isinstance(value, list):
        harmonics = value if all(isinstance(item, list) for item in value) else [value]
        return [[*item, 0] if len(item) == 2 else item for item in harmonics]
    if isinstance(default, list) and not isinstance(value, list):
        return value.split(",") if isinstance(value, str) else [value]
    if isinstance(default, str) and not isinstance(value, str):
        return ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return value


def _numbers(name: str, value: object) -> object:
    """Refuse what JSON cannot hold, and let 12.0 stand for a count."""
    if isinstance(value, list):
        return [_numbers(name, item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"option `{name}`: {value} is out of range\n  help: give a finite number")
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value
