"""The terminal: results on standard output; notes, progress and one-line errors on standard error."""

from __future__ import annotations

import json
import math
import os
import shutil
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NoReturn, TextIO

import click

from ..formats.atomic import discard_unfinished
from ..model import compiling
from ..model.errors import OutputError, ParameterError, ShepardError
from ..model.notes import Note, as_flag, worded
from ..model.task import Task
from ..model.termination import on_termination

FAILURE, WRONG_CALL = 1, 2


def plain(message: str | BaseException) -> str:
    """One line that names settings by their flags, and in which a file's text cannot steer the terminal."""
    text = worded(message, as_flag)
    return "".join(character if character.isprintable() else " " for character in text)


def note(*lines: str | BaseException) -> None:
    """With no one to hear it, as after a terminal has closed, the work still goes on."""
    for line in lines if sys.stderr is not None else ():
        with suppress(OSError):
            text = "Doubt: " * (isinstance(line, Note) and line.doubt) + plain(line)
            print(text, file=sys.stderr, flush=True)


def result(*lines: str) -> None:
    """In one write, so that a reader of only the first lines, such as `head`, breaks nothing off."""
    if lines:
        _print("\n".join(map(plain, lines)))


def result_file(path: Path) -> None:
    """Its bytes, whatever the system's encoding and line ends."""
    with path.open("rb") as file, _standard_output() as stream:
        shutil.copyfileobj(file, stream.buffer)


def is_standard_output(path: str | Path) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.fstat(sys.stdout.fileno()))
    except (OSError, ValueError, AttributeError):
        return False


def _print(text: str) -> None:
    with _standard_output() as stream:
        stream.write(text + "\n")


@contextmanager
def _standard_output() -> Iterator[TextIO]:
    if sys.stdout is None:
        raise OutputError("Cannot write to standard output: it is closed.")
    try:
        yield sys.stdout
        sys.stdout.flush()
    except OSError as error:
        raise OutputError(f"Cannot write to standard output: {error.strerror}.") from error


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def result_json(fields: dict[str, Any]) -> None:
    finite = {k: None if isinstance(v, float) and not math.isfinite(v) else v for k, v in fields.items()}
    _print(json.dumps(finite))


@contextmanager
def working(title: str, threads: int | None) -> Iterator[Task]:
    """A task whose progress shows as a bar, if standard error is a terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield Task(threads=threads)
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        row = bar.add_task(title, total=1)
        yield Task(lambda share: bar.update(row, completed=share), threads=threads)


def execute(
    command: click.Command, name: str, arguments: Sequence[str], tell: Callable[[str], None] | None = None
) -> int:
    """Run a command, and turn whatever goes wrong into one line and an exit code. `tell` also gets it."""
    said: list[bool] = []

    def fail(message: str, code: int) -> int:
        note(f"shepard: {message}")
        if tell:
            tell(message)
        return code

    def say_compiling() -> None:
        if not said:
            said.append(True)
            note(compiling.message())

    with ExitStack() as stack:
        compiling.listeners.append(say_compiling)
        stack.callback(compiling.listeners.remove, say_compiling)
        stack.enter_context(warnings.catch_warnings())
        warnings.showwarning = lambda message, *_, **__: note(message)
        try:
            return command.main(list(arguments), name, standalone_mode=False) or 0
        except click.UsageError as error:
            return fail(f"{error.format_message()} See '{name} --help'.", WRONG_CALL)
        except ShepardError as error:
            return fail(plain(error), WRONG_CALL if isinstance(error, ParameterError) else FAILURE)
        except click.Abort:
            return fail("Cancelled.", FAILURE)
        except MemoryError:
            return fail("Out of memory; lower the resolution or use fewer points.", FAILURE)
        except OSError as error:
            named = f" ({error.filename})" if error.filename else ""
            return fail(f"{error.strerror or error}{named}.", FAILURE)
        except Exception as error:
            if os.environ.get("SHEPARD_DEBUG"):
                raise
            advice = "'shepard doctor' checks the installation, and SHEPARD_DEBUG=1 shows where"
            return fail(f"Unexpected {type(error).__name__}: {error} ({advice}).", FAILURE)


def leave(run: Callable[[], int]) -> NoReturn:
    """Be the whole process: run, and exit with the code."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # Windows gives a pipe or a file its old code page, which lacks most letters.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    # Being terminated must clean up unfinished files just as Ctrl-C does.
    on_termination(signal.default_int_handler)
    try:
        code = run()
    except KeyboardInterrupt:
        code = FAILURE
    finally:
        on_termination(signal.SIG_IGN)
        discard_unfinished()
    try:
        if sys.stdout is not None:
            with _standard_output():
                pass
    except OutputError as error:
        note(*[f"shepard: {error}"] * (code == 0))
        code = code or FAILURE
    # Every file is closed by now. Dismantling Python would only add a wait, and can crash under a
    # compiler thread that a cancel has left running.
    os._exit(code)
