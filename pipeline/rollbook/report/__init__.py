"""`reports/index.html`: one offline page for the person who signs off a publication.

What needs a look is written as HTML. The parts list, the data sheets and the plots are drawn in the browser from data
in the page, so that it stays quick however many parts there are.
"""

from functools import cache
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from rollbook.model.places import place, places, some
from rollbook.model.schema.frames import Frames, lazy, to_records
from rollbook.model.schema.history import Meta
from rollbook.model.schema.sources import Document
from rollbook.query import wording
from rollbook.query.editions import newest_editions
from rollbook.report import changes, conflicts, overview, parts, replacements, suspects
from rollbook.report.labels import label, translations
from rollbook.warehouse.publications.receipt import Receipt


def write_report(frames: Frames, path: Path, receipt: Receipt | None = None, is_draft: bool = False) -> None:
    """`frames` holds every table of `schema.PUBLISHED`, sorted by its key. `receipt` is their publication's."""
    page = (
        _templates()
        .get_template("index.html")
        .generate(
            meta=next(iter(to_records(Meta, frames["meta"])), None),
            receipt=receipt,
            is_draft=is_draft,
            totals=overview.totals(frames),
            changes=changes.latest_changes(lazy(frames, "changes")),
            editions=newest_editions(to_records(Document, frames["documents"])),
            documents=overview.documents(frames),
            series=overview.series(frames),
            passed_over=overview.passed_over(frames),
            conflicts=conflicts.review(frames),
            findings=suspects.review(frames),
            translations=translations(),
            rules=wording.RULES,
            naming=parts.naming(frames),
            parts_json=parts.index_json(frames),
            sheets=parts.packed_sheets(frames, replacements.judged(frames)),
        )
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(page)


@cache
def _templates() -> Environment:
    """Compiling them takes longer than rendering a small report."""
    templates = Environment(
        loader=PackageLoader(__name__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.policies["json.dumps_kwargs"] = {"ensure_ascii": False}
    templates.filters |= {"number": wording.number, "grouped": "{:,}".format}
    templates.globals |= {"place": place, "places": places, "some": some, "label": label, "asset": asset}
    return templates


def asset(name: str) -> str:
    """A script or style sheet. The review page uses some of them too."""
    return files(__name__).joinpath("assets", name).read_text(encoding="utf-8")
