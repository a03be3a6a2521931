"""What can go wrong, in the words of the command line."""

import sys
import warnings
from collections.abc import Iterable, Sequence
from typing import Any


class Error(Exception):
    """Why passus could not do what was asked. The message names the place and the remedy."""

    def __init__(self, message: str, problems: Sequence[dict[str, Any]] = ()) -> None:
        super().__init__(message)
        self.problems = list(problems)
        """Each with `cause`, `remedy`, `path` and `is_warning`, and a file's `file`, `line` and `column`."""


class InputError(Error, ValueError):
    """The input is at fault. `problems` holds all that were found."""


class OutputError(Error, OSError):
    """The system refused to write, as when a disk is full. Earlier results are untouched."""


class Doubt(UserWarning):
    """Something that is doubtful about a scenario or a result."""


def refusal(cause: str, remedy: str) -> InputError:
    problem = {"is_warning": False, "cause": cause, "remedy": remedy} | dict.fromkeys(
        ["file", "line", "column", "path"]
    )
    return InputError(f"error: {cause}\n  help: {remedy}", [problem])


def warn(doubts: Iterable[str]) -> None:
    """Blames the line of the caller outside the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for doubt in doubts:
        warnings.warn(doubt, Doubt, stacklevel=level)
