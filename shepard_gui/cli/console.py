"""The terminal: results on standard output; notes, progress and one-line errors on standard error."""

from __future__ import annotations

import json
import math
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NoReturn

import click

from ..model import compiling
from ..model.errors import ParameterError, ShepardError
from ..model.notes import Note, as_flag, worded
from ..model.task import Task

FAILURE, WRONG_CALL = 1, 2


def plain(message: str | BaseException) -> str:
    """One line that names settings by their flags, and in which a file's text cannot steer the terminal."""
    text = worded(message, as_flag)
    return "".join(character if character.isprintable() else " " for character in text)


def note(*lines: str | BaseException) -> None:
    for line in lines:
        print("Doubt: " * (isinstance(line, Note) and line.doubt) + plain(line), file=sys.stderr, flush=True)


def result(*lines: str) -> None:
    for line in lines:
        print(plain(line))


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def result_json(fields: dict[str, Any]) -> None:
    finite = {k: None if isinstance(v, float) and not math.isfinite(v) else v for k, v in fields.items()}
    print(json.dumps(finite))


@contextmanager
def working(title: str, threads: int | None) -> Iterator[Task]:
    """A task whose progress shows as a bar, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield Task(threads=threads)
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        row = bar.add_task(title, total=1)
        yield Task(lambda share: bar.update(row, completed=share), threads=threads)


def execute(command: click.Command, name: str, arguments: Sequence[str]) -> int:
    """Run a command, and turn whatever goes wrong into one line and an exit code."""
    said: list[bool] = []

    def say_compiling() -> None:
        if not said:
            said.append(True)
            note(compiling.MESSAGE)

    with ExitStack() as stack:
        compiling.listeners.append(say_compiling)
        stack.callback(compiling.listeners.remove, say_compiling)
        stack.enter_context(warnings.catch_warnings())
        warnings.showwarning = lambda message, *_, **__: note(message)
        try:
            return command.main(list(arguments), name, standalone_mode=False) or 0
        except click.UsageError as error:
            return _fail(f"{error.format_message()} See '{name} --help'.", WRONG_CALL)
        except ShepardError as error:
            return _fail(plain(error), WRONG_CALL if isinstance(error, ParameterError) else FAILURE)
        except click.Abort:
            return _fail("Cancelled.", FAILURE)
        except MemoryError:
            return _fail("Out of memory; lower the resolution or use fewer points.", FAILURE)
        except Exception as error:
            if os.environ.get("SHEPARD_DEBUG"):
                raise
            return _fail(
                f"Unexpected {type(error).__name__}: {error} (SHEPARD_DEBUG=1 shows where).", FAILURE
            )


def _fail(message: str, code: int) -> int:
    note(f"shepard: {message}")
    return code


def leave(run: Callable[[], int]) -> NoReturn:
    """Be the whole process: run, and exit with the code."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Being terminated must clean up unfinished files just as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    code = run()
    # Every file is closed by now. Dismantling Python would only add a wait, and can crash under a
    # compiler thread that a cancel has left running.
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, AttributeError):
            stream.flush()
    os._exit(code)
