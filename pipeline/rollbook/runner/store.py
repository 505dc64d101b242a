"""The tables of one step as Parquet files, written and read a batch of makers at a time.

Makers never correct one another, so every step can take a few of them and forget them again. That is what keeps memory
from growing with the number of catalogs.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from rollbook.model.errors import RollbookError
from rollbook.model.schema.frames import Frames

_INDEX = ".index.json"
_ROW_GROUP = 50_000


@dataclass(frozen=True)
class Batch:
    makers: tuple[str, ...]
    frames: Frames


class Store:
    def __init__(self, folder: Path, fingerprint: str) -> None:
        self._folder, self._fingerprint = folder, fingerprint
        self._index: list[tuple[list[str], dict[str, int]]] = []
        """The makers of each batch, and its rows in each table."""
        self._only: Batch | None = None
        """A sole batch stays in memory."""

    def write(self, batches: Iterable[Batch]) -> None:
        from pyarrow.parquet import ParquetWriter  # not before the workers have been started

        (self._folder / _INDEX).unlink(missing_ok=True)
        self._folder.mkdir(exist_ok=True)
        writers: dict[str, ParquetWriter] = {}
        with ExitStack() as stack:
            for batch in batches:
                for name, frame in batch.frames.items():
                    if name not in writers:
                        file, schema = stack.enter_context(self._path(name).open("wb")), frame.clear().to_arrow().schema
                        writers[name] = stack.enter_context(ParquetWriter(file, schema, compression="zstd"))
                    for rows in frame.iter_slices(_ROW_GROUP):  # Arrow gets a copy of the text
                        writers[name].write_table(rows.to_arrow())
                self._only = None if self._index else batch
                self._index.append((list(batch.makers), {name: frame.height for name, frame in batch.frames.items()}))

    def approve(self) -> None:
        """Let a later run take these tables, for as long as the inputs stay the same."""
        partial = self._folder / f"{_INDEX}.partial"
        partial.write_text(json.dumps([self._fingerprint, self._index]), encoding="ascii")
        partial.replace(self._folder / _INDEX)

    def approved(self) -> "Store":
        path = self._folder / _INDEX
        fingerprint, self._index = json.loads(path.read_bytes()) if path.is_file() else (None, [])
        if fingerprint != self._fingerprint:
            raise RollbookError(
                f"The tables in {self._folder} are missing, failed their checks or are older than raw/. "
                "Materialize the upstream assets too."
            )
        return self

    @property
    def makers(self) -> list[str]:
        return [maker for makers, _ in self._index for maker in makers]

    @property
    def is_small(self) -> bool:
        return len(self._index) == 1

    def height(self, name: str) -> int:
        return sum(heights[name] for _, heights in self._index)

    def batches(self, names: Iterable[str] | None = None) -> Iterator[Batch]:
        if self._only:
            yield self._only
            return
        starts = dict.fromkeys(names or self._index[0][1], 0)
        for makers, heights in self._index:
            yield Batch(tuple(makers), {n: self._scan(n).slice(at, heights[n]).collect() for n, at in starts.items()})
            starts = {name: start + heights[name] for name, start in starts.items()}

    def table(self, name: str, key: Sequence[str]) -> pl.DataFrame:
        """Of all makers, sorted by `key`."""
        if self._only:
            frame = self._only.frames[name]
            return frame if frame.select(pl.arg_sort_by(key)).to_series().is_sorted() else frame.sort(key)
        rows = self._scan(name)
        order = rows.select(pl.arg_sort_by(key)).collect().to_series()
        # Column by column, since sorting the whole would hold it twice.
        return pl.DataFrame([rows.select(column).collect().to_series()[order] for column in rows.collect_schema()])

    def release(self) -> None:
        """Free the memory of a sole batch."""
        self._only = None

    def _scan(self, name: str) -> pl.LazyFrame:
        return pl.scan_parquet(self._path(name).absolute(), glob=False)

    def _path(self, name: str) -> Path:
        return self._folder / f"{name}.parquet"
