"""The warehouse as files: Parquet, CSV with a Frictionless data package, and a workbook."""

from pathlib import Path

import polars as pl

from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.frames import Frames, OnDemand, to_records
from rollbook.model.schema.history import Meta
from rollbook.model.spreadsheets import FORMULA_START, SIGNED_NUMBER
from rollbook.warehouse.export.datapackage import write_datapackage
from rollbook.warehouse.export.workbook import write_workbook

_CSV_BATCH_ROWS = 100_000
_ROW_GROUP = 122_880
"""DuckDB's own. It writes a full row group straight to its file, and keeps anything less in memory."""
_KEPT_ROWS = 100_000


def write_tables(frames: Frames, folder: Path) -> None:
    """`frames` gives every table of `schema.PUBLISHED`, sorted by its key. Those that it holds are taken out of it."""
    folder.mkdir(parents=True, exist_ok=True)
    documents, (meta,) = frames["documents"], to_records(Meta, frames["meta"])
    for name in sorted(PUBLISHED, key=lambda name: name not in frames):
        _write_table(frames.pop(name) if name in frames else frames[name], folder / name, meta.publication)
    write_datapackage(documents, meta, folder / "datapackage.json")


def _write_table(frame: pl.DataFrame, stem: Path, publication: int) -> None:
    marks = {"publication": str(publication)}
    # Python's own files raise a plain OSError on a full disk, and take any path.
    with stem.with_suffix(".parquet").open("wb") as file:
        frame.write_parquet(file, compression="zstd", compression_level=1, row_group_size=_ROW_GROUP, metadata=marks)
    _write_csv(frame, stem.with_suffix(".csv"))


def write_workbook_of(folder: Path) -> None:
    write_workbook(exported(folder), folder / "rollbook.xlsx")


def exported(folder: Path) -> Frames:
    """The tables that `write_tables` has put there. The small ones are kept once loaded."""

    def scan(name: str) -> pl.LazyFrame:
        return pl.scan_parquet(folder.absolute() / f"{name}.parquet", glob=False, hive_partitioning=False)

    def load(name: str) -> pl.DataFrame:
        frame = scan(name).collect()
        if frame.height <= _KEPT_ROWS:
            frames[name] = frame
        return frame

    frames = OnDemand(load, scan)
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
