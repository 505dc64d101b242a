"""Tables as Parquet files, kept in folders that are named by a key of all that the tables depend on.

A folder holds the staging rows of one document, or what one step made of a batch of makers. Makers never correct one
another, so every step can take a few of them and forget them again, and need not touch those whose inputs are the same
as last time. That bounds both the memory of a refresh and the time for one new catalog.
"""

import io
import json
import zlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import polars as pl

from rollbook.model.errors import RollbookError
from rollbook.model.schema import TABLES
from rollbook.model.schema.frames import Frames
from rollbook.warehouse.publications import disk

_INDEX, _SEAL = "index.json", "seal.json"
_SORTED_WHOLE_BYTES = 30_000_000
"""Of Parquet. A larger table is sorted column by column, since sorting the whole would hold it twice."""


class Outdated(RollbookError):
    """A step's tables are not those of the present inputs."""


@dataclass(frozen=True)
class Batch:
    key: str
    """Of all that its tables depend on."""
    makers: tuple[str, ...]


def parquet(frame: pl.DataFrame) -> bytes:
    """As bytes, which a worker can hand on, and which Python's own files write with a plain error on a full disk."""
    buffer = io.BytesIO()
    frame.write_parquet(buffer, compression="lz4", statistics=False)
    return buffer.getvalue()


@dataclass(frozen=True)
class Store:
    folder: Path

    def put(self, key: str, tables: Mapping[str, bytes], about: Mapping[str, Any] | None) -> None:
        """`about` is what can be said of the tables without loading them. With None they will not be used again."""
        disk.remove(folder := self.folder / key)
        folder.mkdir(parents=True)
        for name, content in tables.items():
            (folder / f"{name}.parquet").write_bytes(content)
        if about is not None:
            (folder / _SEAL).write_text(json.dumps([about, _checksum(about, tables)]), encoding="ascii")

    def has(self, key: str) -> bool:
        """False where the tables are missing, cut off, damaged, or have failed their checks."""
        try:
            about, checksum = json.loads((self.folder / key / _SEAL).read_bytes())
            return bool(checksum == _checksum(about, {path.stem: path.read_bytes() for path in self._files(key)}))
        except (OSError, ValueError, TypeError):
            return False

    def about(self, key: str) -> Any:
        return json.loads((self.folder / key / _SEAL).read_bytes())[0]

    def load(self, key: str) -> Frames:
        return {path.stem: pl.read_parquet(path.read_bytes()) for path in self._files(key)}

    def size(self, key: str) -> int:
        return sum(path.stat().st_size for path in self._files(key))

    def keep_only(self, keys: Collection[str]) -> None:
        for path in self.folder.glob("*"):
            if path.name not in keys:
                disk.remove(path)

    def withdraw(self) -> None:
        (self.folder / _INDEX).unlink(missing_ok=True)

    def approve(self, batches: Sequence[Batch], fingerprint: str) -> None:
        """Let later steps and runs take these batches, and drop all others."""
        self.keep_only({batch.key for batch in batches})
        partial = self.folder / f"{_INDEX}.partial"
        partial.write_text(json.dumps([fingerprint, [asdict(batch) for batch in batches]]), encoding="ascii")
        partial.replace(self.folder / _INDEX)

    def approved(self, fingerprint: str | None = None) -> "Tables":
        """With a fingerprint, only if they were made from those inputs."""
        try:
            made_from, listed = json.loads((self.folder / _INDEX).read_bytes())
        except (OSError, ValueError):
            made_from, listed = None, []
        batches = tuple(Batch(batch["key"], tuple(batch["makers"])) for batch in listed)
        if not batches or fingerprint not in (None, made_from):
            raise Outdated(
                f"The tables in {self.folder} are missing, failed their checks or are older than raw/. "
                "Materialize the upstream assets too."
            )
        return Tables(self.folder, batches)

    def _files(self, key: str) -> Iterable[Path]:
        return (self.folder / key).glob("*.parquet")


def _checksum(about: object, tables: Mapping[str, bytes]) -> int:
    return zlib.crc32(json.dumps([about, {name: zlib.crc32(tables[name]) for name in sorted(tables)}]).encode())


@dataclass(frozen=True)
class Tables:
    """What a step has stored. There is at least one batch."""

    folder: Path
    batches: tuple[Batch, ...]

    def of(self, batch: Batch) -> Frames:
        return Store(self.folder).load(batch.key)

    def scan(self, name: str, batches: Sequence[Batch] = ()) -> pl.LazyFrame:
        return pl.scan_parquet(self._paths(name, batches or self.batches), glob=False, hive_partitioning=False)

    def height(self, name: str) -> int:
        return int(self.scan(name).select(pl.len()).collect().item())

    def whole(self, name: str, key: Sequence[str] = ()) -> pl.DataFrame:
        """Of all makers, sorted by the table's key or by this one."""
        rows, key = self.scan(name), key or TABLES[name].key
        if sum(path.stat().st_size for path in self._paths(name, self.batches)) <= _SORTED_WHOLE_BYTES:
            return rows.collect().sort(key)
        order = rows.select(pl.arg_sort_by(key)).collect().to_series()
        return pl.DataFrame([rows.select(column).collect().to_series()[order] for column in rows.collect_schema()])

    def _paths(self, name: str, batches: Sequence[Batch]) -> list[Path]:
        return [self.folder.absolute() / batch.key / f"{name}.parquet" for batch in batches]
