"""How a table is declared: a frozen dataclass whose annotations carry each column's type, meaning and constraints."""

import hashlib
from dataclasses import dataclass, fields
from datetime import datetime
from functools import cached_property
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

ColumnType = Literal["text", "number", "integer", "boolean", "timestamp"]

_TYPES: dict[type, ColumnType] = {str: "text", float: "number", int: "integer", bool: "boolean", datetime: "timestamp"}
_UNITS = {"mm": "mm", "um": "µm", "kn": "kN", "knm": "kN·m", "nm": "N·m", "kg": "kg", "rpm": "rpm", "dmn": "mm·rpm"}

POSITIVE = object()
"""Marks a column whose values are above zero."""


@dataclass(frozen=True)
class References:
    """Marks a column that holds the key of another table."""

    table: str


@dataclass(frozen=True)
class Column:
    name: str
    type: ColumnType
    description: str
    required: bool
    positive: bool
    choices: tuple[str, ...]
    references: str | None

    @property
    def unit(self) -> str | None:
        return unit_of(self.name)


@dataclass(frozen=True)
class TableSchema:
    name: str
    record: type[Any]
    key: tuple[str, ...]
    """The columns that identify a row, and by which rows are sorted. None of them is ever NULL."""

    @property
    def description(self) -> str:
        return " ".join((self.record.__doc__ or "").split())

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return tuple(_column(field.name, field.type) for field in fields(self.record))


def unit_of(name: str) -> str | None:
    """The unit in which a column's or an attribute's name ends."""
    return _UNITS.get(name.rpartition("_")[2])


def content_id(prefix: str, *content: object) -> str:
    """An id that is the same whenever the content is."""
    return f"{prefix}-{hashlib.blake2b(repr(content).encode(), digest_size=7).hexdigest()}"


def _column(name: str, annotation: Any) -> Column:
    kind, description, *marks = get_args(annotation)
    members = get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)
    kind = next(member for member in members if member is not NoneType)
    choices = get_args(kind) if get_origin(kind) is Literal else ()
    return Column(
        name=name,
        type="text" if choices else _TYPES[kind],
        description=description,
        required=NoneType not in members,
        positive=POSITIVE in marks,
        choices=choices,
        references=next((mark.table for mark in marks if isinstance(mark, References)), None),
    )
