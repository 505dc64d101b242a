"""The record of a publication: what it was made from and of. It lets a refresh see that there is nothing to do."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from rollbook.project.folder import Project

FILE_NAME = ".receipt.json"


@dataclass(frozen=True, kw_only=True)
class Tally:
    documents: int
    makers: int
    parts: int
    suspect_parts: int
    disputed_parts: int
    conflicts: int
    open_conflicts: int
    errors: int
    warnings: int


@dataclass(frozen=True, kw_only=True)
class Receipt:
    fingerprint: str
    """Of the inputs."""
    published_at: str
    tally: Tally
    worst: tuple[str, ...]
    """The first few of the errors, open conflicts and warnings, in words."""
    skipped: tuple[str, ...]
    changes: int
    checksums: dict[str, str] = field(default_factory=dict)
    """Of each published file, by its path in the project."""

    def to_json(self) -> str:
        return json.dumps(asdict(self), indent=1)


def read_receipt(project: Project) -> Receipt | None:
    """None where there is none, or none that this release can read; the refresh then publishes anew."""
    try:
        fields = json.loads((project.warehouse / FILE_NAME).read_bytes())
        typed = {
            "tally": Tally(**fields["tally"]),
            "worst": tuple(fields["worst"]),
            "skipped": tuple(fields["skipped"]),
        }
        return Receipt(**fields | typed)
    except (OSError, ValueError, KeyError, TypeError):
        return None


def is_intact(project: Project, receipt: Receipt) -> bool:
    return all(checksum(project.root / name) == expected for name, expected in receipt.checksums.items())


def checksum(path: Path) -> str:
    """Empty for a file that cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""
