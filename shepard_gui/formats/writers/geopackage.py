"""A GeoPackage as the SQLite database that it is, in which only the layers of contours are ours."""

from __future__ import annotations

import shutil
import sqlite3
import tempfile
from contextlib import closing, suppress
from pathlib import Path

from ...model.errors import OutputError

#: Our layers, and the columns that tell them from a user's of the same name.
_OWN_COLUMNS = {"isolines": {"level", "quantity", "unit"}, "bands": {"lower", "upper", "quantity", "unit"}}


def copy_other_layers(path: Path, copy: Path, wanted: list[str]) -> set[str]:
    """Make `copy` hold what the GeoPackage at `path` holds besides contours, and return those tables' names.

    No copy is made if there are none. Raises if the layers `wanted` could not be added without a loss.
    """
    if not _is_database(path):
        return set()
    # Its latest changes may still be in a journal, unless that was left by yet an earlier file.
    if not (_copy_intact(path, copy, ("-wal", "-journal")) or _copy_intact(path, copy, ())):
        raise OutputError(
            f"Cannot write {path}: it is damaged, so its layers cannot be kept; remove it first."
        )
    try:
        with closing(sqlite3.connect(copy, isolation_level=None)) as database:
            database.execute("PRAGMA journal_mode = DELETE")
            tables = _tables(database)
            own = {name for name, columns in _OWN_COLUMNS.items() if columns <= _columns(database, name)}
            if others := tables - own:
                for name in own:
                    _drop(database, name)
    except sqlite3.Error as error:
        raise OutputError(f"Cannot write {path}: the layers in it cannot be kept ({error}).") from error
    if taken := [name for name in sorted(others) if name.lower() in wanted]:
        raise OutputError(
            f"Cannot write {path}: it has a layer {taken[0]!r} that Shepard did not write, and the contours"
            " need that name. Rename the layer, or export to another file."
        )
    if not others:
        copy.unlink()
    return others


def has_other_layers(path: Path) -> bool:
    """Whether it holds, or may hold, anything but contours."""
    with tempfile.TemporaryDirectory(prefix="shepard-") as folder:
        try:
            return bool(copy_other_layers(path, Path(folder, "copy.gpkg"), []))
        except (OSError, OutputError):
            return True


def is_whole_geopackage(path: Path, counts: dict[str, int], others: set[str]) -> bool:
    """Whether it has the other tables, and layers with that many features in them and in their indexes."""
    try:
        with closing(sqlite3.connect(path)) as database:
            tables = {table: n for name, n in counts.items() for table in (name, f"rtree_{name}_geom")}
            return (
                _is_sound(database)
                and _tables(database) >= others
                and all(_count(database, table) == count for table, count in tables.items())
            )
    except sqlite3.Error:
        return False


def _copy_intact(path: Path, copy: Path, journals: tuple[str, ...]) -> bool:
    """Copy it with those journals, and return whether the copy is sound. Opening it would change it."""
    for ending in ("-wal", "-shm", "-journal"):
        Path(f"{copy}{ending}").unlink(missing_ok=True)
    for ending in ("", *journals):
        with suppress(FileNotFoundError):
            shutil.copyfile(f"{path.resolve()}{ending}", f"{copy}{ending}")
    with closing(sqlite3.connect(copy)) as database:
        try:
            return _is_sound(database)
        except sqlite3.OperationalError as error:
            # It is the disk that failed, and the journal must not be given up for that.
            raise OSError(str(error)) from error
        except sqlite3.DatabaseError:
            return False


def _is_sound(database: sqlite3.Connection) -> bool:
    return database.execute("PRAGMA quick_check").fetchall() == [("ok",)]


def _is_database(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(16) == b"SQLite format 3\0"


def _names(database: sqlite3.Connection) -> list[str]:
    listed = database.execute("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
    return [name for (name,) in listed]


def _tables(database: sqlite3.Connection) -> set[str]:
    """Without those that only describe the others."""
    return {name for name in _names(database) if not name.startswith(("gpkg_", "rtree_", "sqlite_"))}


def _columns(database: sqlite3.Connection, table: str) -> set[str]:
    return {name for (name,) in database.execute("SELECT name FROM pragma_table_info(?)", (table,))}


def _count(database: sqlite3.Connection, table: str) -> int:
    return int(database.execute(f"SELECT count(*) FROM {table}").fetchone()[0])


def _drop(database: sqlite3.Connection, layer: str) -> None:
    database.execute(f"DROP TABLE {layer}")
    database.execute(f"DROP TABLE IF EXISTS rtree_{layer}_geom")
    for table in _names(database):
        if table.startswith("gpkg_") and table.isidentifier() and "table_name" in _columns(database, table):
            database.execute(f"DELETE FROM {table} WHERE table_name = ?", (layer,))
