"""Compare new tables with a stored publication, a few makers at a time."""

from collections.abc import Callable, Collection, Iterator

import polars as pl

from rollbook.model.schema.frames import Frames, to_frame
from rollbook.warehouse.changes import COMPARED, differences, facts_of, with_withheld
from rollbook.warehouse.changes.causes import CONSULTED, MadeWith, altered_documents, with_causes
from rollbook.warehouse.previous import Previous, among

_MAKERS_AT_ONCE = 40


class Comparison:
    def __init__(self, previous: Previous | None, documents: pl.DataFrame, made_with: MadeWith) -> None:
        self._previous, self._documents = previous, documents
        self._old_documents = self._old("documents", "true")
        self._altered_documents = altered_documents(self._old_documents, documents)
        self._altered = made_with.since(previous.meta.made_with if previous else None)

    def of(self, makers: Collection[str], scan: Callable[[str], pl.LazyFrame]) -> pl.DataFrame:
        """The differences of these makers, with their causes. `scan` gives their rows of a new table."""
        in_altered = among("document_id", self._altered_documents)
        before = {name: self._old(name, _of_makers(name, makers)) for name in (*COMPARED, "decisions")}
        before["source_tables"] = self._old("source_tables", in_altered)
        before["observations"] = self._old("observations", f"{in_altered} AND {_of_makers('observations', makers)}")
        after = {name: scan(name).select(_columns(name)).collect() for name in before}
        different = with_withheld(differences(facts_of(before), facts_of(after)), after["decisions"])
        before["documents"], after["documents"] = self._old_documents, self._documents
        return with_causes(different, before, after, self._altered_documents, self._altered)

    def of_others(self, makers: set[str]) -> pl.DataFrame:
        """The differences of the makers that are gone."""
        gone = self._previous.makers - makers if self._previous else set()
        return self.of(gone, lambda name: to_frame(name, []).lazy())

    def _old(self, name: str, where: str) -> pl.DataFrame:
        if self._previous:
            return self._previous.table(name, _columns(name), where)
        return to_frame(name, []).select(_columns(name))


def undoing(previous: Previous, earlier: Previous) -> pl.DataFrame:
    """The differences of a rollback."""

    def pieces() -> Iterator[pl.DataFrame]:
        makers = sorted(previous.makers | earlier.makers)
        for start in range(0, max(len(makers), 1), _MAKERS_AT_ONCE):
            some = makers[start : start + _MAKERS_AT_ONCE]
            yield differences(*(facts_of(_compared(side, some)) for side in (previous, earlier)))

    return pl.concat(pieces()).with_columns(
        withheld=False, cause=pl.lit("rollback"), document_id=pl.lit(None, pl.String)
    )


def _compared(publication: Previous, makers: Collection[str]) -> Frames:
    return {name: publication.table(name, columns, _of_makers(name, makers)) for name, columns in COMPARED.items()}


def _columns(name: str) -> list[str]:
    return list(dict.fromkeys((*COMPARED.get(name, ()), *CONSULTED.get(name, ()))))


def _of_makers(name: str, makers: Collection[str]) -> str:
    """The first column that is taken of each table is an id that begins with the maker."""
    return among(f"split_part({_columns(name)[0]}, ':', 1)", makers)
