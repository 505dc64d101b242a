"""Reading the TOML files that users keep in raw/."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, ClassVar, TypeVar, get_args, get_type_hints

from rollbook.model.errors import RollbookError

FORMAT_VERSION = 1
"""Of catalog.toml, decisions.toml and vocabulary.toml. A file that states none has version 1."""

Snapshot = Mapping[Path, bytes]
"""The users' files as a refresh found them when it began. What it fingerprints is then what it builds from."""

Settings = TypeVar("Settings")
_FORM = re.compile(r"\[|^(?:str|int|float)$")


@dataclass(frozen=True, kw_only=True)
class Entry:
    """An entry of a user's file. It gives its reason, and a misspelt key is an error."""

    __pydantic_config__: ClassVar[Any] = {"extra": "forbid", "allow_inf_nan": False}

    reason: str

    def __post_init__(self) -> None:
        if not self.reason.strip():
            raise ValueError("the reason is empty")


def read_text(path: Path, snapshot: Snapshot | None = None) -> str:
    """Empty where there is no such file. With a snapshot, the disk is not looked at."""
    data = snapshot.get(path, b"") if snapshot is not None else path.read_bytes() if path.is_file() else b""
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise RollbookError(f"{path} line {line}: not UTF-8. Save the file as UTF-8.") from error


def read_toml(path: Path, snapshot: Snapshot | None = None) -> dict[str, Any]:
    try:
        content = tomllib.loads(read_text(path, snapshot))
    except tomllib.TOMLDecodeError as error:
        raise RollbookError(f"{path}: not valid TOML: {error}. Mend the file there and run again.") from error
    version = content.get("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise RollbookError(
            f"{path}: format_version is {version!r}, and this rollbook reads {FORMAT_VERSION}. "
            "Upgrade rollbook, or correct the number."
        )
    return content


def load_settings(path: Path, model: type[Settings], snapshot: Snapshot | None = None) -> Settings:
    """A TOML file as a dataclass. Where there is no such file, its defaults."""
    if not (content := read_toml(path, snapshot)):
        return model()
    # pydantic takes longer to import than a small catalog takes to read, so only a project with such files pays.
    from pydantic import TypeAdapter, ValidationError

    content.pop("format_version", None)
    try:
        return TypeAdapter(model).validate_python(content)
    except ValidationError as error:
        faults = "; ".join(_fault(fault, model) for fault in error.errors())
        raise RollbookError(f"{path}: {faults}. Mend the file there and run again.") from error


def _fault(fault: Mapping[str, Any], model: type[Any]) -> str:
    # A step with brackets or the name of a type is pydantic's word for one form that the key may take.
    steps = [step for step in fault["loc"] if isinstance(step, int) or not _FORM.search(step)]
    where = ", ".join(f"entry {step + 1}" if isinstance(step, int) else step for step in steps)
    if not fault["type"].startswith("unexpected"):
        return ": ".join(filter(None, (where, fault["msg"].removeprefix("Value error, "))))
    for step in (step for step in steps[:-1] if isinstance(step, str)):
        kind = get_type_hints(model)[step]
        model = next((member for member in get_args(kind) if hasattr(member, "__dataclass_fields__")), kind)
    return f"{where}: no such key (the keys are {', '.join(field.name for field in fields(model))})"
