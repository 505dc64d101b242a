"""The [[cross_reference]] entries of catalog.toml: other names that a maker gives its parts."""

from dataclasses import dataclass, field

from rollbook.model.schema.references import Relation
from rollbook.project.settings import Entry


@dataclass(frozen=True, kw_only=True)
class ReferenceEntry(Entry):
    """Other names of the maker's parts: one by one, or for a whole series whose sizes keep their digits."""

    relation: Relation = "equivalent"
    maker: str | None = None
    """Whose names they are, if not this maker's."""
    names: dict[str, str] = field(default_factory=dict)
    """Each other designation, with this maker's."""
    series: dict[str, str] = field(default_factory=dict)
    """Each other series, with this maker's."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.names or self.series):
            raise ValueError('it names nothing; give names = { "OTHER 5013" = "OWN 5013" }, or series likewise')
