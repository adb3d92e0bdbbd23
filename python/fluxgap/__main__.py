"""The `fluxgap` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the command that the process's arguments name, and return its exit status."""
    # Python's own handler would wait until the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command_line(["fluxgap", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
