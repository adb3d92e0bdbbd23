"""A progress bar for runs that last."""

import sys
import time
from collections.abc import Callable
from typing import Any, Self

QUIET_SECONDS = 1.0


class Progress:
    """Takes how much is done and how much there is, and shows that as the option `progress` asks.

    By default there is a bar on a terminal or in a notebook. True and False force and forbid it,
    and a function is called in its place.
    """

    def __init__(self, wanted: bool | Callable[[int, int], object] | None, label: str) -> None:
        self._wanted = wanted
        self._label = label
        self._start = time.monotonic()
        self._bar: Any = None

    def __call__(self, done: int, total: int) -> None:
        if callable(self._wanted):
            self._wanted(done, total)
        elif total and time.monotonic() - self._start > QUIET_SECONDS and self._is_shown():
            if self._bar is None:
                from tqdm import tqdm

                self._bar = tqdm(desc=self._label, total=total, initial=done, unit="", leave=False)
            self._bar.total = total
            self._bar.update(done - self._bar.n)

    def _is_shown(self) -> bool:
        if self._wanted is None:
            return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        return bool(self._wanted)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
