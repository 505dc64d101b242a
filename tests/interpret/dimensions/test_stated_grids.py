"""Grids whose cells the format states, but not as they were printed."""

import pytest

from catalogs import HEADER, checks_of, of_kind, parts_of, sizes, table
from rollbook.model.schema.sources import Observation, SourceTable

PLAIN = parts_of(table(sizes()))
TITLE = "Crossed roller bearings\n\n"


def html(*tables):
    rows = ("".join("<tr>" + "".join(f"<td>{c}</td>" for c in row) + "</tr>" for row in own) for own in tables)
    return {"source": "".join(f"<table>{own}</table>" for own in rows).encode(), "document_id": "acme/a.html"}


def stacked(rows):
    return ["<br>".join(map(str, column)) for column in zip(*rows, strict=True)]


@pytest.mark.parametrize("cut", [2, 3, 5])
def test_rows_stacked_in_one_row_of_cells(cut):
    page = html([HEADER, stacked(sizes()[:cut]), stacked(sizes()[cut:])])
    assert (parts_of(**page), checks_of(**page)) == (PLAIN, [])


def test_one_figure_beside_stacked_rows_is_not_sure_to_be_all_of_theirs():
    first = stacked(sizes()[:3])
    first[6] = sizes()[0][6]
    parts = parts_of(**html([HEADER, first, *sizes()[3:]]))
    assert (parts["XR6013"]["c0_kn"], parts["XR6013"].get("mass_kg")) == (24, None)


@pytest.mark.parametrize("loop", [sizes()[3:4] * 9, sizes()[2:4] * 5], ids=["one row", "two rows"])
def test_rows_repeated_in_a_loop_get_a_warning(loop):
    assert checks_of(table([*sizes()[:2], *loop])) == ["repeated_rows"]


@pytest.mark.parametrize(("dropped", "name"), [(4, "shaft_abutment_mm"), (5, "housing_abutment_mm"), (8, "mass_kg")])
def test_a_table_goes_on_without_its_header_and_a_column(dropped, name):
    header = [*HEADER[:4], "da", "Da", *HEADER[4:]]
    rows = [[*row[:4], row[1] + 11, row[1] + 19, *row[4:]] for row in sizes()]
    wanted = parts_of(table(rows, header))
    del wanted["XR9013"][name], wanted["XR10013"][name]
    assert parts_of(**html([header, *rows[:4]], [row[:dropped] + row[dropped + 1 :] for row in rows[4:]])) == wanted


@pytest.mark.parametrize("step", [-1, 1])
@pytest.mark.parametrize("moved", [range(12), range(4, 6), range(2, 8), range(6, 12)], ids=str)
@pytest.mark.parametrize("printed", [(0,), (1,), (0, 1)], ids=["beside open", "beside sealed", "beside both"])
def test_shared_ratings_a_row_off_give_no_bearing_those_of_another_size(printed, moved, step):
    rows = [[row[0] + suffix, *row[1:4], "", "", row[6]] for row in sizes() for suffix in ("", " UU")]
    places = [n for n in range(12) if n % 2 in printed]
    for n in sorted(places, key=lambda n: n in moved):
        if 0 <= (at := n + step * (n in moved)) < len(rows):
            rows[at][4:6] = sizes()[n // 2][4:6]
    for name, part in parts_of(table(rows)).items():
        right = PLAIN[name.removesuffix("UU")]
        assert part.items() <= right.items()


@pytest.mark.parametrize("order", [(0, 2, 1, 3, 4, 5, 6), (0, 1, 2, 3, 6, 4, 5)], ids=["diameters", "loads and mass"])
def test_a_table_that_the_judge_rejects_is_unread(order):
    source = TITLE + table([[row[n] for n in order] for row in sizes()])
    assert ([t.status for t in of_kind(SourceTable, source)], of_kind(Observation, source)) == (["unread"], [])
    assert len(checks_of(source)) == 1


@pytest.mark.parametrize(("column", "name"), [(3, "width_mm"), (6, "mass_kg")])
def test_one_misprinted_column_is_published_with_a_doubt(column, name):
    rows = [[*row[:column], row[column] * 10, *row[column + 1 :]] for row in sizes()]
    found = [cell for cell in of_kind(Observation, TITLE + table(rows)) if cell.attribute == name]
    assert len(found) == 6 and all(cell.doubt for cell in found)


def test_one_row_out_of_line_leaves_a_tabbed_table_its_columns():
    rows = [[*row, 1.5] for row in sizes()]
    wanted = parts_of(table(rows, [*HEADER, "h"]))
    rows[2].insert(2, " ")
    assert parts_of(table(rows, [*HEADER, "h"])) == wanted


def test_a_variant_whose_designation_strayed_among_the_figures_is_reported():
    assert "row_left_out" in checks_of(table([*sizes(), ["x", "RE 10013 C", *[""] * 5]]))
