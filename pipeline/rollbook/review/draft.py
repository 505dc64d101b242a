"""The draft as the page sees it: its queue and its decisions, beside the decisions that raw/ holds now."""

from collections.abc import Mapping
from dataclasses import asdict

from rollbook.model.errors import RollbookError
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.review import Decided
from rollbook.project.decisions import Decision, Overtaken, Place, load_decisions
from rollbook.project.folder import Project
from rollbook.query.connection import Connection, connect, records
from rollbook.review.queue import Item, key_of, waiting
from rollbook.warehouse.publications import current, draft_of

Json = dict[str, object]


class Draft:
    """Another tab, a command or the sensor may replace it at any time. Once it is published, the publication serves."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.name = name_of(project)
        with self.connect() as connection:
            self._items = {item.id: item for item in waiting(connection)}
            self._built = _decided(connection)

    def connect(self) -> Connection:
        connection = connect(self._project.root, at="draft" if self.name[0] else None)
        if name_of(self._project) != self.name:
            connection.close()
            raise Overtaken("Another draft has been made meanwhile.")
        return connection

    def standing(self) -> dict[Place, Decision]:
        return {decision.place: decision for decision in load_decisions(self._project.raw)}

    def answered(self, standing: Mapping[Place, Decision]) -> dict[str, Decision | None]:
        """What has been decided or taken back since it was built, by `key_of`."""
        places = standing.keys() | self._built.keys()
        return {key_of(at): standing.get(at) for at in places if not _is_row_of(standing.get(at), self._built.get(at))}

    def queue(self) -> Json:
        answered = self.answered(self.standing()).keys()
        return {
            "items": [
                asdict(item)
                | {"is_about_a_value": item.is_about_a_value, "key": item.key, "done": bool(item.keys & answered)}
                for item in self._items.values()
            ]
        }

    def item(self, item_id: str, version: str) -> Item:
        if (item := self._items.get(item_id)) is None or item.version != version:
            raise Overtaken("Another draft has been made meanwhile, in which this item has changed or is gone.")
        return item

    def decisions(self) -> list[Json]:
        """Those in raw/, the newest first. One that the draft was not built with has no status yet."""
        published = {}
        if current(self._project):
            with connect(self._project.root) as connection:
                published = _decided(connection)
        return [
            {
                "place": at,
                "key": key_of(at),
                "version": version_of(decision),
                "at": f"{decision.utc:%Y-%m-%d %H:%M}" if decision.utc else None,
                "status": self._built[at].status if _is_row_of(decision, self._built.get(at)) else None,
                "is_published": _is_row_of(decision, published.get(at)),
                **{name: getattr(decision, name) for name in ("action", "text", "printed", "reason", "by")},
            }
            for at, decision in sorted(self.standing().items(), key=lambda pair: str(pair[1].utc or ""), reverse=True)
        ]


def name_of(project: Project) -> tuple[str | None, int]:
    """The id of the draft, if there is one, and the number of the publication."""
    if not (found := (draft := draft_of(project)) or current(project)):
        raise RollbookError("The draft is gone, and nothing is published. See the changes, which builds it again.")
    return draft.receipt.draft_id if draft else None, found.receipt.number


def version_of(decision: Decision | None) -> str:
    return content_id("v", decision)


def _decided(connection: Connection) -> dict[Place, Decided]:
    return {(row.subject, row.attribute): row for row in records(connection, Decided)}


def _is_row_of(decision: Decision | None, row: Decided | None) -> bool:
    if decision is None or row is None:
        return False
    stored = row.action, row.text or decision.text, row.printed or "", row.reason, row.forced, row.decided_at
    printed = ", ".join(decision.printed)
    return stored == (decision.action, decision.text, printed, decision.reason, decision.force, decision.utc)
