"""The `shepard` command."""

from __future__ import annotations

import gc
import sys
from collections.abc import Sequence
from typing import NoReturn

from .compute import compute
from .console import execute, leave
from .info import info
from .measure import measure
from .validate import validate
from .warm_up import warm_up

SUBCOMMANDS = {"info": info, "measure": measure, "validate": validate, "warm-up": warm_up}


def run(arguments: Sequence[str]) -> int:
    """Carry out a command and return its exit code."""
    if arguments and arguments[0] in SUBCOMMANDS:
        return execute(SUBCOMMANDS[arguments[0]], f"shepard {arguments[0]}", arguments[1:])
    return execute(compute, "shepard", arguments)


def main() -> NoReturn:
    # Importing the libraries makes a million objects, which the usual threshold would scan again and again.
    gc.set_threshold(100_000)
    leave(lambda: run(sys.argv[1:]))
