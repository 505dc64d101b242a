"""How messages name a place in a catalog."""

from collections.abc import Iterable, Sequence

_SHOWN = 6
_CLOSE_LINES = 60
"""Lines no further apart are named as one range."""


def place(document_id: str, page: int | None, line: int | None) -> str:
    """`raw/acme/2024.pdf page 3`."""
    return f"raw/{document_id}" + (f" page {page}" if page else "") + (f" line {line}" if line else "")


def places(pages_and_lines: Iterable[tuple[int | None, int | None]]) -> str:
    """`lines 88-140, 310` or `page 3`. Places that lie close together are one range."""
    found = list(pages_and_lines)
    pages = {page for page, _ in found if page}
    unit, numbers = ("page", pages) if pages else ("line", {line for _, line in found if line})
    ranges = joined_ranges(((number, number) for number in numbers), 1 if pages else _CLOSE_LINES)
    shown = [f"{first}-{last}" if last > first else str(first) for first, last in ranges]
    return f"{unit}{'s' * (len(numbers) > 1)} {some(shown)}" if numbers else ""


def joined_ranges(ranges: Iterable[tuple[int, int]], gap: int) -> list[tuple[int, int]]:
    """In order. Those no more than `gap` apart become one."""
    joined: list[tuple[int, int]] = []
    for first, last in sorted(ranges):
        if joined and first - joined[-1][1] <= gap:
            joined[-1] = joined[-1][0], max(last, joined[-1][1])
        else:
            joined.append((first, last))
    return joined


def some(texts: Sequence[str], most: int = _SHOWN) -> str:
    """`A, B and C`, or the first few and how many more."""
    *first, last = texts if len(texts) <= most + 1 else [*texts[:most], f"{len(texts) - most} more"]
    return f"{', '.join(first)} and {last}" if first else last
