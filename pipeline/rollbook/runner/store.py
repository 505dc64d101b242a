"""The tables of one step as Parquet files, a folder for each batch of makers.

Makers never correct one another, so every step can take a few of them and forget them again, and need not touch those
whose inputs are the same as last time. That bounds both the memory of a refresh and the time for one new catalog.
"""

import json
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import polars as pl

from rollbook.model.errors import RollbookError
from rollbook.model.schema.frames import Frames
from rollbook.warehouse.publications import disk

_INDEX, _CHECKSUMS = "index.json", "checksums.json"
_SORTED_WHOLE_BYTES = 30_000_000
"""Of Parquet. A larger table is sorted column by column, since sorting the whole would hold it twice."""


@dataclass(frozen=True)
class Batch:
    key: str
    """Of all that its tables depend on."""
    makers: tuple[str, ...]


@dataclass(frozen=True)
class Tables:
    """What a step has stored. There is at least one batch."""

    folder: Path
    batches: tuple[Batch, ...]

    def of(self, batch: Batch, names: Iterable[str] | None = None) -> Frames:
        wanted = [path.stem for path in (self.folder / batch.key).glob("*.parquet")] if names is None else names
        return {name: self.scan(name, [batch]).collect() for name in wanted}

    def scan(self, name: str, batches: Sequence[Batch] = ()) -> pl.LazyFrame:
        return pl.scan_parquet(self._paths(name, batches or self.batches), glob=False, hive_partitioning=False)

    def height(self, name: str) -> int:
        return int(self.scan(name).select(pl.len()).collect().item())

    def whole(self, name: str, key: Sequence[str]) -> pl.DataFrame:
        """Of all makers, sorted by `key`."""
        rows = self.scan(name)
        if sum(path.stat().st_size for path in self._paths(name, self.batches)) <= _SORTED_WHOLE_BYTES:
            return rows.collect().sort(key)
        order = rows.select(pl.arg_sort_by(key)).collect().to_series()
        return pl.DataFrame([rows.select(column).collect().to_series()[order] for column in rows.collect_schema()])

    def _paths(self, name: str, batches: Sequence[Batch]) -> list[Path]:
        return [self.folder.absolute() / batch.key / f"{name}.parquet" for batch in batches]


@dataclass(frozen=True)
class Store:
    folder: Path

    def has(self, batch: Batch) -> bool:
        """Whether its tables have passed their checks and are undamaged."""
        folder = self.folder / batch.key
        try:
            return bool(json.loads((folder / _CHECKSUMS).read_bytes()) == _checksums(folder))
        except (OSError, ValueError):
            return False

    def put(self, batch: Batch, frames: Frames, *, is_sound: bool) -> None:
        disk.remove(folder := self.folder / batch.key)
        folder.mkdir(parents=True)
        for name, frame in frames.items():
            # Python's own files raise a plain OSError on a full disk, and take any path.
            with (folder / f"{name}.parquet").open("wb") as file:
                frame.write_parquet(file, compression="lz4", statistics=False)
        if is_sound:
            (folder / _CHECKSUMS).write_text(json.dumps(_checksums(folder)), encoding="ascii")

    def withdraw(self) -> None:
        (self.folder / _INDEX).unlink(missing_ok=True)

    def approve(self, batches: Sequence[Batch], fingerprint: str) -> None:
        """Let later steps and runs take these batches, and drop all others."""
        for path in self.folder.iterdir():
            if path.name not in {batch.key for batch in batches}:
                disk.remove(path)
        partial = self.folder / f"{_INDEX}.partial"
        partial.write_text(json.dumps([fingerprint, [asdict(batch) for batch in batches]]), encoding="ascii")
        partial.replace(self.folder / _INDEX)

    def approved(self, fingerprint: str | None = None) -> Tables:
        """With a fingerprint, only if they were made from those inputs."""
        try:
            made_from, listed = json.loads((self.folder / _INDEX).read_bytes())
        except (OSError, ValueError):
            made_from, listed = None, []
        batches = tuple(Batch(batch["key"], tuple(batch["makers"])) for batch in listed)
        if not batches or fingerprint not in (None, made_from):
            raise RollbookError(
                f"The tables in {self.folder} are missing, failed their checks or are older than raw/. "
                "Materialize the upstream assets too."
            )
        return Tables(self.folder, batches)


def _checksums(folder: Path) -> dict[str, int]:
    return {path.name: zlib.crc32(path.read_bytes()) for path in folder.glob("*.parquet")}
