"""The `passus` command."""

import os
import signal
import sys

from . import _native


def main() -> None:
    # Python's own handler would only note Ctrl-C for a time when the command has ended.
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # A result file would take the number of a closed standard stream, and get its messages.
    while (number := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(number, True)
    os.close(number)
    sys.exit(_native.command_line(sys.argv))


if __name__ == "__main__":
    main()
