"""What a column of a file was taken for, and why."""

from typing import NamedTuple


class ColumnRole(NamedTuple):
    """One line of the account that a reading gives of its file's columns."""

    column: str
    #: position, height, value, other measurement, identifier, time, count, flag, qualifier, category, unused.
    role: str
    reason: str
    #: False for a guess: neither the user, nor the file, nor a name that the numbers bear out says so.
    sure: bool = True

    @property
    def verdict(self) -> str:
        return self.role if self.sure else f"{self.role} (a guess)"
