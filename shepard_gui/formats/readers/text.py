"""Text tables: delimited or spaced, with any header, or GeoEAS."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from itertools import zip_longest

import numpy as np

from ...model.arrays import Array
from ...model.errors import DataError
from ...model.notes import Note
from ...model.settings.read_options import DECIMAL_MARKS, DELIMITERS, ReadOptions
from ...model.task import Task
from ..input_file import InputFile
from ..limits import require_within
from ..tables.cells import count_numbers, is_missing, is_number, number_styles
from ..tables.parsing.decoding import PIECE_BYTES, decode
from ..tables.parsing.dialects import from_tecplot, with_signs_joined
from ..tables.parsing.layout import find_layout, numbered_header
from ..tables.parsing.matrix import read_matrix
from ..tables.parsing.rows import Cells, RowParser, TypedCells
from ..tables.parsing.splitting import detect_delimiter, is_comment, is_open, split
from ..tables.table import Column, Table, listed, numbered_names

HEAD_CHARACTERS = 2**18
GLANCE_BYTES = 2**21
SAMPLE_LINES = 150
SAMPLE_CHARACTERS = 2**15
MOST_FOOTER_LINES = 30
_SUMMARY = re.compile(
    r'\W*((grand |sub)?totals?|sum|mean|average|median|count|min(imum)?|max(imum)?)"?[:,;\t|]', re.I
)
_PADDED = re.compile(r"^ *0\d+$", re.MULTILINE)
_DATE_GAP = re.compile(r"(?<=\d\d[-/]\d\d|[/.]\d{4}) (?=\d\d?:\d\d)")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?.{0,99}\n', re.IGNORECASE)


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    text, note = read_text(source, options)
    table = parse_table(text, options, task)
    table.notes += [note] if note else []
    return table


def read_text(source: InputFile, options: ReadOptions) -> tuple[str, str | None]:
    """Return a file's text, or its start at a glance, and a note if its encoding is a guess."""
    require_within(source.size, "bytes of text")
    data = source.read(GLANCE_BYTES if source.glance else -1)
    if len(data) < source.size:
        # Whole lines, and an even count of bytes for UTF-16.
        data = data[: max(data.rfind(b"\n"), data.rfind(b"\r")) // 4 * 4]
    wanted = (options.x, options.y, options.z, options.value, options.time, options.group)
    return decode(data, options.encoding, filter(None, wanted))


def parse_table(text: str, options: ReadOptions, task: Task) -> Table:
    if not text or text.isspace():
        raise DataError("it is empty")
    if re.match(r"\s*ncols\s+\d+\s+nrows", text, re.IGNORECASE):
        raise DataError("it is an ESRI grid, not a table of points; save it as XYZ or TIFF")
    if (is_latest := options.has_latest_rules) and (points := from_tecplot(text)):
        return parse_table(points, replace(options, delimiter="space"), task)
    head = text[: _line_end(text, HEAD_CHARACTERS)].split("\n")
    require_within(max(map(len, head)), "characters in a line")
    sample = _sample(text, 0, len(text))
    declared = _SEPARATOR_LINE.match(text)
    delimiter = (
        DELIMITERS.get(options.delimiter or "") or (declared and declared[1]) or detect_delimiter(sample)
    )
    if delimiter == " " and _names_one_column_for_date_and_clock(sample):
        return parse_table(_DATE_GAP.sub("T", text), options, task)
    if is_latest and delimiter == " " and (joined := with_signs_joined(text, sample)) != text:
        return parse_table(joined, replace(options, delimiter="space"), task)
    header_line, decimal = options.header_line, DECIMAL_MARKS.get(options.decimal or "")
    if is_latest and header_line is None:
        if matrix := read_matrix(text, head, delimiter, decimal):
            return matrix
        header_line = numbered_header(head, delimiter)
    lengths = list(map(len, head))
    if declared:
        head[0] = ""
    _join_wrapped_names(head, delimiter)
    layout = find_layout(head, sample, delimiter, header_line)
    start = min(sum(lengths[: layout.start]) + layout.start, len(text))
    end, footer = _footer(text, start, delimiter, layout.width)

    rows = [split(line, delimiter) for line in _sample(text, start, end, "," if delimiter != "," else '"')]
    cells = list(zip_longest([""] * layout.width, *rows, fillvalue=""))[: layout.width]
    styles = number_styles(cells, delimiter, decimal)
    padded = [_PADDED.search("\n".join(column)) is not None for column in cells]
    open_ended = not any(map(is_number, cells[-1])) and not all(map(is_missing, cells[-1]))
    parser = RowParser(delimiter, [style[0] for style in styles], padded, open_ended)
    lines, parts = _parse_rows(parser, text, start, end, task)

    names = [name or blank for name, blank in zip_longest(layout.names or (), numbered_names(layout.width))]
    if layout.names and not layout.names[0]:
        names[0] = "row"
    typed, units = TypedCells(parser, text), layout.units or [""] * layout.width
    columns = [
        Column(name, *part, *style[1:], units[index], partial(typed.column, index), style[0])
        for index, (name, part, style) in enumerate(zip(names, parts, styles, strict=True))
    ]
    table = Table(columns, lines, named=bool(layout.names), dropped=len(parser.dropped))
    table.notes = [layout.doubt] if layout.doubt else []
    if parser.dropped:
        where = listed("row", parser.dropped)
        table.notes.append(
            Note("wrong-width", "Skipped {where}: not {width} fields.", where=where, width=layout.width)
        )
    if parser.short:
        template = "The last fields are absent, and count as empty, in {where}."
        table.notes.append(Note("short-rows", template, where=listed("row", parser.short)))
    if footer:
        template, line = "Passed over the footer from line {line}: {text!r}.", text.count("\n", 0, end) + 2
        table.notes.append(Note("footer", template, line=line, text=footer[:40]))
    is_counted = layout.start and layout.header_line == 0 and re.fullmatch(r"\s*\d{1,12}\s*", head[0])
    if is_counted and int(head[0]) != len(table):
        template = "Line 1 says {stated:,}, but there are {count:,} rows."
        table.notes.append(Note("wrong-count", template, stated=int(head[0]), count=len(table)))
    return table


def _parse_rows(parser: RowParser, text: str, start: int, end: int, task: Task) -> tuple[Array, list[Cells]]:
    pieces = (
        text[at : min(at + PIECE_BYTES, end)].encode(errors="replace")
        for at in range(start, end, PIECE_BYTES)
    )
    count, width = (
        sum(int(np.count_nonzero(np.frombuffer(p, np.uint8) == ord("\n"))) for p in pieces),
        len(parser.decimals),
    )
    require_within(count, "points")
    require_within(count * width, "cells")
    lines, numbers = np.empty(count + 1, np.int64), np.empty((width, count + 1))
    words: dict[int, Array] = {}
    rows = slice(0, 0)
    for position, block_lines, columns in parser.blocks(text, start, end):
        task.report(0.9 * position / end)
        rows = slice(rows.stop, rows.stop + len(block_lines))
        lines[rows] = block_lines
        for index, (block_numbers, block_words) in enumerate(columns):
            numbers[index, rows] = block_numbers
            if block_words is not None:
                if index not in words:
                    words[index] = np.empty(count + 1, object)
                    words[index].fill("")
                words[index][rows] = block_words
    if not rows.stop:
        raise DataError(f"it has no row of {width} fields under its header")
    rows = slice(rows.stop)
    return lines[rows], [(numbers[i, rows], words[i][rows] if i in words else None) for i in range(width)]


def _line_end(text: str, position: int) -> int:
    end = text.find("\n", position)
    return len(text) if end < 0 else end


def _sample(text: str, start: int, end: int, rare: str | None = None) -> list[str]:
    """The first lines, some from all over, and the first that hold the `rare` character."""
    step = max(1, (end - start) // SAMPLE_LINES)
    positions = [start]
    while len(positions) < SAMPLE_LINES // 3 and (following := _line_end(text, positions[-1]) + 1) < end:
        positions.append(following)
    positions += [_line_end(text, position) + 1 for position in range(positions[-1], end, step)]
    found = start
    for _ in range(SAMPLE_LINES if rare else 0):
        if (found := text.find(rare or "", found, end)) < 0:
            break
        positions.append(max(start, text.rfind("\n", start, found) + 1))
        found = _line_end(text, found)
    spans = [(first, _line_end(text, first)) for first in sorted(set(positions)) if first < end]
    require_within(max((last - first for first, last in spans), default=0), "characters in a line")
    lines = [line for first, last in spans if (line := text[first:last]).strip() and not is_comment(line)]
    return lines[:: max(1, min(len(lines) // 10, sum(map(len, lines)) // SAMPLE_CHARACTERS))]


def _names_one_column_for_date_and_clock(sample: list[str]) -> bool:
    dated = [line for line in sample if _DATE_GAP.search(line)]
    widths = {len(split(line, " ")) for line in sample[:20] if not _DATE_GAP.search(line)}
    width = len(split(dated[-1], " ")) if dated else 0
    return width - 1 in widths and width not in widths


def _join_wrapped_names(head: list[str], delimiter: str) -> None:
    """Put a header on one line if a spreadsheet wrapped one of its cells."""
    for first in range(min(len(head), 20)):
        for following in range(first + 1, min(len(head), first + 20)):
            if not is_open(head[first], delimiter) or is_comment(head[first]):
                break
            head[first], head[following] = f"{head[first]} {head[following]}", ""


def _footer(text: str, start: int, delimiter: str, width: int) -> tuple[int, str | None]:
    """Where the rows end, and the first line of the prose or totals after them."""
    end, footer, passed = len(text), None, 0
    while end > start and passed < MOST_FOOTER_LINES:
        first = max(start, text.rfind("\n", start, end) + 1)
        line = text[first:end]
        require_within(len(line), "characters in a line")
        if not is_comment(line) and not all(map(is_missing, fields := split(line, delimiter))):
            if line.count('"') % 2 or not (_is_prose(fields, delimiter, width) or _SUMMARY.match(line)):
                break
            footer, passed = line.strip(), passed + 1
        end = first - 1
    return max(start, end), footer


def _is_prose(fields: list[str], delimiter: str, width: int) -> bool:
    cells = [cell for cell in fields if not is_missing(cell)]
    numbers = count_numbers(cells)
    if len(fields) == width and delimiter != " " and len(cells) > 1:
        # A row may have few numbers or none, but a spreadsheet pads its prose to the same width.
        is_sentence = cells[0].count(" ") > 1 or cells[0].rstrip().endswith(":")
        return is_sentence and numbers < 2 and 2 * len(cells) <= width
    if len(fields) == width or delimiter != " ":
        return numbers < 2 and not is_number(cells[0])
    return 2 * numbers <= len(cells) and numbers < 3
