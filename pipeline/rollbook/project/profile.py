"""`raw/<maker>/catalog.toml`: what a maker's tables cannot say. docs/catalog-toml.md describes the keys."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, Literal

from rollbook.model.constants import ASSUMED_DMN
from rollbook.model.schema.terms import Guidance, Quantity, Sealing, SplitRing
from rollbook.project.settings import Entry, load_settings
from rollbook.project.statements import DocumentEntry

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
class Profile:
    __pydantic_config__: ClassVar[Any] = Entry.__pydantic_config__

    assumed_dmn: float = ASSUMED_DMN
    series: tuple[SeriesEntry, ...] = ()
    table: tuple[TableEntry, ...] = ()
    footnote: tuple[FootnoteEntry, ...] = ()
    document: tuple[DocumentEntry, ...] = ()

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


def load_profile(folder: Path) -> Profile:
    """The profile in a maker's folder; an empty one if there is none."""
    path = folder / FILE_NAME
    return load_settings(path, Profile, "docs/catalog-toml.md") if path.is_file() else Profile()
