"""What a user can say about how a file is to be read. None leaves a choice to the reader."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from ..input_formats import READERS
from ..parameters import Settings, parameter

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}
DECIMAL_MARKS = {"point": ".", "comma": ","}
#: The `time` by which each file of the input is a step.
BY_FILE = "file"
#: As the value: 1 for each point; and the column of masses, or without one that count.
COUNT, AMOUNT = "count", "amount"
RAW_TYPES = ("uint8", "int8", "uint16", "int16", "uint32", "int32", "float32", "float64")
VECTOR_OPTIONS = ("vector", "speed", "direction", "direction_is")


def _column(label: str, text: str) -> Any:
    return parameter(None, label=label, help=text, flag=f"--{label.lower()}", kind="text", metavar="COL")


def _detail(label: str, flag: str, text: str, **description: Any) -> Any:
    kind = "choice" if "choices" in description else description.pop("kind", "text")
    return parameter(None, label=label, help=text, flag=flag, kind=kind, advanced=True, **description)


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Settings):
    """The settings for reading a file. One that is None is left to the reader."""

    x: str | None = _column("x", "The column of x: its name, or its number from 1.")
    y: str | None = _column("y", "The column of y.")
    z: str | None = _column("z", "The column of z, or none for 2D.")
    value: str | None = _column("Value", "The column to interpolate, or count for 1 at each point.")
    time: str | None = _column(
        "Time", "The column of times, or several as DATE+CLOCK; file, for a step in each file; auto, or none."
    )
    group: str | None = _column("Group", "The column that names each point's borehole, station or track.")
    vector: str | None = parameter(
        None,
        label="Vector",
        help="The columns of a vector's components, east, north and maybe up, in place of a value.",
        flag="--vector",
        kind="text",
        metavar="U V [W]",
    )
    speed: str | None = _column("Speed", "The column of a vector's length.")
    direction: str | None = _column("Direction", "The column of its direction, clockwise from north.")
    direction_is: str | None = parameter(
        None,
        label="Direction is",
        help="Where the flow comes from, as for wind, or where it goes to; by default as its name suggests.",
        flag="--direction-is",
        kind="choice",
        choices=("from", "to"),
    )
    sheet: str | None = _detail(
        "Sheet", "--sheet", "The sheet of a workbook: its name, or its number from 1.", metavar="SHEET"
    )
    layer: str | None = _detail(
        "Layer",
        "--layer",
        "The layer of a GeoPackage or of zipped shapefiles, or the group of an HDF5 file.",
        metavar="NAME",
    )
    nodata: str | None = _detail(
        "No data",
        "--nodata",
        "The numbers that stand for a missing value, as in -999,0; none keeps every number.",
        metavar="V",
    )
    header_line: int | None = _detail(
        "Header line",
        "--header-line",
        "The line that holds the columns' names; 0 if there is none.",
        kind="whole",
        at_least=0,
        metavar="N",
    )
    encoding: str | None = _detail(
        "Encoding", "--encoding", "The encoding of a text file, such as utf-8 or cp1250.", metavar="NAME"
    )
    delimiter: str | None = _detail(
        "Delimiter", "--delimiter", "What separates the fields of a row.", choices=tuple(DELIMITERS)
    )
    decimal: str | None = _detail(
        "Decimal mark",
        "--decimal",
        "The decimal mark, which settles numbers like 1,234.",
        choices=tuple(DECIMAL_MARKS),
    )
    date_order: str | None = _detail(
        "Date order",
        "--date-order",
        "The order of day, month and year in dates like 01/02/2024.",
        choices=("dmy", "mdy", "ymd"),
    )
    degrees: str | None = _detail(
        "Degrees",
        "--degrees",
        "How x and y give longitude and latitude: 48.5, 4830.0 or 483000; none if they are lengths.",
        choices=("decimal", "ddmm", "ddmmss", "none"),
    )
    blank_positions: str | None = _detail(
        "Blank positions",
        "--blank-positions",
        "Whether a row without a position repeats the one above it, or is skipped.",
        choices=("repeat", "skip"),
    )
    far_points: str | None = _detail(
        "Far points",
        "--far-points",
        "What becomes of points that lie absurdly far from the rest, as 0, 0 does.",
        choices=("keep", "skip"),
    )
    utm_zone: str | None = _detail(
        "UTM zone",
        "--utm-zone",
        "Where a column gives each row's UTM zone, the one to bring them to, as in 11N or 55S; or none.",
        metavar="ZONE",
    )
    keep_flagged: bool = parameter(
        False,
        label="Keep flagged",
        help="Keep what the file marks as bad: by a column of flags, or as noise or withheld in LAS.",
        flag="--keep-flagged",
        kind="switch",
        advanced=True,
    )
    ground: bool = parameter(
        False,
        label="Ground only",
        help="Of a LAS file, take the points that are classed as ground, as a 2D map of their heights.",
        flag="--ground",
        kind="switch",
        advanced=True,
    )
    raw_size: str | None = _detail(
        "Raw image size", "--raw-size", "The size of a headerless image, as in 640x480.", metavar="WxH"
    )
    raw_type: str | None = _detail(
        "Raw image type", "--raw-type", "The little-endian type of a headerless image.", choices=RAW_TYPES
    )
    input_format: str | None = _detail(
        "Input format",
        "--input-format",
        "The kind of file, where its content and name do not tell.",
        choices=tuple(READERS),
    )
    reading_rules: str | None = _detail(
        "Reading rules",
        "--reading-rules",
        "Choose columns and rows as that release did. Its projects have this set.",
        choices=("latest", "1.1"),
        version_2="1.1",
    )

    def __post_init__(self) -> None:
        names: Any = self.vector
        if isinstance(names, tuple | list):
            object.__setattr__(self, "vector", ",".join(map(str, names)))
        super().__post_init__()

    @property
    def components(self) -> list[str]:
        """The columns that `vector` lists. A comma in brackets is part of a name."""
        return re.split(r",(?![^()\[\]]*[)\]])", self.vector) if self.vector else []

    @property
    def has_vectors(self) -> bool:
        """A `value` that is named beside them is read in their place."""
        return bool(self.vector or self.speed or self.direction) and self.value in (None, self.speed)

    def yielding_to(self, stated: Mapping[str, Any]) -> Self:
        """Without the other ways to say what is interpolated, once one of them is stated."""
        ways = [("value",), ("vector",), VECTOR_OPTIONS[1:]]
        others = [way for way in ways if not any(stated.get(name) for name in way[:2])]
        unset: dict[str, Any] = {name: None for way in others for name in way}
        return replace(self, **unset) if len(others) < len(ways) else self

    @property
    def has_latest_rules(self) -> bool:
        return self.reading_rules != "1.1"
