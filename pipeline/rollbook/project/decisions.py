"""`raw/decisions.toml`: what a data engineer has decided. docs/review.md describes the keys."""

import math
import os
import re
import shutil
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, ClassVar, get_args

from rollbook.model.errors import RollbookError
from rollbook.model.limits import limits_text
from rollbook.model.schema.review import DecisionAction
from rollbook.model.schema.terms import Quantity
from rollbook.project.folder import Project
from rollbook.project.settings import FORMAT_VERSION, Entry, Snapshot, load_settings, read_text

FILE_NAME = "decisions.toml"
ACCEPT, WITHHOLD, REJECT = "accept", "withhold", "reject"
NEEDED = ({"bore_mm"}, {"outside_diameter_mm"}, {"c0_kn", "c0a_kn"})
"""A part is not published without one value of each of these, so withholding the last sets it aside."""

Place = tuple[str, str]
"""A subject and an attribute."""

_LIMITS = re.compile(r"\s*([+-]?\d+(?:\.\d+)?)\s*(?:/\s*([+-]?\d+(?:\.\d+)?)\s*)?")
_DISMISSED = {ACCEPT: re.compile(r"f-[0-9a-f]+"), REJECT: re.compile(r"t-[0-9a-f]+")}
"""The words that decide on no value, and the id that each takes as its attribute: a finding's, a table's."""
_LOCK_SECONDS = 120


@dataclass(frozen=True, kw_only=True)
class Decision(Entry):
    subject: str
    attribute: str
    value: float | str
    """A number, `upper / lower` for a pair of limits, or `withhold`. For a finding `accept`, for a table `reject`."""
    printed: tuple[str, ...]
    """What the sources printed when it was made."""
    edition: str | None = None
    """The date of the newest edition among those."""
    by: str | None = None
    at: datetime | None = None
    force: bool = False
    """The value stands although a rule speaks against it."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.withholds or not self.is_about_a_value:
            return
        if self.is_about_limits:
            self.limits()
        elif isinstance(self.value, str) or not 0 < self.value < math.inf:
            raise ValueError(f"the value of {self.attribute} must be a number above zero")

    @property
    def place(self) -> Place:
        return self.subject, self.attribute

    @property
    def is_about_a_value(self) -> bool:
        pattern = _DISMISSED.get(str(self.value))
        return not (pattern and pattern.fullmatch(self.attribute))

    @property
    def is_about_limits(self) -> bool:
        return self.attribute in get_args(Quantity)

    @property
    def withholds(self) -> bool:
        return self.value == WITHHOLD

    @property
    def text(self) -> str:
        """The value as `printed` would record it."""
        if self.withholds or not self.is_about_a_value:
            return str(self.value)
        return limits_text(self.attribute, *self.limits()) if self.is_about_limits else number_text(float(self.value))

    @property
    def action(self) -> DecisionAction:
        if not self.is_about_a_value:
            return "reject" if self.value == REJECT else "acknowledge"
        return "withhold" if self.withholds else "accept" if self.text in self.printed else "correct"

    @property
    def utc(self) -> datetime | None:
        """`at` as the warehouse has times. One without a zone is taken as UTC."""
        return self.at.astimezone(UTC).replace(tzinfo=None) if self.at and self.at.tzinfo else self.at

    def limits(self) -> tuple[float, float | None]:
        """Upper and lower limit."""
        match = _LIMITS.fullmatch(str(self.value))
        if self.attribute.endswith("runout"):
            if not match or match[2] or float(match[1]) <= 0:
                raise ValueError("a runout is one number above zero")
            return float(match[1]), None
        if not match or not match[2]:
            raise ValueError(f'the value of {self.attribute} must be two limits, such as "0 / -10"')
        return max(float(match[1]), float(match[2])) + 0.0, min(float(match[1]), float(match[2])) + 0.0


Entries = Mapping[Place, Decision | None]
"""None: there is no decision on that place."""


class Overtaken(RollbookError):
    """The file no longer holds what a change was made on."""


@dataclass(frozen=True)
class _File:
    __pydantic_config__: ClassVar[Any] = Entry.__pydantic_config__

    decision: tuple[Decision, ...] = ()

    def __post_init__(self) -> None:
        seen = set()
        for decision in self.decision:
            if decision.place in seen:
                raise ValueError(f"{decision.subject} {decision.attribute} is decided twice; keep one entry")
            seen.add(decision.place)


def number_text(value: float) -> str:
    """A value as `printed` records it."""
    return f"{value:.10g}"


def load_decisions(raw: Path, snapshot: Snapshot | None = None) -> tuple[Decision, ...]:
    """The decisions in the folder `raw`; none if it has no such file."""
    return load_settings(raw / FILE_NAME, _File, snapshot).decision


def change_decisions(raw: Path, changes: Entries, seen: Entries | None = None) -> Entries:
    """Write all the changes or none, and return those that would undo them. Comments are kept.

    `seen` is what the author of the changes takes to stand in the file. Raises `Overtaken` where it does not.
    """
    from filelock import FileLock, Timeout

    from rollbook.project.decisions_text import MERGE_RULE, with_changes

    path, state = raw / FILE_NAME, Project(raw.parent).state
    state.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(state / "decisions.lock", timeout=_LOCK_SECONDS):
            # A file with a fault is left for its author to mend.
            before = {decision.place: decision for decision in load_decisions(raw)}
            for place, expected in (seen or {}).items():
                if (now := before.get(place)) != expected:
                    raise Overtaken(f"{_since(place, now)} Nothing was recorded.")
            text = read_text(path) if path.is_file() else f"format_version = {FORMAT_VERSION}\n"
            keys = {place: _keys(decision) if decision else None for place, decision in changes.items()}
            _replace(path.resolve(), with_changes(text, keys))
            _tell_git(raw / ".gitattributes", f"{FILE_NAME} {MERGE_RULE}")
    except Timeout as error:
        raise RollbookError(f"{path}: another command keeps writing it. Nothing was recorded; try again.") from error
    return {place: before.get(place) for place in changes}


def _since(place: Place, now: Decision | None) -> str:
    if now is None:
        return f"The decision on {' '.join(place)} has been taken back meanwhile."
    return f"{' '.join(place)} has been decided meanwhile: {now.text}, by {now.by or 'someone'} ({now.reason})."


def _keys(decision: Decision) -> dict[str, object]:
    """In the order in which they are written. None: the key is left out."""
    names = ("subject", "attribute", "value", "printed", "reason", "edition", "by", "at")
    return {name: getattr(decision, name) for name in names} | {"force": decision.force or None}


def _tell_git(path: Path, line: str) -> None:
    """A rule of the user's own for the file stands. The decision is safe already, so a failure here is none."""
    with suppress(OSError):
        rules = path.read_bytes() if path.exists() else b""
        if FILE_NAME.encode() not in rules:
            path.write_bytes(b"\n".join([*rules.splitlines(), line.encode(), b""]))


def _replace(path: Path, text: str) -> None:
    """After a crash the file is the old one or the new one."""
    draft = path.with_name(f".{path.name}.new")
    try:
        with draft.open("wb") as file:
            file.write(text.encode())
            file.flush()
            os.fsync(file.fileno())
            if sys.platform == "darwin":
                import fcntl

                # There, fsync leaves the bytes in the drive's cache. Not every mount knows this call.
                with suppress(OSError):
                    fcntl.fcntl(file.fileno(), fcntl.F_FULLFSYNC)
        # There may be no file yet, and some mounts have no modes.
        with suppress(OSError):
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise RollbookError(
            f"{path}: {error.strerror or error}. Nothing was recorded. Check the free space and the permissions there."
        ) from error
