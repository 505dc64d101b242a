"""A general catalog with one crossed roller chapter, as text and as PDF: `python benchmarks/general.py [PAGES]`.

A refresh must publish exactly the chapter's parts, speeds and tolerances. The other chapters have tables of the same
form with figures that would suit crossed rollers, so only their headings tell them apart.
The exit status is 1 on a miss.
"""

import io
import random
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import duckdb
from costs import ROLLBOOK, cost_of
from generated import Rows, _accuracy, _dimensions, _series

from rollbook.project.folder import Project

OURS = "Crossed Roller Bearings"
CHAPTERS = (
    *("Linear Guides", "Crossed Roller Ways", "Ball Screws", "Ball Splines", "Linear Bushings"),
    *("Deep Groove Ball Bearings", "Cylindrical Roller Bearings", OURS, "Cam Followers", "Spherical Plain Bearings"),
    *("Rod Ends", "Electric Actuators", "Oil Seals"),
)
OUR_SERIES = [_series(number) for number in range(4)]
OUR_DMN = 62_000
MOST_WARNINGS, MOST_GIGABYTES = 40, 1.5


@dataclass(frozen=True)
class Page:
    chapter: str
    lines: list[str]
    rows: Rows | None = None


def pages_of(count: int) -> list[Page]:
    ours = list(_our_chapter())
    contents = Page("Contents", [f"{name} {'.' * 20} {n + 1}" for n, name in enumerate(CHAPTERS)])
    each, rest = divmod(count - len(ours) - 2, len(CHAPTERS) - 1)
    pages = [Page("General Catalog", ["Motion Components"]), contents]
    for number, name in enumerate(CHAPTERS):
        pages += ours if name == OURS else _other_chapter(name, number, each + rest * (not number))
    return pages


def other_products(count: int) -> list[Page]:
    """So many pages, none of which is about crossed roller bearings."""
    names = [name for name in CHAPTERS if name != OURS]
    chapters = (_other_chapter(name, number, count // len(names) + 1) for number, name in enumerate(names))
    return [page for chapter in chapters for page in chapter][:count]


def _our_chapter() -> Iterator[Page]:
    chance = random.Random(0)
    yield Page(OURS, [OURS, "Their rollers stand at right angles, so one bearing does the work of two ball bearings."])
    yield Page(OURS, ["Applications", "Rotary tables", "Ball screws", f"The permissible dmn value is {OUR_DMN:,}."])
    for caption, rows in _accuracy(", ".join(OUR_SERIES), chance):
        yield Page(OURS, [caption], rows)
    for series in OUR_SERIES:
        yield Page(OURS, [f"Model {series}"], _dimensions(series, chance, 1.0))


def _other_chapter(name: str, number: int, count: int) -> Iterator[Page]:
    chance = random.Random(number + 1)
    yield Page(name, [name, "For rotary axes, see Crossed Roller Bearings.", "The permissible dmn value is 900,000."])
    for page in range(1, count):
        series = _series(1000 * (number + 1) + page)
        if page % 4 == 1:
            # Like those of many a real chapter, this table names no series.
            yield Page(name, ["Bore tolerance (μm)"], next(_accuracy(series, chance))[1])
        else:
            yield Page(name, [f"Model {series}"], _dimensions(series, chance, 1.0))


def _running_header(page: Page, number: int) -> str:
    return page.chapter if number % 2 else "Linear Motion and Bearings"


def as_text(pages: list[Page]) -> bytes:
    """As a converter dumps a PDF: page marks, and rows parted by single spaces."""
    lines = []
    for number, page in enumerate(pages, 1):
        rows = ("\t".join(row) if page.chapter == OURS else " ".join(filter(None, row)) for row in page.rows or ())
        lines += [f"-- {number} of {len(pages)} --", "", _running_header(page, number), *page.lines, "", *rows, ""]
    return "\n".join(lines).encode()


def as_pdf(pages: list[Page]) -> bytes:
    """With the thumb tabs of three chapters in the margin of each page."""
    from reportlab.pdfgen.canvas import Canvas

    output = io.BytesIO()
    canvas = Canvas(output, pagesize=(1100, 700), invariant=True)
    for number, page in enumerate(pages, 1):
        canvas.setFont("Helvetica", 7)
        canvas.drawString(60, 675, _running_header(page, number))
        for place, line in enumerate(page.lines):
            canvas.drawString(60, 590 - 14 * place, line)
        if page.rows:
            _draw_table(canvas, page.rows)
        canvas.drawString(60, 20, str(number))
        canvas.rotate(90)
        for place, name in enumerate(CHAPTERS[6:9]):
            canvas.drawString(80 + 200 * place, -1085, name)
        canvas.showPage()
    canvas.save()
    return output.getvalue()


def _draw_table(canvas, rows: Rows) -> None:  # type: ignore[no-untyped-def]
    step = 960 / len(rows[0])
    for line, row in enumerate(rows):
        top = 570 - 16 * line
        starts = [column for column, text in enumerate(row) if text]
        for start, end in zip(starts, [*starts[1:], len(row)], strict=True):
            canvas.rect(60 + step * start, top - 16, step * (end - start), 16)
            canvas.drawCentredString(60 + step * (start + end) / 2, top - 11, row[start])


def published(root: Path, name: str, data: bytes) -> tuple[dict[str, set[object]], int, float, float]:
    """The rows that count, the warnings, the CPU seconds and the gigabytes of a refresh of this one file."""
    project = Project(root)
    (project.raw / "maker").mkdir(parents=True)
    (project.raw / "maker" / name).write_bytes(data)
    cost = cost_of(*ROLLBOOK, "-C", root, "refresh", watch_memory=True)
    queries = {
        "parts": "SELECT part_id, bore_mm, outside_diameter_mm, width_mm, c_kn, c0_kn, mass_kg FROM parts",
        "speeds": "SELECT part_id, lubricant, dmn, basis FROM speed_limits",
        "tolerances": "SELECT series, quantity, grade, over_mm, up_to_mm, lower_um, upper_um FROM tolerances",
    }
    with duckdb.connect(project.database, read_only=True) as connection:
        rows = {what: set(connection.sql(query).fetchall()) for what, query in queries.items()}
        warnings = len(connection.sql("FROM findings WHERE severity != 'info'").fetchall())
    return rows, warnings, cost.cpu_seconds, cost.gigabytes


def main() -> int:
    pages = pages_of(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        right, *_ = published(Path(folder, "chapter"), "chapter.txt", as_text(list(_our_chapter())))
        if {row[2] for row in right["speeds"]} != {OUR_DMN} or not all(right.values()):  # type: ignore[index]
            sys.exit("The chapter alone is not read right, so the comparison would mean nothing.")
        print("The chapter alone: " + ", ".join(f"{len(rows)} {what}" for what, rows in right.items()))
        for name, write in (("general.txt", as_text), ("general.pdf", as_pdf)):
            rows, warnings, seconds, gigabytes = published(Path(folder, name), name, write(pages))
            wrong = {what: len(rows[what] ^ right[what]) for what in right if rows[what] != right[what]}
            missed |= bool(wrong) or warnings >= MOST_WARNINGS or gigabytes >= MOST_GIGABYTES
            verdict = f"rows that differ: {wrong}" if wrong else "exactly the chapter"
            print(
                f"{name}, {len(pages)} pages: {verdict}, {warnings} warnings, {gigabytes:.2f} GB, {seconds:.0f} CPU s"
            )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
