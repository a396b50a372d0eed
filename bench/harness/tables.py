"""Markdown tables that also read well on a terminal."""

from collections.abc import Iterable, Sequence
from statistics import fmean


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The first column is aligned to the left, the others to the right."""
    lines = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    aligned = ([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])] for line in lines)
    return "".join(f"| {' | '.join(line)} |\n" for line in aligned)


def show(value: float | None, style: str = ".3f") -> str:
    return "-" if value is None else format(value, style)


def mean(values: Iterable[float | None]) -> float | None:
    """Absent if any value is, so that no mean leaves out its worst cases."""
    listed = list(values)
    present = [value for value in listed if value is not None]
    return fmean(present) if present and len(present) == len(listed) else None
