"""Which of several files, or of a workbook's sheets, is the input, and how the others go with it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..datasets.preparation.categories import folded
from ..datasets.preparation.joins import likely_pairs
from ..datasets.preparation.other_tables import Kind, OtherTables, kind_of_table, sheets_of
from ..datasets.preparation.wide_tables import sensor_columns
from ..formats.file_sets import files_of
from ..formats.stamps import stamp_of
from ..formats.tables.table import Table
from ..model.errors import DataError, ShepardError
from ..model.input_formats import READERS
from ..model.notes import Note
from ..model.settings.preparation import Preparation
from ..model.settings.read_options import ReadOptions
from ..model.settings.surroundings import Surroundings
from ..model.task import Task
from ..project.document import Project
from ..project.keywords import with_settings
from ..project.sources import Source
from ..text.names import natural_order, quoted
from .volume_files import opens_as_volume

#: A file and, for a workbook, one of its sheets.
Place = tuple[str, str | None]
#: These only serve the shapefile of their name.
_BESIDE_SHAPEFILES = (".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx")
MOST_BYTES_ARRANGED = 20 * 2**20
_PLANS = (".shp", ".geojson", ".gpkg")


def arranged(paths: Sequence[str], task: Task) -> tuple[Source, list[str]]:
    """The source that the files make together, and those that have no part in it."""
    paths = [p for p in paths if Path(p).suffix.lower() not in _BESIDE_SHAPEFILES] or paths
    files = [file for path in paths for file in files_of(path)]
    if len(files) > 1 and _are_of_one_run(files):
        return Source().with_paths(sorted(paths, key=natural_order)), []
    given, paths = paths, files if len(files) > 1 else paths
    tables: dict[Place, Table] = {}
    errors = []
    for path in paths:
        try:
            tables |= _tables_in(path, task, alone=len(paths) == 1)
        except ShepardError as error:
            errors.append(error)
    if errors and not tables and len(paths) > 1:
        raise errors[0]
    source = _source_of(tables)
    readable = list(dict.fromkeys(path for path, _ in tables)) or paths
    if source is not None:
        # A logger writes a file for each month.
        alike = [path for (path, _), table in tables.items() if _is_like(table, tables, source)]
        source = source.with_paths(sorted({source.path, *alike}, key=natural_order))
    elif len(readable) > 1 and all(kind_of_table(t) == "places" or not t.named for t in tables.values()):
        if readable == files:
            return Source().with_paths(sorted(given, key=natural_order)), []
        source = Source().with_paths(sorted(readable, key=natural_order))
    elif len(readable) > 1:
        text = (
            "{names} do not go together. Open results with the table of their coordinates, or intervals with"
            " their collars and surveys, or files that each have coordinates."
        )
        raise DataError(Note("unrelated-files", text, names=quoted(Path(path).name for path in readable)))
    source = source or Source(readable[0])
    return source, [path for path in paths if path not in (*source.paths, *source.preparation.files)]


def project_of_files(paths: Sequence[str], task: Task) -> tuple[Project, list[str]]:
    """The same as a project, in which a site plan that came with the tables is drawn on the map."""
    files = [path for path in paths if not _describes_one_of(path, paths)]
    if len(files) == 1 and opens_as_volume(files[0]):
        return with_settings(Project(), {"volume": files[0]}), []
    source, others = arranged(paths, task)
    plans = tuple(path for path in others if Path(path).suffix.lower() in _PLANS)
    project = Project(source=source, surroundings=Surroundings(overlays=plans))
    return project, [Path(path).name for path in others if path not in plans]


def with_tables(source: Source, paths: Sequence[str], task: Task) -> Source:
    """The source with each file as its collars, its surveys or a join, whichever that is."""
    others, preparation = OtherTables(source.options, task, {}), source.preparation
    own = kind_of_table(others.open(str(source.file), "results", source.options.sheet).table)
    for path in paths:
        kind = kind_of_table(others.open(path, "places").table)
        if kind == "surveys":
            preparation = replace(preparation, surveys=path)
        elif kind == "places" and own == "intervals":
            preparation = replace(preparation, collars=path)
        else:
            preparation = replace(preparation, join=tuple(dict.fromkeys((*preparation.join, path))))
    options = source.options
    if own != "places":
        # Whatever was taken for the position before, the new tables may have a better one.
        options = replace(options, x=None, y=None, z=None, value=None, time="auto")
    return replace(source, options=options, preparation=preparation)


def _are_of_one_run(files: Sequence[str]) -> bool:
    """Files of one kind that no table is joined to, or too large to be opened only to find that out."""
    suffixes = {Path(file).suffix.lower() for file in files}
    is_large = sum(stamp.size for stamp in filter(None, map(stamp_of, files))) > MOST_BYTES_ARRANGED
    has_tables = any(suffixes & set(READERS[name].suffixes) for name in ("table", "spreadsheet"))
    is_many = is_large and len(files) > 5
    return len(suffixes) == 1 and (is_many or not (has_tables or suffixes & set(_PLANS)))


def _is_like(table: Table, tables: dict[Place, Table], source: Source) -> bool:
    main = tables[source.path, source.options.sheet]
    places = tables.get((next(iter(source.preparation.join), ""), source.preparation.join_sheet))
    # Sensors come and go.
    if places is not None and sensor_columns(main, places) and sensor_columns(table, places):
        return True
    return table.named and set(folded(table.names)) == set(folded(main.names))


def _describes_one_of(path: str, paths: Sequence[str]) -> bool:
    """As what is written beside a volume for VPT does."""
    return any(path in (f"{other}.json", f"{other}.transfer.json") for other in paths)


def _tables_in(path: str, task: Task, alone: bool) -> dict[Place, Table]:
    try:
        sheets = sheets_of(path, ReadOptions(), task, fewest=2)
    except OSError:
        sheets = {}
    if sheets or alone:
        return {(path, name): table for name, table in sheets.items()}
    return {(path, None): OtherTables(ReadOptions(decimal="point"), task, {}).open(path, "places").table}


def _source_of(tables: dict[Place, Table]) -> Source | None:
    kinds = {place: kind_of_table(table) for place, table in tables.items()}

    def of_kind(*wanted: Kind) -> list[Place]:
        """Assays before lithology: the table with the most numbers comes first."""
        found = [place for place, kind in kinds.items() if kind in wanted]
        return sorted(found, key=lambda p: -len(tables[p]) * sum(c.is_numeric for c in tables[p].columns))

    places, surveys = of_kind("places"), of_kind("surveys")
    for main in (*of_kind("intervals"), *of_kind("results"), *places):
        # Of two tables with positions, neither needs the other.
        needed = of_kind("results") if kinds[main] == "places" else places
        others = [place for place in needed if _share_a_key(tables[main], tables[place])]
        if not others or (kinds[main] == "places" and len({path for path, _ in tables}) == 1):
            continue
        if kinds[main] == "intervals" or surveys:
            preparation = Preparation(collars=others[0][0], surveys=surveys[0][0] if surveys else None)
        else:
            preparation = Preparation(join=(others[0][0],), join_sheet=others[0][1])
        return Source(main[0], ReadOptions(sheet=main[1]), preparation)
    return None


def _share_a_key(table: Table, other: Table) -> bool:
    """By the cells; in a table too long for that to be sure, by a name."""
    shared = table.named and other.named and not set(folded(table.names)).isdisjoint(folded(other.names))
    return bool(likely_pairs(table, other) or sensor_columns(table, other)) or (
        shared and len(other) <= len(table)
    )
