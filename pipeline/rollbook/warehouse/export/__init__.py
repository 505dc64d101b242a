"""The warehouse as files: Parquet, CSV with a Frictionless data package, and a workbook."""

from pathlib import Path

import polars as pl

from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.frames import Frames
from rollbook.model.spreadsheets import FORMULA_START, SIGNED_NUMBER
from rollbook.warehouse.export.datapackage import write_datapackage
from rollbook.warehouse.export.workbook import write_workbook

_CSV_BATCH_ROWS = 100_000


def write_exports(frames: Frames, folder: Path) -> None:
    """`frames` holds every table of `schema.PUBLISHED`, sorted by its key."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in PUBLISHED:
        # Python's own files raise a plain OSError on a full disk, and take any path.
        with (folder / f"{name}.parquet").open("wb") as file:
            frames[name].write_parquet(file)
        _write_csv(frames[name], folder / f"{name}.csv")
    write_datapackage(frames["documents"], folder / "datapackage.json")
    write_workbook(frames, folder / "rollbook.xlsx")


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
