"""What a user can say about how a volume is to be written."""

from dataclasses import dataclass

from ..errors import ParameterError
from ..notes import Note, Setting
from ..parameters import Settings, parameter


@dataclass(frozen=True, kw_only=True)
class ExportOptions(Settings):
    """The settings of a written volume that do not change the field itself."""

    range: tuple[float, float] | None = parameter(
        None,
        label="Range",
        help="The values that 8-bit output maps to 0 and 255; by default the volume's least and greatest.",
        flag="--range",
        kind="numbers",
        count=2,
        metavar="LO HI",
    )
    log: bool = parameter(
        False,
        label="Logarithmic mapping",
        help="Map the logarithm of the values to 8 bits.",
        flag="--log-mapping",
        kind="switch",
    )
    proportions: tuple[float, float, float] | None = parameter(
        None,
        label="Proportions",
        help="The sides of the box, for VPT's Scale; by default those of the grid.",
        flag="--proportions",
        kind="numbers",
        positive=True,
        advanced=True,
        metavar="X Y Z",
    )
    slice_axis: str = parameter(
        "z",
        label="Slice across",
        help="The axis that an exported image cuts.",
        flag="--slice-axis",
        kind="choice",
        choices=("x", "y", "z"),
    )
    slice_index: int | None = parameter(
        None,
        label="Slice",
        help="The layer to export, from 0; by default the middle one for an image, and all for contours.",
        flag="--slice-index",
        kind="whole",
        at_least=0,
        metavar="N",
    )
    all_slices: bool = parameter(
        False,
        label="Every slice",
        help="Write one numbered image for each layer.",
        flag="--all-slices",
        kind="switch",
    )

    shapes: str | None = parameter(
        None,
        label="Shapes",
        help="What a file of contours holds; by default isolines, and in a GeoPackage filled bands as well.",
        flag="--shapes",
        kind="choice",
        choices=("isolines", "bands"),
    )
    measurements: bool = parameter(
        True,
        label="Include the measurements",
        help="Put the points, the holes and their names in a web page, beside what is estimated from them.",
        flag="--measurements",
        kind="switch",
    )
    #: Keep the byte 0 for holes though this volume has none, since another frame of its series has.
    keeps_zero: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.range is None:
            return
        low, high = self.range
        option = Setting("range")
        if low >= high:
            text = "Range{option:aside} needs LO below HI, not {low:.12g} and {high:.12g}."
            raise ParameterError(Note("invalid-setting", text, option=option, low=low, high=high))
        if self.log and low <= 0:
            text = "A logarithmic mapping needs a range{option:aside} above 0, not from {low:.12g}."
            raise ParameterError(Note("invalid-setting", text, option=option, low=low))
