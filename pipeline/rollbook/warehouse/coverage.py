"""What each document lacks in a publication, in a line."""

import polars as pl

from rollbook.model.places import places, some
from rollbook.model.schema.frames import Frames
from rollbook.warehouse.gates import counted


def missing_lines(frames: Frames) -> tuple[str, ...]:
    """For the documents that gave no part, miss one, or have a table that was not read or a lapsed transcription."""
    coverage = frames["coverage"].sort("page", "line")
    missing = coverage.filter(status="missing").partition_by("document_id", as_dict=True)
    with_parts = set(coverage.filter(status="published")["document_id"])
    warnings = frames["findings"].filter(pl.col("severity") != "info")
    unread = warnings.filter(check_name="unread_table").partition_by("document_id", as_dict=True)
    lapsed = warnings.filter(check_name="transcription_lapsed").select("document_id", "message").rows()
    lines = []
    for document_id, role in frames["documents"].sort("document_id").select("document_id", "role").iter_rows():
        said = ["no part"] if document_id not in with_parts and role == "edition" else []
        if (own := missing.get((document_id,))) is not None:
            series = some(own["series"].unique(maintain_order=True).to_list())
            are = "is" if own.height == 1 else "are"
            said.append(f"{counted(own.height, 'designation')} of {series} {are} missing{_where(own)}")
        if (own := unread.get((document_id,))) is not None:
            said.append(f"{counted(own.height, 'table')} not read{_where(own)}")
        said += [message.removeprefix(f"raw/{own_id}: ") for own_id, message in lapsed if own_id == document_id]
        lines += [f"{document_id}: {'; '.join(said)}"] * bool(said)
    return tuple(lines)


def _where(rows: pl.DataFrame) -> str:
    return f", {found}" if (found := places(rows.select("page", "line").iter_rows())) else ""
