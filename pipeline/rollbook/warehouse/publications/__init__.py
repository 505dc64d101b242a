"""Publications: folders that never change once written. This module finds them, and writes nothing.

`shelf` keeps them, and `serving` shows the current one at the paths that clients know.
"""

from dataclasses import dataclass
from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.warehouse.publications.disk import checksum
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


def numbered(project: Project, number: int) -> Publication:
    found = {publication.number: publication for publication in kept(project)}
    if number not in found:
        others = f"Those kept are {', '.join(map(str, found))}." if found else "Nothing has been published yet."
        raise RollbookError(f"{project.publications} has no publication {number}. {others}")
    return found[number]


def database_of(project: Project) -> Path:
    """The file that a query reads."""
    if project.at == "draft":
        if not (draft := draft_of(project)):
            raise RollbookError(f"{project.draft}: there is no draft. Run `rollbook refresh --draft` to make one.")
        return draft.files.database
    if project.at is not None:
        return numbered(project, project.at).files.database
    if any(log.exists() for log in write_logs(project.database)) and (publication := current(project)):
        return publication.files.database
    return project.database
