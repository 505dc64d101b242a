"""`raw/decisions.toml`: what a data engineer has decided. docs/review.md describes the keys."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, get_args

from rollbook.model.schema.terms import Quantity
from rollbook.project.settings import FORMAT_VERSION, Entry, load_settings, read_text

FILE_NAME = "decisions.toml"

_LIMITS = re.compile(r"\s*([+-]?\d+(?:\.\d+)?)\s*(?:/\s*([+-]?\d+(?:\.\d+)?)\s*)?")


@dataclass(frozen=True, kw_only=True)
class Decision(Entry):
    subject: str
    attribute: str
    value: float | str
    """A number, or `upper / lower` for a pair of limits."""
    printed: tuple[str, ...]
    """What the sources printed when it was made. It lapses when they print anything else."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.is_about_limits:
            self.limits()
        elif isinstance(self.value, str) or not 0 < self.value < math.inf:
            raise ValueError(f"the value of {self.attribute} must be a number above zero")

    @property
    def is_about_limits(self) -> bool:
        return self.attribute in get_args(Quantity)

    def limits(self) -> tuple[float, float | None]:
        """Upper and lower limit."""
        match = _LIMITS.fullmatch(str(self.value))
        if self.attribute.endswith("runout"):
            if not match or match[2] or float(match[1]) <= 0:
                raise ValueError("a runout is one number above zero")
            return float(match[1]), None
        if not match or not match[2]:
            raise ValueError(f'the value of {self.attribute} must be two limits, such as "0 / -10"')
        return max(float(match[1]), float(match[2])), min(float(match[1]), float(match[2]))

    def fits(self, printed: Iterable[str]) -> bool:
        return set(self.printed) == set(printed)


@dataclass(frozen=True)
class _File:
    __pydantic_config__: ClassVar[Any] = Entry.__pydantic_config__

    decision: tuple[Decision, ...] = ()

    def __post_init__(self) -> None:
        seen = set()
        for decision in self.decision:
            if (decision.subject, decision.attribute) in seen:
                raise ValueError(f"{decision.subject} {decision.attribute} is decided twice; keep one entry")
            seen.add((decision.subject, decision.attribute))


def number_text(value: float) -> str:
    """A value as `printed` records it."""
    return f"{value:.10g}"


def load_decisions(raw: Path) -> tuple[Decision, ...]:
    """The decisions in the folder `raw`; none if it has no such file."""
    path = raw / FILE_NAME
    return load_settings(path, _File, "docs/review.md").decision if path.is_file() else ()


def save_decision(raw: Path, decision: Decision) -> Path:
    """Add it to the file, or put it in the place of the earlier one on the same value. Comments are kept."""
    import tomlkit

    path = raw / FILE_NAME
    load_decisions(raw)  # A file with a fault is left for its author to mend.
    document = tomlkit.parse(read_text(path) if path.is_file() else f"format_version = {FORMAT_VERSION}\n")
    place = decision.subject, decision.attribute
    entry = next((old for old in document.get("decision", ()) if (old["subject"], old["attribute"]) == place), None)
    fields = {"value": decision.value, "printed": list(decision.printed), "reason": decision.reason}
    if entry is None:
        entry = tomlkit.table()
        entry.update({"subject": decision.subject, "attribute": decision.attribute} | fields)
        document.setdefault("decision", tomlkit.aot()).append(entry)
    else:
        entry.update(fields)
    draft = path.with_name(f".{FILE_NAME}.new")
    draft.write_bytes(tomlkit.dumps(document).encode())
    draft.replace(path)
    return path
