"""`raw/<maker>/catalog.toml`: what a maker's tables cannot say."""

import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, Literal

from rollbook.model.constants import ASSUMED_DMN
from rollbook.model.schema.builds import UNITS, CodeKind, Counterbores, Topic
from rollbook.model.schema.terms import Guidance, Quantity, Ring, Sealing, SplitRing
from rollbook.project.references import ReferenceEntry
from rollbook.project.settings import Entry, Snapshot, load_settings
from rollbook.project.statements import DocumentEntry
from rollbook.project.transcriptions import TranscriptionEntry

FILE_NAME = "catalog.toml"


@dataclass(frozen=True, kw_only=True)
class SeriesEntry(Entry):
    """Facts about the parts that match: `XR` is a whole series, `XR...V` its parts with that suffix."""

    match: tuple[str, ...]
    split_ring: SplitRing | None = None
    roller_guidance: Guidance | None = None
    sealing: Literal["open", "sealed", "either"] | None = None
    has_mounting_holes: bool | None = None
    inner_holes: Literal["counterbored"] | None = None
    outer_holes: Literal["counterbored"] | None = None
    grades: tuple[str, ...] | None = None
    clearances: tuple[str, ...] | None = None
    seals: dict[str, Sealing] | None = None
    counterbores: Counterbores | None = None
    suffix_last: bool | None = None


@dataclass(frozen=True, kw_only=True)
class TableEntry(Entry):
    """How to read the tables that meet all the `when_` conditions given."""

    when_caption: tuple[str, ...] = ()
    when_header: tuple[str, ...] = ()
    when_series: tuple[str, ...] = ()
    when_quantity: tuple[Quantity, ...] = ()
    columns: tuple[str, ...] = ()
    replace: dict[str, str] = field(default_factory=dict)
    series: tuple[str, ...] = ()
    bracketed_series: tuple[str, ...] = ()
    bands: Literal["bore", "outside_diameter", "pitch_diameter", "each_ring"] | None = None
    ignore: bool = False
    clearance: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.when_caption or self.when_header or self.when_series or self.when_quantity):
            raise ValueError("say which table is meant, with when_caption, when_header, when_series or when_quantity")


@dataclass(frozen=True, kw_only=True)
class FootnoteEntry(Entry):
    """A rule for looking up tolerances, from a footnote."""

    match: tuple[str, ...]
    quantities: tuple[Quantity, ...]
    only_grades: tuple[str, ...] | None = None
    use_grade: dict[str, str] = field(default_factory=dict)
    use_quantity: Quantity | None = None
    use_coarser_grade: bool = False
    limits_um: tuple[float, float] | None = None


@dataclass(frozen=True, kw_only=True)
class CodeEntry(Entry):
    """Further order codes, each with what it means."""

    option: CodeKind
    codes: dict[str, str]
    match: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if odd := [code for code in self.codes if not re.fullmatch(r"[A-Z0-9]+", code)]:
            raise ValueError(f'write the code "{odd[0]}" in capitals and digits alone')


@dataclass(frozen=True, kw_only=True)
class MountingEntry(Entry):
    """One piece of advice from the running text, for the parts that meet its conditions."""

    topic: Topic
    min: float | None = None
    max: float | None = None
    shaft: str | None = None
    housing: str | None = None
    note: str | None = None
    match: tuple[str, ...] = ()
    when_sealing: Sealing | None = None
    when_guidance: Guidance | None = None
    when_clearance: tuple[str, ...] = ()
    when_rotating: Ring | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        figures, classes = self.min is not None or self.max is not None, self.shaft or self.housing
        if figures and self.topic not in UNITS:
            raise ValueError(f"the topic {self.topic} takes no min or max. Put it in words, under note")
        if classes and self.topic != "fit":
            raise ValueError('shaft and housing go with the topic "fit"')
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("min is above max. Swap them")
        if not (figures or classes or self.note or self.topic in ("inner_flange_bolts", "friction")):
            raise ValueError("it gives no advice. Add min, max, shaft, housing or note")


@dataclass(frozen=True, kw_only=True)
class Profile:
    __pydantic_config__: ClassVar[Any] = Entry.__pydantic_config__

    assumed_dmn: float = ASSUMED_DMN
    series: tuple[SeriesEntry, ...] = ()
    table: tuple[TableEntry, ...] = ()
    footnote: tuple[FootnoteEntry, ...] = ()
    document: tuple[DocumentEntry, ...] = ()
    transcription: tuple[TranscriptionEntry, ...] = ()
    code: tuple[CodeEntry, ...] = ()
    mounting: tuple[MountingEntry, ...] = ()
    cross_reference: tuple[ReferenceEntry, ...] = ()

    def __post_init__(self) -> None:
        if self.assumed_dmn <= 0:
            raise ValueError("assumed_dmn must be above zero")

    def fact(self, name: str, series: str, suffix: str) -> Any:
        """What the last matching [[series]] entry says under this key, or None."""
        said = (getattr(entry, name) for entry in reversed(self.series) if matches(entry.match, series, suffix))
        return next((value for value in said if value is not None), None)


@cache
def matches(patterns: tuple[str, ...], series: str, suffix: str) -> bool:
    """Whether one of the patterns covers the part. A pattern that ends in `...` means: without a suffix."""
    return any(pattern.upper().replace(" ", "") in (series, f"{series}...{suffix}") for pattern in patterns)


def load_profile(folder: Path, snapshot: Snapshot | None = None) -> Profile:
    """The profile in a maker's folder; an empty one if there is none."""
    return load_settings(folder / FILE_NAME, Profile, snapshot)
