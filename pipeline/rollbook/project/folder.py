"""A project folder: where its input, its output and rollbook's own state are."""

import shutil
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from rollbook.model.errors import RollbookError

PACKAGE = Path(__file__).parents[1]

At = int | str | None

_IGNORED_BY_GIT = "/.rollbook/\n/.tmp_dagster_home*/\n/staging/\n/warehouse/\n/reports/\n"


@dataclass(frozen=True, init=False)
class Project:
    root: Path
    at: At
    """What queries read: "draft", the number, tag or date of a publication, or with None the current one."""

    def __init__(self, root: "Project | Path | str" = ".", at: At | date = None) -> None:
        object.__setattr__(self, "root", Path(root))
        object.__setattr__(self, "at", root.at if at is None and isinstance(root, Project) else _chosen(at))

    def __fspath__(self) -> str:
        return str(self.root)

    @property
    def raw(self) -> Path:
        return self.root / "raw"

    @property
    def staging(self) -> Path:
        return self.root / "staging"

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse"

    @property
    def database(self) -> Path:
        return self.warehouse / "rollbook.duckdb"

    @property
    def export(self) -> Path:
        return self.warehouse / "export"

    @property
    def report(self) -> Path:
        return self.root / "reports" / "index.html"

    @property
    def publications(self) -> Path:
        """A folder for each that is kept, named by its number."""
        return self.warehouse / "publications"

    @property
    def draft(self) -> Path:
        return self.warehouse / "draft"

    @property
    def state(self) -> Path:
        """The cache, the lock and Dagster's records. It can be deleted between refreshes."""
        return self.root / ".rollbook"


def _chosen(at: At | date) -> At:
    text = "current" if at is None else str(at).strip()
    return int(text) if text.isdecimal() else {"draft": "draft", "current": None}.get(text.lower(), text)


def bundled_raw() -> Path:
    """The catalogs that come with rollbook: inside the package in a wheel, beside its source root in a checkout."""
    for folder in (PACKAGE / "bundled_raw", PACKAGE.parents[1] / "raw"):
        if folder.is_dir():
            return folder
    raise RollbookError(f"{PACKAGE}: this installation lacks the bundled catalogs. Install rollbook again.")


def initialize(project: Project, *, empty: bool = False) -> tuple[list[Path], list[Path]]:
    """Copy the bundled catalogs, unless `empty`. Returns the files written, and those kept as they were."""
    source = bundled_raw()
    written, kept = [], []
    project.raw.mkdir(parents=True, exist_ok=True)
    for file in sorted(path for path in source.rglob("*") if path.is_file() and not empty):
        target = project.raw / file.relative_to(source)
        if target.exists() or target.is_symlink():
            kept.append(target)
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        # A copy that was cut off under the real name would be kept for ever.
        partial = target.with_name(f".{target.name}.partial")
        shutil.copyfile(file, partial)
        written.append(partial.replace(target))
    if not (ignore := project.root / ".gitignore").exists():
        ignore.write_text(_IGNORED_BY_GIT, encoding="utf-8")
    return written, kept
