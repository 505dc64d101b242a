"""The data from which the browser draws the parts list and the data sheets. Tables go as an array for each column."""

import base64
import gzip
import io
from collections.abc import Iterator

import polars as pl

from rollbook.model.constants import SAME_SIZE_MM
from rollbook.model.schema.frames import Frames, lazy
from rollbook.model.schema.sources import TYPED_IN

_LISTED = (
    *("part_id", "maker", "bore_mm", "outside_diameter_mm", "width_mm", "c_kn", "c0_kn", "mass_kg", "quality"),
    *("m0_knm", "max_speed_rpm", "speed_basis", "ca_kn", "c0a_kn"),
    *("sealing", "split_ring", "roller_guidance", "has_mounting_holes", "order_stem", "order_tail", "seal_code"),
)
_PLACE = ("document_id", "page", "line", "read_by")
_PRINTING = (*_PLACE, "table_id", "row_index", "column_index", "attribute", "raw_text", "repair", "doubt")
_LONG_ROWS = 100_000


def index_json(frames: Frames) -> str:
    """One row for each part. It is safe inside a script element."""
    parts = _with_limits(frames).join(frames["part_builds"], on="part_id", how="left", maintain_order="left")
    return _columns(parts.select(_LISTED)).replace("<", "\\u003c")


def naming(frames: Frames) -> dict[str, object]:
    """What the page needs to read a size or an order code. A code without a maker may follow any designation."""
    codes = pl.concat([frames["series_codes"]["maker", "code"], frames["part_options"][["code"]]], how="diagonal")
    return {"codes": codes.unique().sort(pl.all()).rows(), "same_size_mm": SAME_SIZE_MM}


def packed_sheets(frames: Frames, verdicts: pl.DataFrame | None) -> Iterator[tuple[str, str]]:
    """For each maker, all that its data sheets show, as JSON in gzip in base64. The page unpacks one when asked."""
    makers = frames["parts"].select("part_id", "maker")
    printings = lazy(frames, "observations").select(*_PRINTING, part_id="subject").collect()
    about_parts = {
        "parts": _with_limits(frames).drop("maker"),
        "values": lazy(frames, "part_values").drop("observation_id").collect(),
        "printings": printings,
        "speeds": frames["speed_limits"].drop("observation_id", "quality"),
        "holes": frames["mounting_holes"],
        "tolerances": _tolerances(frames),
        "options": frames["part_options"],
        "findings": _findings(frames),
        "conflicts": frames["conflicts"].select("attribute", "kind", "status", "explanation", part_id="subject"),
        "references": frames["cross_references"].select("part_id", "name", "relation", "other_maker", "source"),
    } | ({} if verdicts is None else {"replacements": verdicts})
    typed = frames["source_tables"].filter(pl.col("reason").str.starts_with(TYPED_IN))
    about_tables = {"cells": frames["source_cells"], "typed": typed.select("table_id", "reason")}
    rows = {name: _rows_by_maker(frame, makers, "part_id") for name, frame in about_parts.items()}
    tables = printings.select("part_id", "table_id").unique().join(makers, on="part_id").drop("part_id").unique()
    rows |= {name: _rows_by_maker(frame, tables, "table_id") for name, frame in about_tables.items()}
    for maker in makers["maker"].unique().sort():
        packed = io.BytesIO()
        with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=4, mtime=0) as file:
            for number, (name, frame) in enumerate((about_parts | about_tables).items()):
                file.write(f'{"," if number else "{"}"{name}":'.encode())
                file.writelines(_column_by_column(frame, rows[name].get(maker, [])))
            file.write(b"}")
        yield maker, base64.b64encode(packed.getvalue()).decode()


def _column_by_column(frame: pl.DataFrame, rows: pl.Series | list[int]) -> Iterator[bytes]:
    """What `_columns` gives for these rows. A maker's long table is never held whole as text."""
    step = 1 if len(rows) > _LONG_ROWS else frame.width
    for start in range(0, frame.width, step):
        members = _columns(frame[rows, start : start + step])[1:-1]
        yield f"{',' if start else '{'}{members}".encode()
    yield b"}"


def _with_limits(frames: Frames) -> pl.DataFrame:
    return frames["parts"].join(frames["part_limits"].drop("quality"), on="part_id", how="left", maintain_order="left")


def _tolerances(frames: Frames) -> pl.DataFrame:
    """Each with the place of its row in the catalog."""
    cell = pl.coalesce("upper_observation_id", "lower_observation_id")
    cells = lazy(frames, "observations").select("observation_id", *_PLACE)
    rows = lazy(frames, "tolerances").select("tolerance_id", observation_id=cell)
    places = rows.join(cells, on="observation_id").drop("observation_id")
    own = lazy(frames, "part_tolerances").drop("part_tolerance_id")
    return own.join(places, on="tolerance_id", how="left", maintain_order="left").drop("tolerance_id").collect()


def _findings(frames: Frames) -> pl.DataFrame:
    """`about` is the attribute as `part_values` names it, which for a hole is longer than the finding's."""
    cells = lazy(frames, "part_values").select("observation_id", about="attribute")
    located = frames["findings"].lazy().join(cells, on="observation_id", how="left", maintain_order="left")
    flags = (pl.col("severity") == "warning") | pl.col("folded_into").is_not_null()
    about = pl.coalesce("about", "attribute")
    return located.select("part_id", "severity", "message", about=about, flags=flags).collect()


def _rows_by_maker(frame: pl.DataFrame, makers: pl.DataFrame, key: str) -> dict[str, pl.Series]:
    """Row numbers, not rows, so that only one maker's share of a table is ever copied."""
    numbered = frame.select(key).with_row_index().join(makers, on=key).group_by("maker").agg(pl.col("index").sort())
    return dict(zip(numbered["maker"], numbered["index"], strict=True))


def _columns(frame: pl.DataFrame) -> str:
    return frame.select(pl.all().implode()).write_ndjson().strip()
