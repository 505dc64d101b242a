"""What the review page can ask for. Each action names what its tab has seen, and is refused once that has moved."""

import hashlib
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

from rollbook import api
from rollbook.model.errors import RollbookError
from rollbook.model.schema.frames import to_frame
from rollbook.model.schema.history import Change
from rollbook.model.schema.sources import Document
from rollbook.project.decisions import (
    ACCEPT,
    REJECT,
    WITHHOLD,
    Decision,
    Entries,
    Overtaken,
    Place,
    change_decisions,
    number_text,
)
from rollbook.project.folder import Project
from rollbook.query.connection import records
from rollbook.query.editions import newest_editions
from rollbook.report.changes import MAX_CHANGES, causes_of
from rollbook.review.deciding import Refused, Request, prepare
from rollbook.review.draft import Draft, Json, name_of, version_of
from rollbook.review.evidence import evidence_for
from rollbook.review.excerpts import lines_at, picture_at
from rollbook.review.queue import Item, key_of
from rollbook.runner.options import Options, Summary
from rollbook.runner.publishing import publish_draft
from rollbook.warehouse.gates import DraftMoved


class Desk:
    """It knows nothing of tabs, and serves one request at a time."""

    def __init__(self, root: Path, *, by: str | None = None, skip_unreadable: bool = False) -> None:
        self.project, self.by, self._skip_unreadable = Project(root), by, skip_unreadable
        self._steps: dict[str, tuple[Entries, Entries]] = {}
        """For each answer, what it wrote and what stood there before. Only its own tab knows its key."""
        self._redraft()
        self._known = Draft(self.project)

    @property
    def _draft(self) -> Draft:
        if self._known.name != name_of(self.project):
            self._known = Draft(self.project)
        return self._known

    def queue(self) -> Json:
        return self._draft.queue()

    def decisions(self) -> Json:
        return {"decisions": self._draft.decisions()}

    def evidence(self, item: str, version: str) -> Json:
        with self._draft.connect() as connection:
            found = evidence_for(connection, self._draft.item(item, version))
        data = self._file(found.at[0]) if found.at and not found.at[1] else None
        return asdict(found) | {"lines": lines_at(data, found.at[2]) if data and found.at else []}

    def picture(self, document: str, page: int) -> Json:
        data = self._file(document)
        return {"picture": picture_at(data, page) if data else None}

    def decide(
        self, items: Sequence[tuple[str, str]], value: str, reason: str, force: bool = False, table: str = ""
    ) -> Json:
        """The answer is for the first of `items`, each an id and a version. The others take it too, where it can be
        theirs. `table` is the one to reject."""
        draft = self._draft
        first, *rest = [draft.item(*named) for named in items or [("", "")]]
        standing = draft.standing()
        answered = draft.answered(standing)
        if moved := [key for item in (first, *rest) for key in item.keys & answered.keys()]:
            now = answered[moved[0]]
            said = f"{now.text}, by {now.by or 'someone'} ({now.reason})" if now else "its decision was taken back"
            raise Overtaken(f"This has been answered meanwhile: {said}. Nothing was recorded.")
        requests = [
            Request(
                subject=table if own == REJECT else item.id,
                attribute=item.attribute or "",
                value=own,
                reason=reason,
                by=self.by,
                force=force and own != WITHHOLD,
            )
            for item in (first, *rest)
            if (own := _answer_for(item, first, value.strip().lower())) is not None
        ]
        return self._record(requests, standing, confirmed=force)

    def renew(self, place: Place, version: str, force: bool = False) -> Json:
        """Make a lapsed decision again, in view of what the sources print now."""
        standing = self._draft.standing()
        old = _as_seen(standing, place, version)
        subject, attribute = place if old.is_about_a_value else (old.attribute, "")
        keys = {"value": old.text, "reason": old.reason}
        request = Request(subject=subject, attribute=attribute, by=self.by, force=force or old.force, **keys)
        return self._record([request], standing, confirmed=True)

    def drop(self, place: Place, version: str) -> Json:
        standing = self._draft.standing()
        _as_seen(standing, place, version)
        return self._write({place: None}, standing)

    def undo(self, step: str) -> Json:
        """A step that fails stays, so that it can be tried again."""
        if step not in self._steps:
            raise Overtaken("This answer was given before the server was started, or has been taken back already.")
        written, before = self._steps[step]
        change_decisions(self.project.raw, before, seen=written)
        del self._steps[step]
        is_built_in = self._draft.answered(self._draft.standing()).keys() & set(map(key_of, written))
        return self.queue() | {"needs_draft": bool(is_built_in)}

    def changes(self) -> Json:
        """Builds the draft."""
        summary = self._redraft()
        draft = self._draft
        if draft.name[0] != summary.draft_id:
            raise Overtaken("Another draft has been made meanwhile.")
        with draft.connect() as connection:
            own = records(connection, Change, "published_at = (SELECT published_at FROM meta) AND $1", summary.draft)
            editions = newest_editions(records(connection, Document))
        return draft.queue() | {
            "id": summary.draft_id,
            "causes": [asdict(cause) for cause in causes_of(to_frame("changes", own), MAX_CHANGES)],
            "stops": "\n".join(summary.stops),
            "editions": editions,
            "decisions": [entry for entry in draft.decisions() if not entry["is_published"]],
        }

    def publish(self, draft: str, allow_removals: bool = False) -> Json:
        try:
            summary = publish_draft(self.project, Options(allow_removals=allow_removals), draft)
        except DraftMoved as error:
            message = "What this page showed is no longer the draft, so nothing was published. See the changes again."
            raise RollbookError(message) from error
        return {"publication": summary.publication, "is_new": summary.published}

    def _record(self, requests: Sequence[Request], standing: Mapping[Place, Decision], *, confirmed: bool) -> Json:
        with self._draft.connect() as connection:
            prepared = prepare(connection, requests, list(standing.values()))
        if not confirmed and (warnings := [one.warning for one in prepared if one.warning]):
            raise Refused(" ".join(warnings))
        written = {one.decision.place: one.decision for one in prepared}
        remarks = [f"{one.objection} It will be flagged." for one in prepared if one.objection]
        return self._write(written, standing) | {"remarks": remarks}

    def _write(self, written: Entries, standing: Mapping[Place, Decision]) -> Json:
        before = change_decisions(self.project.raw, written, seen={at: standing.get(at) for at in written})
        self._steps[step := secrets.token_urlsafe(8)] = written, before
        return self.queue() | {"step": step}

    def _redraft(self) -> Summary:
        return api.refresh(self.project.root, draft=True, skip_unreadable=self._skip_unreadable)

    def _file(self, document_id: str) -> bytes | None:
        """Only a document of the draft, and only as it was read: in a changed file the cell may be elsewhere."""
        with self._draft.connect() as connection:
            known = records(connection, Document, "document_id = $1", document_id)
        path = self.project.raw / document_id
        data = path.read_bytes() if known and path.is_file() else None
        return data if data and hashlib.sha256(data).hexdigest() == known[0].sha256 else None


def _as_seen(standing: Mapping[Place, Decision], place: Place, version: str) -> Decision:
    if version_of(standing.get(place)) != version or place not in standing:
        raise Overtaken(f"The decision on {' '.join(place)} has been changed meanwhile. Nothing was recorded.")
    return standing[place]


def _answer_for(item: Item, first: Item, value: str) -> str | None:
    """A typed value also serves the parts that print the same figure. Any other takes its own suggestion."""
    if item is first or value == ACCEPT:
        return value
    if not item.is_about_a_value or value == REJECT:
        return None
    if value == WITHHOLD or (item.value is not None and (item.attribute, item.value) == (first.attribute, first.value)):
        return value
    return None if item.suggested is None else number_text(item.suggested)
