"""Publications: folders that never change once written. This module finds them, and writes nothing.

`shelf` keeps them, `ledger` holds their tags, and `serving` shows the current one at the paths that clients know.
"""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.project.folder import At, Project
from rollbook.warehouse.publications.disk import checksum
from rollbook.warehouse.publications.ledger import DATE, Ledger, Listed
from rollbook.warehouse.publications.receipt import Receipt, read_receipt

DATABASE, EXPORT, REPORT, RECEIPT = NAMES = ("rollbook.duckdb", "export", "index.html", "receipt.json")


@dataclass(frozen=True)
class Files:
    """Where the pieces of one publication are."""

    database: Path
    export: Path
    report: Path
    receipt: Path

    @classmethod
    def inside(cls, folder: Path) -> "Files":
        return cls(*(folder / name for name in NAMES))

    @classmethod
    def served(cls, project: Project) -> "Files":
        return cls(project.database, project.export, project.report, project.warehouse / ".receipt.json")

    @property
    def by_name(self) -> dict[str, Path]:
        return dict(zip(NAMES, (self.database, self.export, self.report, self.receipt), strict=True))

    def path(self, name: str) -> Path:
        """Of a name in a receipt's checksums."""
        head, _, rest = name.partition("/")
        return self.by_name[head] / rest

    def checksums(self) -> dict[str, str]:
        names = [DATABASE, REPORT, *(f"{EXPORT}/{path.name}" for path in sorted(self.export.glob("*")))]
        return {name: checksum(self.path(name)) for name in names}


@dataclass(frozen=True)
class Publication:
    files: Files
    receipt: Receipt

    @classmethod
    def of(cls, files: Files) -> "Publication | None":
        receipt = read_receipt(files.receipt)
        return cls(files, receipt) if receipt else None

    @property
    def number(self) -> int:
        return self.receipt.number

    def is_intact(self, piece: str = "") -> bool:
        """Whether its files are as they were written, or those of them whose name begins with `piece`."""
        if DATABASE.startswith(piece) and any(log.exists() for log in write_logs(self.files.database)):
            return False
        expected = {name: value for name, value in self.receipt.checksums.items() if name.startswith(piece)}
        return bool(expected) and all(checksum(self.files.path(name)) == value for name, value in expected.items())


def write_logs(database: Path) -> set[Path]:
    """Where DuckDB keeps a client's unsaved writes, which it replays for every reader: beside a link or its target."""
    return {path.with_name(f"{path.name}.wal") for path in (database, database.resolve())}


def shelved(project: Project) -> dict[int, Path]:
    """The folders of the kept publications, the oldest first."""
    folders = (path for path in project.publications.glob("*") if path.name.isascii() and path.name.isdecimal())
    return dict(sorted((int(folder.name), folder) for folder in folders))


def kept(project: Project) -> list[Publication]:
    """The oldest first, the current one last. One that is only served, as from schema version 1, counts."""
    found = [own for folder in shelved(project).values() if (own := Publication.of(Files.inside(folder)))]
    served = Publication.of(Files.served(project))
    if served and (found or served.files.database.exists() or served.files.export.exists()):
        found += [served] if not found or served.number > found[-1].number else []
    return found


def current(project: Project) -> Publication | None:
    return next(reversed(kept(project)), None)


def draft_of(project: Project) -> Publication | None:
    return Publication.of(Files.inside(project.draft))


def find(project: Project, at: At) -> Publication:
    """The draft, or the publication of a number, a tag or a date. None is the current one."""
    if at == "draft":
        if not (draft := draft_of(project)):
            raise RollbookError(f"{project.draft}: there is no draft. Run `rollbook refresh --draft` to make one.")
        return draft
    found = {publication.number: publication for publication in kept(project)}
    if not found:
        raise RollbookError(f"Nothing has been published yet in {project.root}. Run `rollbook refresh`.")
    number, named = max(found) if at is None else at, ""
    if isinstance(number, str):
        number, named = (_current_on if DATE.fullmatch(number) else _tagged)(project, number), f" ({at})"
    if number not in found:
        fate = "is no longer kept: it was pruned" if 0 < number < max(found) else "does not exist"
        raise RollbookError(f"Publication {number}{named} {fate}. Those kept are {', '.join(map(str, found))}.")
    return found[number]


def before(project: Project, number: int) -> int:
    """The number to roll back to; 0 if there is none. A rollback stands where the publication that it restored did."""
    entries = _entries(project)
    while number in entries and (restored := entries[number].restores):
        number = restored
    return number - 1


def _entries(project: Project) -> dict[int, Listed]:
    entries = (*Ledger.of(project).pruned, *(Listed.of(own.receipt) for own in kept(project)))
    return {entry.number: entry for entry in entries}


def _tagged(project: Project, name: str) -> int:
    if name not in (tags := Ledger.of(project).tags):
        listed = f"a tag ({', '.join(tags)})" if tags else "a tag"
        raise RollbookError(
            f'"{name}" names no publication. Give draft, a number that `rollbook publications` lists, {listed}, '
            "or a date as YYYY-MM-DD."
        )
    return tags[name]


def _current_on(project: Project, text: str) -> int:
    """At the end of that day, in UTC. Where the record has a gap, no neighbour answers for it."""
    try:
        day = date(*map(int, text.split("-"))).isoformat()
    except ValueError as error:
        raise RollbookError(f'"{text}" is no date: {error}. Give it as YYYY-MM-DD.') from error
    entries = _entries(project)
    number = max((entry.number for entry in entries.values() if entry.since[:10] <= day), default=0)
    following = min((other for other in entries if other > number), default=None)
    if following and following > number + 1:
        raise RollbookError(
            f"What was current on {day} is no longer kept: the publications before {following} were pruned, "
            f"and {following} is of {entries[following].since[:10]}."
        )
    if not number:
        raise RollbookError(f"No publication is as old as {day}: the first is of {entries[1].since[:10]}.")
    return number
