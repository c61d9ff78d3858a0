"""Whether a table's points and commas mark decimals or thousands."""

from collections.abc import Sequence

from .cells import decimal_evidence


def number_styles(
    columns: Sequence[Sequence[str]], delimiter: str, stated: str | None
) -> list[tuple[str, str | None, str | None]]:
    """Each column's decimal mark, a cell that leaves it in doubt, and what was assumed to settle it."""
    if stated:
        return [(stated, None, None)] * len(columns)
    evidence = [decimal_evidence(cells) for cells in columns]
    proven = set().union(*(marks for marks, _ in evidence))
    usual = next(iter(proven)) if len(proven) == 1 else "."
    styles: list[tuple[str, str | None, str | None]] = []
    for cells, (marks, doubt) in zip(columns, evidence, strict=True):
        own = "," if doubt and "," in doubt else "."
        if len(marks) == 1 or not doubt:
            styles.append((next(iter(marks)) if len(marks) == 1 else usual, None, None))
        elif len(proven) == 1 and own != usual:
            styles.append((usual, None, f"{doubt} was read as {doubt.replace(own, '')}"))
        elif proven:
            styles.append((own, None, None))
        elif own == "," and delimiter == ";":
            styles.append((own, None, f"{doubt} was read as {doubt.replace(',', '.')}"))
        else:
            # 1.022 beside 640, where semicolons suggest a country that groups digits with points.
            grouped = delimiter == ";" and any(
                cell.strip().isdigit() and len(cell.strip()) > 1 for cell in cells
            )
            styles.append((".", doubt if own == "," or grouped else None, None))
    return styles
