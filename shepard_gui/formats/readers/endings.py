"""What the end of a file says of whether it is whole."""

from ...model.notes import Note
from ..input_file import HEAD_BYTES, InputFile


def tail_of(source: InputFile) -> bytes:
    with source.open() as file:
        file.seek(max(0, source.size - HEAD_BYTES))
        return file.read()


def cut_number_notes(source: InputFile) -> list[str]:
    """For text that programs write, and end with a line break. Half a number is still a number."""
    text = "The file ends without a line break, so its last number may be cut short."
    return [Note("no-line-end", text)] if tail_of(source)[-1:] in b"0123456789." else []
