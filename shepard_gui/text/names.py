"""Names that may stand only once, as those of columns and axes."""

from collections.abc import Iterable


def distinct(names: Iterable[str]) -> list[str]:
    """Return the names in order, with underscores added to any that repeats an earlier one."""
    taken: list[str] = []
    for name in names:
        while name in taken:
            name += "_"
        taken.append(name)
    return taken
