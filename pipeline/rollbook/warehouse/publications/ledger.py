"""What outlasts any one publication: the tags, how many are kept, and when those that were pruned were current."""

import json
import re
from dataclasses import asdict, dataclass, field

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.warehouse.publications.disk import write
from rollbook.warehouse.publications.receipt import Receipt

KEEP = 10
"""How many publications are kept unless a user says otherwise."""

DATE = re.compile(r"\d{4}-\d\d?-\d\d?")
_FILE_NAME = "ledger.json"


@dataclass(frozen=True)
class Listed:
    """One publication's place in the sequence."""

    number: int
    since: str
    """When it became the current one, in UTC."""
    restores: int | None

    @classmethod
    def of(cls, receipt: Receipt) -> "Listed":
        return cls(receipt.number, receipt.current_since or receipt.published_at, receipt.restores)


@dataclass(frozen=True)
class Ledger:
    keep: int | None = None
    tags: dict[str, int] = field(default_factory=dict)
    pruned: tuple[Listed, ...] = ()

    @classmethod
    def of(cls, project: Project) -> "Ledger":
        """A damaged one is never taken for an empty one: the tagged publications would be pruned."""
        path = project.publications / _FILE_NAME
        try:
            given = json.loads(path.read_bytes())
            return cls(given["keep"], dict(given["tags"]), tuple(Listed(**entry) for entry in given["pruned"]))
        except (FileNotFoundError, NotADirectoryError):
            return cls()
        except (ValueError, KeyError, TypeError) as error:
            raise RollbookError(
                f"{path} is damaged ({error}), and it says which publications are tagged. Restore it from a backup, "
                "or delete it and tag them again before the next refresh."
            ) from error

    def write(self, project: Project) -> None:
        if self != Ledger.of(project):
            project.publications.mkdir(parents=True, exist_ok=True)
            write(project.publications / _FILE_NAME, json.dumps(asdict(self), indent=1))

    def tags_of(self, number: int) -> list[str]:
        return [name for name, tagged in self.tags.items() if tagged == number]


def check_tag(name: str) -> None:
    """A tag must not read as anything else that `--at` takes, and must do as a version and in a file name."""
    is_taken = name.isdecimal() or DATE.fullmatch(name) or name.lower() in ("draft", "current")
    if is_taken or not re.fullmatch(r"\w[\w.+-]*", name):
        raise RollbookError(
            f'"{name}" cannot be a tag. Use letters, digits and _ . + -, as in v2.1, '
            'but no plain number, no date, and neither "draft" nor "current".'
        )
