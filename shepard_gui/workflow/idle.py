"""The settings that can have no effect on these points, or beside the project's other settings."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..analysis.cell_sizes import length_unit_of
from ..datasets.preparation.near_misses import RESPELLED
from ..datasets.preparation.prepared import PreparedReading
from ..fields.quantity import KIND_SETTINGS
from ..fields.time_series import binned
from ..formats.tables.names import is_zone
from ..model.earth.crs import crs_of
from ..model.errors import ShepardError
from ..model.input_formats import READERS
from ..model.labels import Labels
from ..model.nodes import Nodes
from ..model.notes import Note, Setting, code_of, listed
from ..model.parameters import parameters_of
from ..model.points import Points
from ..model.settings.appearance import DIVERGING_MAPS
from ..model.settings.read_options import VECTOR_OPTIONS
from ..project.document import Project
from ..project.parts import described_in
from .grids import grid_of

#: Keywords, and the end of the sentence "They have no effect …".
Idle = tuple[Iterable[str], str]
_GRID_SIZES = ("res", "res_x", "res_y", "res_z", "res_longest", "min_z", "max_z")


def idle_notes(asked: Collection[str], idle: Iterable[Idle]) -> list[Note]:
    """A note for each reason, on those of its keywords that were `asked` for and have no note yet."""
    notes, left = [], list(asked)
    for keywords, reason in idle:
        if found := [keyword for keyword in left if keyword in keywords]:
            left = [keyword for keyword in left if keyword not in found]
            which, verb = listed(map(Setting, found)), "has" if len(found) == 1 else "have"
            notes.append(
                Note("no-effect", "{which} {verb} no effect {why}.", which=which, verb=verb, why=reason)
            )
    return notes


def without(*keywords: str) -> Note:
    """The reason "without A or B", for a setting that needs one of these keywords."""
    return Note("without", "without {needed}", needed=listed(map(Setting, keywords), "or"))


def _beside(keyword: str, value: object = None) -> Note:
    return Note("beside", "with {other}", other=Setting(keyword, value))


def idle_in_reading(
    project: Project, reading: PreparedReading, others: Iterable[str] = (), only_read: bool = False
) -> Iterator[Idle]:
    """`others` are further files that are read with the same settings. With `only_read`, no field follows."""
    preparation, points = project.source.preparation, reading.points
    if isinstance(points, Nodes) and not reading.options.x:
        read_with = {*described_in(project.source.options), *described_in(preparation)}
        yield (
            read_with - {"value", "nodata", "raw_type", *VECTOR_OPTIONS},
            "on a volume that is taken as it is",
        )
    if reader := READERS.get(reading.reader):
        # The other tables take their decimal mark from the same setting.
        heeded = {*reader.options, *["decimal"] * bool(preparation.files)}
        heeded |= {"keep_flagged" for each in reading.roles if each.role == "flag"}
        for suffix in (Path(other).suffix.lower() for other in others):
            heeded |= {
                *next(
                    (each for each in READERS.values() if suffix in each.suffixes), READERS["table"]
                ).options
            }
        optional = {option for each in READERS.values() for option in each.options}
        yield optional - heeded, f"on this kind of file ({reader.title})"
    if not (points.labels.dates or preparation.where or preparation.exclude or points.times is not None):
        yield ["date_order"], without("time", "where")
    if not any(is_zone(name) for name in reading.columns):
        yield ["utm_zone"], "without a column of zones"
    if not reading.options.has_vectors:
        yield ["vector", "speed", "direction"], _beside("value")
    if not (reading.options.has_vectors and reading.options.direction):
        yield ["direction_is"], without("direction")
    if not preparation.join:
        yield ["join_sheet"], without("join")
    if not any(code_of(note) == RESPELLED for note in reading.notes):
        yield ["same_name"], "as the tables to be matched lack those names"
    if not (preparation.collars or preparation.composite or project.source.sample):
        yield ["depth_from", "depth_to"], without("collars", "composite")
    if reading.dip_convention is None:
        yield ["desurvey", "dip_convention"], "without holes whose dips are given"
    if reading.unsampled is None:
        yield (
            ["unsampled"],
            Note(
                "without",
                "without intervals and {needed}",
                needed=listed(map(Setting, ("collars", "composite")), "or"),
            ),
        )
    if not preparation.composite:
        yield ["composite_coverage", *["period"] * only_read], without("composite")
    if not reading.has_non_detects:
        yield ["non_detects", "detection_limit"], "on values among which there is no non-detect"
    if preparation.non_detects not in ("half", "limit"):
        yield ["detection_limit"], _beside("non_detects", preparation.non_detects or "skip")
    if not points.space.in_degrees:
        yield ["distance"], "where x and y are not degrees"


def idle_in_field(
    project: Project, points: Points, asked: Collection[str], is_tuned: bool = False
) -> Iterator[Idle]:
    """Tuning may choose other settings of the method, beside which its idle ones have an effect."""
    method, quantity = project.method, project.quantity
    if isinstance(points, Nodes):
        yield ["method", *described_in(method)], "on a volume that is taken as it is"
    if points.dimensions == 2:
        yield ["floor"], "on a map"
    if points.times is None:
        yield [each.keyword for each in parameters_of(project.time).values()], without("time")
    if points.mesh is None:
        yield ["mask_cells"], "without a mesh whose cells fill space, in its own coordinates"
    for setting, kind in KIND_SETTINGS.items():
        # Cross-validation takes the seed too.
        if setting not in (*quantity.kind.own_settings, "seed"):
            yield [setting], Note("without", "without {field}", field=Setting("field", kind))
    if quantity.kind.needs_variance:
        yield ["at_least", "at_most"], _beside("field", quantity.field)
    if not is_tuned:
        yield (
            [parameters_of(method)[name].keyword for name in method.idle_parameters()],
            "beside the method's other settings",
        )
    # A window that is a box, and a model with scales of its own, turn with the axes.
    is_round = getattr(method, "window", "sphere") == "sphere" and not getattr(method, "structure", ())
    if method.scale is None and is_round and not (is_tuned or points.space.in_degrees):
        yield ["angles"], without("scale")
    if project.grid.cell_size is not None:
        yield ["cubic"], _beside("cell_size")
    sizes = [name for name in _GRID_SIZES if name in asked and _leaves_grid(project, points, name)]
    yield sizes, "on this grid, which the points and the other settings decide"


def idle_in_appearance(project: Project, points: Points) -> Iterator[Idle]:
    """The keywords of the picture that have no effect for these points, each with its reason."""
    if crs_of(points.labels) is None:
        yield ["show_coasts"], without("crs")
    if not project.appearance.show_octree:
        yield ["octree_depth"], without("show_octree")
    if points.dimensions == 3:
        yield ["relief"] * (project.grid.res_z != 1), "on a volume"
    elif points.times is None and project.grid.min_z == project.grid.max_z:
        yield (
            ["cutaway", "cut_far_side", *["flip_z", "exaggeration"] * (not project.appearance.relief)],
            "on a flat map",
        )
        yield ["render", "light"] * (not project.appearance.relief), "on a flat map"
    if not project.appearance.has_lamp:
        yield ["light"], "where the picture is neither lit nor shells"
    if project.appearance.render == "maximum":
        yield ["opacity", "shading"], "on a maximum"
    if project.appearance.colour_map not in DIVERGING_MAPS:
        yield ["centre_zero"], "with a colour map that does not diverge"


def idle_in_amounts(project: Project, labels: Labels, is_solid: bool) -> Iterator[Idle]:
    """The keywords of amounts that have no effect on a volume with these labels, each with its reason."""
    if project.cutoffs.factor is None:
        yield ["factor_unit"], without("factor")
    if is_solid:
        yield ["thickness"], "on a volume"
    if length_unit_of(labels):
        yield (
            ["length_unit"],
            f"where the coordinates are known to be in {labels.axis_unit(0) or length_unit_of(labels)}",
        )


def _leaves_grid(project: Project, points: Points, name: str) -> bool:
    """Whether the grid is the same with another number there."""
    if (number := getattr(project.grid, name)) is not None:
        other = number + (abs(number) + 7) * (-1 if name == "min_z" else 1)
        with suppress(ShepardError):
            points, changed = binned(points, project.time.step), replace(project.grid, **{name: other})
            return grid_of(project, points) == grid_of(replace(project, grid=changed), points)
    return False
