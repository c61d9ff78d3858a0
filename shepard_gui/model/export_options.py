"""What a user can say about how a volume is to be written."""

from dataclasses import dataclass

from .errors import ParameterError
from .parameters import Settings, parameter


@dataclass(frozen=True, kw_only=True)
class ExportOptions(Settings):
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
        help="The layer that an exported image shows, from 0; by default the middle one.",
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

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.range is None:
            return
        low, high = self.range
        if low >= high:
            raise ParameterError(f"Range (--range) needs LO below HI, not {low:.12g} and {high:.12g}.")
        if self.log and low <= 0:
            raise ParameterError(f"A logarithmic mapping needs a --range above 0, not from {low:.12g}.")
