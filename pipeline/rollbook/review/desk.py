"""One sitting at the review page: the draft, its queue, and the decisions made so far."""

import hashlib
import threading
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from rollbook import api
from rollbook.model.errors import RollbookError
from rollbook.model.schema.frames import to_frame
from rollbook.model.schema.history import Change
from rollbook.model.schema.sources import Document
from rollbook.project.decisions import ACCEPT, WITHHOLD, Decision, Place, change_decisions, load_decisions, number_text
from rollbook.project.folder import Project
from rollbook.query.connection import Connection, connect, records
from rollbook.query.editions import newest_editions
from rollbook.report.changes import causes_of
from rollbook.review.deciding import Request, prepare
from rollbook.review.evidence import evidence_for
from rollbook.review.excerpts import lines_at, picture_at
from rollbook.review.queue import Item, waiting

_CHANGES_SHOWN = 60
Json = dict[str, object]


class Desk:
    """Its methods give what the page gets. Call them under `lock`."""

    def __init__(self, root: Path, *, by: str | None = None, skip_unreadable: bool = False) -> None:
        self.lock = threading.Lock()
        self._project, self._by, self._skip_unreadable = Project(root), by, skip_unreadable
        self._items: dict[str, Item] = {}
        self._done: set[str] = set()
        """Decided since the draft was built."""
        self._steps: list[tuple[list[str], dict[Place, Decision], dict[Place, Decision | None]]] = []
        """For each answer: its items, what it wrote, and what stood there before."""
        self._at: str | None = "draft"
        self._redraft()

    def queue(self) -> Json:
        items = self._items.values()
        return {"items": [asdict(i) | {"can_be_decided": i.can_be_decided, "done": i.id in self._done} for i in items]}

    def evidence(self, item_id: str) -> Json:
        with self._connect() as connection:
            found = evidence_for(connection, self._item(item_id))
            data = self._file(connection, found.at[0]) if found.at and not found.at[1] else None
        return asdict(found) | {"lines": lines_at(data, found.at[2]) if data and found.at else []}

    def picture(self, document_id: str, page: int, box: str | None) -> bytes | None:
        with self._connect() as connection:
            data = self._file(connection, document_id)
        return picture_at(data, page, box) if data else None

    def decide(self, item_ids: Sequence[str], value: str, reason: str, *, force: bool) -> Json:
        """The answer is for the first item. The others take it too, where it can be theirs."""
        first, *rest = map(self._item, item_ids) if item_ids else [self._item("")]
        answers = {item: own for item in (first, *rest) if (own := _answer_for(item, first, value)) is not None}
        requests = [
            Request(subject=item.id, attribute=item.attribute or "", value=own, reason=reason, by=self._by, force=force)
            for item, own in answers.items()
        ]
        with self._connect() as connection:
            prepared = prepare(connection, requests, load_decisions(self._project.raw))
        written = {one.decision.place: one.decision for one in prepared}
        before = change_decisions(self._project.raw, written)
        settled = [i.id for i in self._items.values() if any(map(i.shares_its_value_with, answers))]
        self._steps.append((list(dict.fromkeys([first.id, *settled])), written, before))
        self._done |= set(settled)
        return self.queue() | {"remarks": [one.objection for one in prepared if one.objection]}

    def undo(self) -> Json:
        if not self._steps:
            return self.queue() | {"restored": None}
        item_ids, written, before = self._steps.pop()
        # What someone else has decided since is theirs to undo.
        standing = {decision.place: decision for decision in load_decisions(self._project.raw)}
        change_decisions(self._project.raw, {at: old for at, old in before.items() if standing.get(at) == written[at]})
        if item_ids[0] in self._done:
            self._done -= set(item_ids)
        else:
            self._redraft()
        return self.queue() | {"restored": item_ids[0]}

    def changes(self) -> Json:
        stops = self._redraft()
        with self._connect() as connection:
            own = records(connection, Change, "published_at = (SELECT published_at FROM meta)")
            editions = newest_editions(records(connection, Document))
        causes = causes_of(to_frame("changes", own), _CHANGES_SHOWN)
        return self.queue() | {"causes": [asdict(cause) for cause in causes], "stops": stops, "editions": editions}

    def publish(self, *, allow_removals: bool) -> Json:
        summary = api.publish(self._project.root, allow_removals=allow_removals)
        self._at = None
        return {"publication": summary.publication}

    def _redraft(self) -> str | None:
        """Returns what would stop its publication."""
        summary = api.refresh(self._project.root, draft=True, skip_unreadable=self._skip_unreadable)
        self._at = "draft"
        with self._connect() as connection:
            self._items, self._done = {item.id: item for item in waiting(connection)}, set()
        return "\n".join(summary.stops) or None

    def _connect(self) -> Connection:
        return connect(self._project.root, at=self._at)

    def _item(self, item_id: str) -> Item:
        if item_id not in self._items:
            raise RollbookError("This item is no longer in the queue. Load the page again.")
        return self._items[item_id]

    def _file(self, connection: Connection, document_id: str) -> bytes | None:
        """Only a document of the draft, and only as it was read: in a changed file the cell may be elsewhere."""
        path = self._project.raw / document_id
        known = records(connection, Document, "document_id = $1", document_id)
        data = path.read_bytes() if known and path.is_file() else None
        return data if data and hashlib.sha256(data).hexdigest() == known[0].sha256 else None


def _answer_for(item: Item, first: Item, value: str) -> str | None:
    """A typed value also serves the parts that print the same figure. Any other takes its own suggestion."""
    if item is first:
        return value
    if not item.can_be_decided:
        return None
    if value in (ACCEPT, WITHHOLD):
        return value
    if item.value is not None and (item.attribute, item.value) == (first.attribute, first.value):
        return value
    return None if item.suggested is None else number_text(item.suggested)
