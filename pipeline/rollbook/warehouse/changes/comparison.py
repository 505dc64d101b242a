"""Compare new tables with a stored publication, a few makers at a time."""

import json
from collections.abc import Callable, Collection

import polars as pl

from rollbook.model.schema import PUBLISHED, SCHEMA_VERSION
from rollbook.model.schema.frames import schema_of, to_frame
from rollbook.warehouse.changes import differences, with_withheld
from rollbook.warehouse.changes.causes import CONSULTED, MadeWith, altered_documents, with_causes
from rollbook.warehouse.changes.facts import COMPARED, facts_of
from rollbook.warehouse.previous import Previous, among

_MAKERS_AT_ONCE = 40


class Comparison:
    def __init__(
        self, previous: Previous | None, documents: pl.DataFrame, made_with: MadeWith, version: int = SCHEMA_VERSION
    ) -> None:
        """`documents`, `made_with` and the schema `version` are those of the new tables."""
        self._version = min(version, previous.meta.schema_version) if previous else version
        self._previous, self._documents = previous, documents
        self._old_documents = self._old("documents", "true")
        self._altered_documents = altered_documents(self._old_documents, documents)
        self._altered = made_with.since(previous.meta.made_with if previous else None)

    def of(self, makers: Collection[str], scan: Callable[[str], pl.LazyFrame]) -> pl.DataFrame:
        """The differences of these makers, with their causes. `scan` gives their rows of a new table."""
        in_altered = among("document_id", self._altered_documents)
        before = {name: self._old(name, _of_makers(name, makers)) for name in COMPARED}
        before["source_tables"] = self._old("source_tables", in_altered)
        before["observations"] = self._old("observations", f"{in_altered} AND {_of_makers('observations', makers)}")
        # In a first publication every part is new, and what a new part has is not listed.
        needless = (
            () if self._previous else [name for name in COMPARED if name != "parts" and "part_id" in COMPARED[name]]
        )
        after = {
            name: before[name] if name in needless else scan(name).select(_columns(name)).collect() for name in before
        }
        different = differences(facts_of(before, self._version), facts_of(after, self._version))
        different = with_withheld(different, after["decisions"])
        before["documents"], after["documents"] = self._old_documents, self._documents
        return with_causes(different, before, after, self._altered_documents, self._altered)

    def of_others(self, makers: set[str]) -> list[pl.DataFrame]:
        """The differences of the makers that are gone, if any are."""
        gone = self._previous.makers - makers if self._previous else set()
        return [self.of(gone, lambda name: to_frame(name, []).lazy())] if gone else []

    def _old(self, name: str, where: str) -> pl.DataFrame:
        if self._previous:
            return self._previous.table(name, _columns(name), where)
        return pl.DataFrame(schema=schema_of(PUBLISHED[name])).select(_columns(name))


def between(one: Previous, other: Previous) -> pl.DataFrame:
    """The differences from one stored publication to another, with their causes."""
    meta, makers = other.meta, sorted(one.makers | other.makers)
    made_with = MadeWith(**json.loads(meta.made_with or "{}"))
    comparison = Comparison(one, other.table("documents"), made_with, meta.schema_version)

    def of(some: Collection[str]) -> pl.DataFrame:
        def scan(name: str) -> pl.LazyFrame:
            where = "true" if name == "source_tables" else _of_makers(name, some)
            return other.table(name, _columns(name), where).lazy()

        return comparison.of(some, scan)

    return pl.concat(
        of(makers[start : start + _MAKERS_AT_ONCE]) for start in range(0, len(makers) or 1, _MAKERS_AT_ONCE)
    )


def _columns(name: str) -> list[str]:
    return list(dict.fromkeys((*COMPARED.get(name, ()), *CONSULTED.get(name, ()))))


def _of_makers(name: str, makers: Collection[str]) -> str:
    """The first column that is taken of each table is an id that begins with the maker."""
    return among(f"split_part({_columns(name)[0]}, ':', 1)", makers)
