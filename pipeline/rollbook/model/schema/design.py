"""The small tables of design guidance. Each holds what the maker's newest edition prints."""

from dataclasses import dataclass
from typing import Annotated, Literal

from rollbook.model.schema.declare import POSITIVE
from rollbook.model.schema.terms import Lower, Maker, ObservationId, Over, Ring, TableId, Upper, UpTo

Series = Annotated[str | None, "The series that it holds for, parted by spaces. NULL: the table names none."]
Rotating = Annotated[Ring | None, "The ring on which the load rotates."]


@dataclass(frozen=True, slots=True, kw_only=True)
class RecommendedFit:
    """Recommended ISO fits of shaft and housing."""

    observation_id: ObservationId
    maker: Maker
    table_id: TableId
    series: Series
    grade: Annotated[str | None, "The accuracy grade that the caption names."]
    clearance: Annotated[str | None, "Clearance class."]
    rotating_ring: Rotating
    load: Annotated[Literal["normal", "shock"] | None, "Kind of load."]
    shaft_fit: Annotated[str | None, "Tolerance class of the shaft; alternatives are parted by spaces."]
    housing_fit: Annotated[str | None, "Tolerance class of the housing; alternatives are parted by spaces."]


@dataclass(frozen=True, slots=True, kw_only=True)
class FitLimit:
    """Recommended limits of shaft and housing, by size."""

    observation_id: ObservationId
    maker: Maker
    table_id: TableId
    series: Series
    seat: Annotated[Literal["shaft", "housing"], "The part that is machined."]
    fit: Annotated[str | None, "ISO tolerance class."]
    rotating_ring: Rotating
    over_mm: Over
    up_to_mm: UpTo
    size_mm: Annotated[float | None, "The one size for which it holds, where the table has no bands."]
    lower_um: Lower
    upper_um: Upper
    clearance: Annotated[str | None, "The clearance class that it holds for, where catalog.toml names one."] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class BoltCount:
    """How many bolts a clamping flange needs, by outside diameter."""

    observation_id: ObservationId
    maker: Maker
    table_id: TableId
    over_mm: Over
    up_to_mm: UpTo
    min_count: Annotated[int, "Least number of bolts.", POSITIVE]
    smallest_thread: Annotated[str | None, "Smallest recommended thread."]
    largest_thread: Annotated[str | None, "Largest recommended thread."]
    series: Series = None


@dataclass(frozen=True, slots=True, kw_only=True)
class BoltTorque:
    """Tightening torques of bolts."""

    observation_id: ObservationId
    maker: Maker
    table_id: TableId
    thread: Annotated[str, "Thread, such as M5."]
    torque_nm: Annotated[float, "Tightening torque.", POSITIVE]
    series: Series = None


@dataclass(frozen=True, slots=True, kw_only=True)
class DesignFactor:
    """Load factors fw, static safety factors fs, and the factors X and Y of the equivalent load."""

    observation_id: ObservationId
    maker: Maker
    table_id: TableId
    factor: Annotated[Literal["load", "safety", "x", "y"], "Which factor."]
    condition: Annotated[str, "The operating condition, in the catalog's words."]
    minimum: Annotated[float, "The factor, or the lower end of its range.", POSITIVE]
    maximum: Annotated[float | None, "The upper end of its range. NULL: at least `minimum`.", POSITIVE]
