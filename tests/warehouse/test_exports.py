"""The files in warehouse/export/."""

import csv
import json

import frictionless
import openpyxl
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import rollbook
from rollbook.model.schema import PUBLISHED
from rollbook.model.spreadsheets import defused
from rollbook.project.folder import Project
from rollbook.warehouse.export import workbook, write_tables, write_workbook_of

LIVE = ["=1+1", "+A1", "-1 / -6", "@SUM(A1)", "\t=1", " =1", "＝1", "'quoted", "-"]
INERT = ["-10", "+2.5", "a=b", "{=1+1}", "https://example.com", "<r><t>x</t></r>", 'two\nlines, "quoted"', "内径"]


def export_to(frames, folder):
    write_tables(dict(frames), folder)
    write_workbook_of(folder)


def frames_of(root):
    return {name: pl.read_parquet(Project(root).export / f"{name}.parquet") for name in PUBLISHED}


@pytest.fixture(scope="module")
def hostile(troubled, tmp_path_factory):
    """Exports in which the messages of the findings are LIVE and INERT."""
    frames, texts = frames_of(troubled), LIVE + INERT
    frames["findings"] = pl.concat([frames["findings"].head(1)] * len(texts)).with_columns(
        finding_id=pl.int_range(pl.len()).cast(pl.String), message=pl.Series(texts), value=pl.lit(-3.5)
    )
    folder = tmp_path_factory.mktemp("hostile")
    export_to(frames, folder)
    return folder


def test_parquet_holds_each_table_exactly(published):
    with rollbook.Warehouse(published) as warehouse:
        for name, frame in frames_of(published).items():
            assert_frame_equal(frame, warehouse.table(name))


def test_frictionless_accepts_the_data_package(published):
    report = frictionless.validate(str(Project(published).export / "datapackage.json"))
    assert report.flatten(["type", "message"]) == []
    assert report.stats["tasks"] == len(PUBLISHED)


def test_frictionless_accepts_odd_text_and_empty_tables(hostile):
    assert frictionless.validate(str(hostile / "datapackage.json")).flatten(["type", "message"]) == []


def test_the_data_package_has_units_keys_and_sources(published):
    package = json.loads((Project(published).export / "datapackage.json").read_text(encoding="utf-8"))
    schema = next(resource["schema"] for resource in package["resources"] if resource["name"] == "part_limits")
    assert (schema["primaryKey"], schema["foreignKeys"][0]["reference"]["resource"]) == (["part_id"], "parts")
    assert next(field["unit"] for field in schema["fields"] if field["name"] == "m0_knm") == "kN·m"
    assert len({source["sha256"] for source in package["sources"]}) == 5


def test_csv_text_never_becomes_a_formula(hostile):
    with (hostile / "findings.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["message"] for row in rows] == [f"'{text}" for text in LIVE] + INERT == list(map(defused, LIVE + INERT))
    assert {row["value"] for row in rows} == {"-3.5"}
    assert pl.read_parquet(hostile / "findings.parquet")["message"].to_list() == LIVE + INERT


def test_workbook_text_stays_text_and_numbers_stay_numbers(hostile):
    columns = {
        cells[0].value: cells[1:] for cells in openpyxl.load_workbook(hostile / "rollbook.xlsx")["findings"].columns
    }
    assert [(c.value, c.data_type, c.hyperlink) for c in columns["message"]] == [(t, "s", None) for t in LIVE + INERT]
    assert {cell.value for cell in columns["value"]} == {-3.5}


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(troubled, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "ROWS_PER_SHEET", 5)
    frames = frames_of(troubled)
    export_to(frames, tmp_path)
    book = openpyxl.load_workbook(tmp_path / "rollbook.xlsx")
    listed = [row[0] for name in ("parts", "parts (2)") for row in book[name].iter_rows(min_row=2, values_only=True)]
    assert listed == frames["parts"]["part_id"].to_list()


def test_the_same_tables_give_the_same_files(troubled, tmp_path):
    export_to(frames_of(troubled), tmp_path)
    first = {path.name: path.read_bytes() for path in Project(troubled).export.iterdir() if path.suffix != ".parquet"}
    assert first == {path.name: path.read_bytes() for path in tmp_path.iterdir() if path.suffix != ".parquet"}
