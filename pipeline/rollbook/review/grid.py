"""What the page's grid for typing a table asks for. It checks and saves as `rollbook transcribe` does."""

from dataclasses import asdict

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.project.profile import load_profile
from rollbook.project.transcriptions import Span
from rollbook.review.draft import Json
from rollbook.runner.transcribing import Typed, Typing

Range = dict[str, str]
"""`lines` or `pages`, as catalog.toml has them."""


class TypingGrid:
    def __init__(self, project: Project, by: str | None) -> None:
        self._project, self._by = project, by
        self._typing: Typing | None = None
        """Of the document that was last opened, since reading one takes seconds."""

    def open(
        self, document: str, page: int | None, line: int | None, span: Range | None = None, everything: bool = False
    ) -> Json:
        """The print in `span`, or else around that place, with the rows to start from and what is typed already."""
        self._typing = typing = Typing(self._project, document)
        shown = _span(span) if span else typing.span_at(page, line)
        entries = {entry.file: entry for entry in load_profile(typing.folder).transcription}
        return {
            "span": shown.given,
            "rows": typing.starting_rows(shown, everything=everything),
            "lines": [{"text": one.text, "page": one.page, "line": one.line} for one in typing.text(shown)],
            "figures": [{"text": f.text, "page": f.page, "line": f.line, "box": f.box} for f in typing.figures(shown)],
            "files": [
                asdict(typed) | {"span": entries[typed.file].given, "reason": entries[typed.file].reason}
                for typed in typing.typed(shown)
            ],
        }

    def check(self, document: str, span: Range, rows: list[list[str]]) -> Json:
        return {"cells": [asdict(cell) for cell in self._of(document).check(_span(span), rows)]}

    def save(
        self, document: str, span: Range, rows: list[list[str]], reason: str, over: tuple[str, str] | None = None
    ) -> Json:
        """`over` is the file to replace, and the version of it that the rows began as."""
        replaced = Typed(over[0], [], over[1]) if over else None
        saved = self._of(document).save(_span(span), rows, reason=reason, by=self._by, over=replaced)
        self._typing = None
        return {"file": saved.file}

    def _of(self, document: str) -> Typing:
        if self._typing is None or self._typing.document_id != document:
            self._typing = Typing(self._project, document)
        return self._typing


def _span(given: Range) -> Span:
    try:
        return Span(lines=given.get("lines"), pages=given.get("pages"))
    except ValueError as error:
        raise RollbookError(f"The range is not understood: {error}.") from error
