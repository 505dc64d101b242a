"""The [[cross_reference]] entries of catalog.toml: other names that a maker gives its parts."""

import re
import unicodedata
from collections.abc import Collection, Iterator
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

    def names_of(self, series: str, designation: str) -> list[str]:
        """The other names that it gives one of the maker's parts."""
        named = [other for other, own in self.names.items() if _bare(own) == _bare(designation)]
        size = _bare(designation).removeprefix(_bare(series))
        renamed = [f"{other} {size}" for other, own in self.series.items() if _bare(own) == _bare(series)]
        return list(dict.fromkeys(named + renamed))

    def unmatched(self, series: Collection[str], designations: Collection[str]) -> Iterator[str]:
        """What it calls the maker's own, and the maker does not have."""
        for named, known in ((self.series, series), (self.names, designations)):
            spelled = set(map(_bare, known))
            yield from (own for own in named.values() if _bare(own) not in spelled)


def _bare(name: str) -> str:
    return re.sub(r"[\s-]", "", unicodedata.normalize("NFKC", name).upper())
