"""The `shepard` command."""

from __future__ import annotations

import gc
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from .console import execute, leave

#: Each is a module with a command of the same name, and only the one that is called for is imported.
SUBCOMMANDS = {
    name: name.replace("-", "_")
    for name in ("diff", "doctor", "explain", "info", "measure", "suggest", "validate", "warm-up")
}


def run(arguments: Sequence[str]) -> int:
    """Carry out a command and return its exit code."""
    name, module = "shepard", "compute"
    if arguments and arguments[0] in SUBCOMMANDS:
        name, module, arguments = f"shepard {arguments[0]}", SUBCOMMANDS[arguments[0]], arguments[1:]
    return execute(getattr(import_module(f".{module}", __name__), module), name, arguments)


def main() -> NoReturn:
    # Importing the libraries makes a million objects, which the usual threshold would scan again and again.
    gc.set_threshold(100_000)
    leave(lambda: run(sys.argv[1:]))
