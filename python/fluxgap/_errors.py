"""What the package raises and warns of."""

import sys
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """A file, a key or an option is wrong. The message names the place and the cure."""


class SolveError(RuntimeError):
    """The input was sound but the work failed, as when the field does not converge."""


class FluxgapWarning(UserWarning):
    """Something may be wrong with the input or the result."""


def warn(messages: Iterable[str]) -> None:
    """Issue warnings that point at the first caller outside this package."""
    for message in messages:
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(message.replace("option `set` ", ""), FluxgapWarning, stacklevel=level)
