"""What is done to a table before it gives points: filters, joins, non-detects and drill holes."""

from dataclasses import dataclass, replace
from typing import Any, Self

from ..errors import ParameterError
from ..notes import Note, Setting
from ..parameters import Settings, parameter
from .conditions import parse_condition, parse_conditions

NON_DETECT_RULES = ("half", "limit", "zero", "skip")
DIP_CONVENTIONS = ("positive-down", "negative-down", "from-vertical")


def _text(label: str, flag: str, metavar: str, text: str, **more: Any) -> Any:
    return parameter(None, label=label, help=text, flag=flag, kind="text", metavar=metavar, **more)


def _file(label: str, flag: str, text: str) -> Any:
    return parameter(None, label=label, help=text, flag=flag, kind="file", metavar="FILE")


def _several(label: str, flag: str, metavar: str, text: str, kind: str = "text") -> Any:
    return parameter((), label=label, help=text, flag=flag, kind=kind, metavar=metavar, repeated=True)


@dataclass(frozen=True, kw_only=True)
class Preparation(Settings):
    """The settings that turn a table's rows into samples: filters, joins, non-detects and holes."""

    where: tuple[str, ...] = _several(
        "Filter",
        "--where",
        '"COL OP VALUE"',
        "Keep the rows where this holds; OP is = != < <= > >= or in a,b,c. May be repeated.",
    )
    exclude: tuple[str, ...] = _several(
        "Left out",
        "--exclude",
        '"COL = V & …"',
        "Leave out the rows where all of these hold. May be repeated.",
    )
    join: tuple[str, ...] = _several(
        "Add Tables", "--join", "FILE", "Add this table's columns, such as the wells' coordinates.", "file"
    )
    join_on: tuple[str, ...] = _several(
        "Join on",
        "--join-on",
        "COL[=COL]",
        "The column that the tables share, or the input's and the other's. Repeat it for a key of several.",
    )
    same_name: tuple[str, ...] = _several(
        "Same name",
        "--same-name",
        "NAME=OTHER",
        "Take the input's well or hole NAME as the joined table's or the collars' OTHER. May be repeated.",
    )
    join_sheet: str | None = _text("Joined sheet", "--join-sheet", "SHEET", "The sheet of a joined workbook.")
    value_unit: str | None = _text(
        "Unit",
        "--value-unit",
        "UNIT",
        "Convert the values to this unit, such as mg/L or %; or name the unit that the file leaves out.",
    )
    non_detects: str | None = parameter(
        None,
        label="Non-detects",
        help="What a result like <10 counts as: half its limit, the limit, or zero. By default, skip.",
        flag="--non-detects",
        kind="choice",
        choices=NON_DETECT_RULES,
    )
    qualifier: str | None = _text(
        "Qualifier",
        "--qualifier",
        "COL",
        "The column that marks non-detects with U, ND or <; or none.",
        version_1="none",
    )
    detection_limit: str | None = _text(
        "Detection limit",
        "--detection-limit",
        "COL|V",
        "The limit of non-detects that state none: a column's name, or a number in the values' unit.",
        measured_in="value",
    )
    collars: str | None = _file(
        "Add Tables (collars)",
        "--collars",
        "Where each drill hole starts; the input then holds hole, from and to.",
    )
    surveys: str | None = _file(
        "Add Tables (surveys)", "--surveys", "The azimuth and dip at depths along each hole."
    )
    depth_from: str | None = _text("From", "--depth-from", "COL", "The column where each interval starts.")
    depth_to: str | None = _text("To", "--depth-to", "COL", "The column where each interval ends.")
    desurvey: str = parameter(
        "minimum-curvature",
        label="Desurvey",
        help="How a hole runs between survey stations: along an arc, or straight on from the upper one.",
        flag="--desurvey",
        kind="choice",
        choices=("minimum-curvature", "tangent"),
        advanced=True,
    )
    dip_convention: str | None = parameter(
        None,
        label="Dip",
        help="The sign of a dip that goes down, or dips from the vertical. The data usually tell.",
        flag="--dip-convention",
        kind="choice",
        choices=DIP_CONVENTIONS,
        advanced=True,
    )
    unsampled: str | None = parameter(
        None,
        label="Unsampled",
        help="Whether drilled length without an assay is passed over, as by default, or counts as zero.",
        flag="--unsampled",
        kind="choice",
        choices=("ignore", "zero"),
    )
    composite: float | None = parameter(
        None,
        label="Composite",
        help="Make length-weighted samples of this length along each hole.",
        flag="--composite",
        positive=True,
        metavar="LENGTH",
    )
    composite_coverage: float = parameter(
        0.5,
        label="Least coverage",
        help="The share of a composite's length that must have been sampled.",
        flag="--composite-coverage",
        at_least=0,
        at_most=1,
        metavar="SHARE",
        advanced=True,
    )
    #: The period of values that wrap around, which composites must know. A project keeps it as its own.
    period: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for text in self.where:
            parse_condition(text)
        for text in self.exclude:
            parse_conditions(text)
        for text in self.same_name:
            if not all(part.strip() for part in text.partition("=")):
                words = "{option} takes two names as in MW3=MW-3, not {text!r}."
                raise ParameterError(Note("invalid-setting", words, option=Setting("same_name"), text=text))

    @property
    def files(self) -> tuple[str, ...]:
        return tuple(file for file in (*self.join, self.collars, self.surveys) if file)

    def with_filters(self, *texts: str, column: str = "") -> Self:
        """With these filters in place of any others on their columns, or on `column`."""
        columns = {name.casefold() for name in (column, *(parse_condition(text).column for text in texts))}
        kept = [text for text in self.where if parse_condition(text).column.casefold() not in columns]
        return replace(self, where=(*kept, *texts))
