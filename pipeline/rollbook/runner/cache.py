"""The staging rows of each document, kept under a key of all that they depend on."""

import io
import json
import zipfile
import zlib
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import polars as pl

from rollbook.model.schema import STAGED
from rollbook.model.schema.frames import Frames, to_frame
from rollbook.model.schema.sources import Observation, SourceTable

_PIECE_ROWS = 20_000
_CONTENTS = "contents.json"


@dataclass(frozen=True)
class Contents:
    """What can be said of a document without loading its rows."""

    makers: list[str]
    """Its folder's, and those of a distributor's list."""
    has_figures: bool
    """Whether anything was read from it, or it has a table that was not understood."""


def pack(records: Sequence[object]) -> bytes:
    """A zip of row counts and Arrow files: small, quick to load, and its checksums reveal damage."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, table in STAGED.items():
            rows = [record for record in records if type(record) is table.record]
            # In pieces, since building a frame takes several times the memory that it keeps.
            for start in range(0, len(rows) + 1, _PIECE_ROWS):
                piece = to_frame(name, rows[start : start + _PIECE_ROWS]).write_ipc(None, compression="zstd")
                archive.writestr(f"{name}/{start}", piece.getvalue())
            archive.writestr(name, str(len(rows)))
        archive.writestr(_CONTENTS, json.dumps(asdict(_contents_of(records))))
    return buffer.getvalue()


def _contents_of(records: Sequence[object]) -> Contents:
    makers = {maker for record in records if (maker := getattr(record, "maker", None))}
    figures = (isinstance(r, Observation) or (isinstance(r, SourceTable) and r.status == "unread") for r in records)
    return Contents(sorted(makers), any(figures))


@dataclass(frozen=True)
class Cache:
    folder: Path

    def is_sound(self, key: str) -> bool:
        """False where the entry is missing, cut off or damaged."""
        try:
            self._members(key)
            self.contents(key)
        # Which of these zipfile raises depends on the byte that is damaged.
        except (OSError, EOFError, KeyError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error):
            return False
        return True

    def load(self, key: str) -> Frames:
        return {
            name: pl.concat([pl.read_ipc(io.BytesIO(piece)) for piece in pieces])
            for name, pieces in self._members(key).items()
        }

    def contents(self, key: str) -> Contents:
        with zipfile.ZipFile(self.folder / key) as archive:
            return Contents(**json.loads(archive.read(_CONTENTS)))

    def size(self, key: str) -> int:
        return (self.folder / key).stat().st_size

    def store(self, key: str, entry: bytes) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        (self.folder / key).write_bytes(entry)

    def keep_only(self, keys: Collection[str]) -> None:
        for path in self.folder.glob("*"):
            if path.name not in keys:
                path.unlink()

    def _members(self, key: str) -> dict[str, list[bytes]]:
        with zipfile.ZipFile(self.folder / key) as archive:
            starts = {name: range(0, int(archive.read(name)) + 1, _PIECE_ROWS) for name in STAGED}
            return {name: [archive.read(f"{name}/{start}") for start in starts[name]] for name in STAGED}
