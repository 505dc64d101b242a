"""The warehouse as files: Parquet, CSV with a Frictionless data package, and a workbook."""

from collections.abc import Callable
from pathlib import Path

import polars as pl

from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.frames import Frames
from rollbook.model.spreadsheets import FORMULA_START, SIGNED_NUMBER
from rollbook.warehouse.export.datapackage import write_datapackage
from rollbook.warehouse.export.workbook import write_workbook

_CSV_BATCH_ROWS = 100_000
_ROW_GROUP = 122_880
"""DuckDB's own. It writes a full row group straight to its file, and keeps anything less in memory."""
_KEPT_BYTES = 100_000_000


class OnDemand(dict[str, pl.DataFrame]):
    """Frames that are loaded at each use and not kept, so that only what a writer holds on to is in memory."""

    def __init__(self, load: Callable[[str], pl.DataFrame]) -> None:
        self._load = load

    def __missing__(self, name: str) -> pl.DataFrame:
        return self._load(name)


def write_exports(frames: Frames, folder: Path) -> None:
    """`frames` holds every table of `schema.PUBLISHED`, sorted by its key."""
    write_tables(frames, folder)
    write_workbook_of(folder)


def write_tables(frames: Frames, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name in PUBLISHED:
        frame = frames[name]
        # Python's own files raise a plain OSError on a full disk, and take any path.
        with (folder / f"{name}.parquet").open("wb") as file:
            frame.write_parquet(file, compression="zstd", compression_level=1, row_group_size=_ROW_GROUP)
        _write_csv(frame, folder / f"{name}.csv")
    write_datapackage(frames["documents"], folder / "datapackage.json")


def write_workbook_of(folder: Path) -> None:
    write_workbook(exported(folder), folder / "rollbook.xlsx")


def exported(folder: Path) -> Frames:
    """The tables that `write_tables` has put there. The small ones are kept once loaded."""

    def load(name: str) -> pl.DataFrame:
        path = folder.absolute() / f"{name}.parquet"
        frame = pl.read_parquet(path, glob=False, hive_partitioning=False)
        if frame.estimated_size() <= _KEPT_BYTES:
            frames[name] = frame
        return frame

    frames = OnDemand(load)
    return frames


def _write_csv(frame: pl.DataFrame, path: Path) -> None:
    defused = [_defused(name) for name, dtype in frame.schema.items() if dtype == pl.String]
    with path.open("wb") as file:
        for start in range(0, max(frame.height, 1), _CSV_BATCH_ROWS):
            batch = frame.slice(start, _CSV_BATCH_ROWS).with_columns(defused)
            batch.write_csv(file, include_header=start == 0, datetime_format="%Y-%m-%dT%H:%M:%S%.fZ")


def _defused(name: str) -> pl.Expr:
    text = pl.col(name)
    live = text.str.contains(FORMULA_START) & ~text.str.contains(SIGNED_NUMBER)
    return pl.when(live).then("'" + text).otherwise(text).alias(name)
