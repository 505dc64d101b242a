"""The record of a publication: what it was made from and of. It answers most questions without opening a table."""

import json
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any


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


@dataclass(frozen=True)
class Loss:
    what: str
    """In the singular: part, part value, tolerance."""
    by_maker: dict[str, int]
    examples: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Caused:
    """The changes of one publication that have the same cause."""

    cause: str
    document_id: str | None
    added: int
    removed: int
    changed: int
    largest: tuple[str, ...]
    """The first few, in words."""


@dataclass(frozen=True)
class News:
    """What needs a look and is not in the publication before. In a first publication, that is all of it."""

    findings: tuple[str, ...] = ()
    """The ids of errors and warnings, and of the findings that are folded into one."""
    conflicts: tuple[str, ...] = ()
    """The ids of open conflicts."""
    missing_series: tuple[str, ...] = ()
    """Series of which a designation is newly missing, as `ACME XR`."""
    worst: tuple[str, ...] = ()
    """The first few of the findings and conflicts, in words."""

    @property
    def count(self) -> int:
        return len(self.findings) + len(self.conflicts)


@dataclass(frozen=True, kw_only=True)
class Receipt:
    """The defaults are what a receipt of schema version 1 stands for."""

    fingerprint: str
    """Of the inputs."""
    published_at: str
    tally: Tally
    worst: tuple[str, ...]
    """The first few of the errors, open conflicts and warnings, in words."""
    skipped: tuple[str, ...]
    changes: int
    checksums: dict[str, str] = field(default_factory=dict)
    """Of each file, by its path in the publication's folder."""
    number: int = 1
    schema_version: int = 1
    follows: str | None = None
    """The `published_at` of the project's publication when this was made."""
    baseline: str | None = None
    """The checksum of the warehouse that stood in for one."""
    losses: tuple[Loss, ...] = ()
    causes: tuple[Caused, ...] = ()
    editions: tuple[str, ...] = ()
    """Which edition of each maker was taken as the newest, in words."""
    batches: tuple[str, ...] = ()
    """The keys of the makers' results. A batch that the next publication has too needs no comparing."""
    restores: int | None = None
    """The publication to which this one rolled back."""
    withdrawn: str | None = None
    """The fingerprint of the publication that this rollback took back."""
    keep: int | None = None
    """How many publications were asked to be kept from this one on."""
    draft_id: str | None = None
    """Derived from the inputs and from the publication that they were compared with."""
    by_sensor: bool = False
    """Whether it is a draft that the sensor made, and so one that no person may have seen."""
    repeats: bool = False
    """Whether it is a draft whose tables are those of the publication before, so that there is nothing to publish."""
    current_since: str | None = None
    """When it was published, if it was a draft before that."""
    highlights: tuple[str, ...] = ()
    """The parts that went and the ratings that changed, in lines."""
    missing: tuple[str, ...] = ()
    """A line for each document that prints something that is not published."""
    news: News = News()

    def to_json(self) -> str:
        return json.dumps(asdict(self), indent=1)


def read_receipt(path: Path) -> Receipt | None:
    """None where there is none, or none that this release can read."""
    try:
        given = _tuples(json.loads(path.read_bytes()))
        known = {field.name: given[field.name] for field in fields(Receipt) if field.name in given}
        typed: dict[str, Any] = {
            "tally": Tally(**given["tally"]),
            "news": News(**_tuples(given.get("news", {}))),
            "losses": tuple(Loss(**_tuples(loss)) for loss in given.get("losses", ())),
            "causes": tuple(Caused(**_tuples(caused)) for caused in given.get("causes", ())),
            # Schema version 1 names files by their path in the project.
            "checksums": {
                name.removeprefix("warehouse/").removeprefix("reports/"): value
                for name, value in given["checksums"].items()
            },
        }
        return Receipt(**known | typed)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None


def _tuples(members: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in members.items()}
