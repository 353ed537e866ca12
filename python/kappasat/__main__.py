"""The `kappasat` command."""

import os
import shutil
import signal
import sys

from . import _native


def main() -> int:
    """Run the command line of this process, and give its exit status."""
    # Python's handler only sets a flag, which nobody would read before the command ends.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Job scripts name the program, which under `python -m` is not what was started.
    started = sys.argv[0]
    program = (
        (shutil.which("kappasat") or "kappasat") if started.endswith(".py") else os.path.abspath(started)
    )
    return _native.run_command(program, sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
