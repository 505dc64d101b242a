"""The Python API."""

import subprocess
import sys

import duckdb
import pandas as pd
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import rollbook
from catalogs import sizes, table
from rollbook.project.folder import Project


@pytest.fixture
def warehouse(published):
    with rollbook.Warehouse(published) as opened:
        yield opened


def test_importing_the_package_imports_no_library():
    script = "import sys, rollbook; print({'duckdb', 'polars', 'click'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"set()"


def test_tables_come_as_polars_or_pandas(warehouse, published):
    assert_frame_equal(warehouse.table("parts"), pl.read_parquet(Project(published).export / "parts.parquet"))
    frame = warehouse.table_pandas("part_limits")
    assert (type(frame), len(frame)) == (pd.DataFrame, 749)
    assert [name for name in warehouse.tables if not warehouse.table(name).height] == ["decisions", "cross_references"]


def test_a_part_is_looked_up_as_typed(warehouse):
    sheet = warehouse.part("crbb 050 13")
    assert isinstance(sheet, rollbook.DataSheet)
    assert (sheet.part.bore_mm, round(sheet.limits.max_speed_rpm)) == (50, 923)


def test_duty_and_selection_go_through_the_macros(warehouse):
    assert_frame_equal(
        warehouse.duty("crba15025", 3, 3, 0.64), warehouse.sql("FROM duty(?, 3, 3, 0.64)", "HIWIN:CRBA15025")
    )
    expected = warehouse.sql("FROM select_bearings(0, 5, 0, max_bore_mm := 50, order_by := 'mass')")
    assert_frame_equal(warehouse.select(axial_kn=5, max_bore_mm=50, order_by="mass"), expected)


def test_faults_are_named(warehouse):
    with pytest.raises(rollbook.RollbookError, match="HIWIN:CRBC10020, IKO:CRBC10020"):
        warehouse.part("crbc10020")
    with pytest.raises(rollbook.RollbookError, match="It has parts"):
        warehouse.table("prts")
    with pytest.raises(rollbook.RollbookError, match="radial_kn is -1"):
        warehouse.select(-1)
    with pytest.raises(TypeError, match="no parameter speed"):
        warehouse.select(1, speed=5)
    with pytest.raises(duckdb.Error, match="read-only"):
        warehouse.sql("DELETE FROM parts")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not replace an open file")
def test_a_warehouse_opened_after_a_refresh_is_the_new_one(make_project):
    root = make_project({"acme/a.txt": table(sizes()).replace("|", "\t")})
    assert rollbook.refresh(root).parts == 6
    with rollbook.Warehouse(root) as before:
        make_project({"acme/b.txt": table(sizes("XS")).replace("|", "\t")})
        rollbook.refresh(str(root))
        with rollbook.Warehouse(root) as after:
            assert (before.table("parts").height, after.table("parts").height) == (6, 12)
