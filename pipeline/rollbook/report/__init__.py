"""`reports/index.html`: one offline page for the person who signs off a publication.

What needs a look is written as HTML. The parts list, the data sheets and the plots are drawn in the browser from data
in the page, so that it stays quick however many parts there are.
"""

from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from rollbook.model.places import place
from rollbook.model.schema.frames import Frames, to_records
from rollbook.model.schema.history import Meta
from rollbook.query import wording
from rollbook.report import conflicts, overview, parts, suspects

_SCRIPTS = ("dom.js", "plots.js", "sheet.js", "parts.js")


def write_report(frames: Frames, path: Path) -> None:
    """`frames` holds every table of `schema.PUBLISHED`, sorted by its key."""
    templates = Environment(
        loader=PackageLoader(__name__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.filters |= {"number": wording.number, "counted": wording.counted, "grouped": "{:,}".format}
    templates.globals["place"] = place
    page = templates.get_template("index.html").generate(
        meta=next(iter(to_records(Meta, frames["meta"])), None),
        totals=overview.totals(frames),
        changes=overview.latest_changes(frames),
        coverage=overview.coverage(frames),
        conflicts=conflicts.review(frames),
        findings=suspects.review(frames),
        rules=wording.RULES,
        parts_json=parts.index_json(frames),
        sheets=parts.packed_sheets(frames),
        style=_asset("report.css"),
        script="\n".join(map(_asset, _SCRIPTS)),
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(page)


def _asset(name: str) -> str:
    return files(__name__).joinpath("assets", name).read_text(encoding="utf-8")
