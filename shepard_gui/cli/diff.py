"""`shepard diff`: how two volumes differ."""

from __future__ import annotations

import math

import click

from ..formats.writers.registry import FORMATS
from ..model.settings.read_options import ReadOptions
from ..project.grid_choice import GridChoice
from ..text.numbers import format_number
from . import console
from .flags import Command, Given, changed, option, options_of
from .request import JSON

EXAMPLES = """\b
Examples:
  shepard diff reference.vti mine.raw
  shepard diff a.raw b.raw --res-x 64 --res-y 64 --res-z 32 --output difference.vti
"""


def _diff(given: Given) -> None:
    """Compare the volumes A and B, and name the likely cause: swapped axes, a flip or cell registration."""
    from ..analysis.comparison import difference_of
    from ..formats.writers.registry import write_volume
    from ..project.keywords import layout_of
    from ..project.sources import VolumeFile
    from ..workflow.volume_files import volume_pair

    paths, layout = (given["a"], given["b"]), layout_of(changed(GridChoice(), given))
    first, second = (VolumeFile(path, changed(ReadOptions(), given), layout=layout) for path in paths)
    with console.working("Comparing", None) as task:
        volumes = volume_pair(first, second, task)
        found = difference_of(*volumes, task)
    console.note(*dict.fromkeys(note for each in (*volumes, found) for note in each.notes))
    if "--output" in given:
        written = write_volume(found.volume, given["--output"], given.get("--format"), protect=paths)
        console.note(*written.notes, f"Wrote {written.listed}, which is A less B.")
    if "--json" in given:
        sizes = {"max_abs": found.max_abs, "rmse": found.rmse}
        figures = {name: size if math.isfinite(size) else None for name, size in sizes.items()}
        others = {name: getattr(found, name) for name in ("at", "compared", "only_one", "cause")}
        return console.result_json(figures | others)
    rows = [
        ("Largest difference", f"{found.max_abs:.6g}"),
        ("At", ", ".join(format_number(each, 10) for each in found.at or ())),
        ("RMSE", f"{found.rmse:.6g}"),
        ("Nodes compared", f"{found.compared:,}"),
        ("Nodes where only one has a value", f"{found.only_one:,}"),
    ]
    console.result(*console.table(rows), *[found.verdict] * bool(found.verdict))


diff = Command(
    _diff,
    {
        "Result": [
            click.Argument(["a"]),
            click.Argument(["b"]),
            JSON,
            option("--output", "Write A less B as a volume.", metavar="FILE"),
            option("--format", f"{', '.join(FORMATS)}.", type=click.Choice(list(FORMATS)), metavar="NAME"),
        ],
        "Reading": [
            option("--value", "The array to compare, in a file that has several.", metavar="NAME"),
            *(each for each in options_of(ReadOptions) if each.name in ("nodata", "raw_type")),
        ],
        "The shape and the box of a file that states none, if they are not the other file's": options_of(
            GridChoice, omit=["--res-longest", "--cell-size", "--cubic"]
        ),
    },
    epilog=EXAMPLES,
)
