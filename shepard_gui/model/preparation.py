"""What is done to a table before it gives points: filters, joins, non-detects and drill holes."""

from dataclasses import dataclass

from .parameters import Settings


@dataclass(frozen=True, kw_only=True)
class Preparation(Settings):
    pass
