"""`raw/decisions.toml`: what a data engineer has decided. docs/review.md describes the keys."""

import math
import os
import re
import shutil
from collections.abc import Mapping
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
NEEDED = ("bore_mm", "outside_diameter_mm", "c0_kn", "c0a_kn")
"""A part is not published without its diameters and one static rating, so withholding these can set it aside."""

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


def save_decision(raw: Path, decision: Decision) -> Path:
    """Add it to the file, or put it in the place of the earlier one on the same value."""
    change_decisions(raw, {decision.place: decision})
    return raw / FILE_NAME


def change_decisions(raw: Path, changes: Mapping[Place, Decision | None]) -> dict[Place, Decision | None]:
    """Write all the changes or none; None deletes. Comments are kept. Returns the changes that would undo these."""
    import tomlkit
    from filelock import FileLock, Timeout

    path, state = raw / FILE_NAME, Project(raw.parent).state
    state.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(state / "decisions.lock", timeout=_LOCK_SECONDS):
            # A file with a fault is left for its author to mend.
            before = {decision.place: decision for decision in load_decisions(raw)}
            text = read_text(path) if path.is_file() else f"format_version = {FORMAT_VERSION}\n"
            document = tomlkit.parse(_without(text, {place for place, new in changes.items() if not new}))
            for decision in filter(None, changes.values()):
                _enter(document, decision)
            changed = tomlkit.dumps(document)
            _replace(path.resolve(), re.sub(r"\r?\n", "\r\n", changed) if "\r\n" in text else changed)
    except Timeout as error:
        raise RollbookError(f"{path}: another command keeps writing it. Nothing was recorded; try again.") from error
    return {place: before.get(place) for place in changes}


def _enter(document: Any, decision: Decision) -> None:
    import tomlkit

    entries = document.setdefault("decision", tomlkit.aot())
    entry = next((old for old in entries if (old["subject"], old["attribute"]) == decision.place), None)
    is_new = entry is None
    if entry is None:
        entry = tomlkit.inline_table() if isinstance(entries, tomlkit.items.Array) else tomlkit.table()
    fields = {"subject": decision.subject, "attribute": decision.attribute, "value": decision.value}
    entry.update(fields | {"printed": list(decision.printed), "reason": decision.reason})
    for key in ("edition", "by", "at", "force"):
        if value := getattr(decision, key):
            entry[key] = value
        else:
            entry.pop(key, None)
    if is_new:
        entries.append(entry)


def _without(text: str, places: set[Place]) -> str:
    """Without these entries. tomlkit counts the comments below an entry as its own, so they are put back."""
    import tomlkit

    document: Any = tomlkit.parse(text)
    entries = document.get("decision", [])
    gone = [n for n, entry in enumerate(entries) if (entry["subject"], entry["attribute"]) in places]
    for index in reversed(gone):
        entry = entries[index]
        if isinstance(entries, tomlkit.items.Array):
            del entries[index]
            continue
        comments = [item.as_string() for _, item in entry.value.body if isinstance(item, tomlkit.items.Comment)]
        start = text.rindex(body := entry.as_string())
        heading = re.search(r"(?:^\r?\n)?^[ \t]*\[\[[^\n]*\n\Z", text[:start], re.MULTILINE)
        text = text[: heading.start() if heading else start] + "".join(comments) + text[start + len(body) :]
    return tomlkit.dumps(document) if isinstance(entries, tomlkit.items.Array) else text


def _replace(path: Path, text: str) -> None:
    """After a crash the file is the old one or the new one."""
    draft = path.with_name(f".{path.name}.new")
    try:
        with draft.open("wb") as file:
            file.write(text.encode())
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise RollbookError(
            f"{path}: {error.strerror or error}. Nothing was recorded. Check the free space and the permissions there."
        ) from error
