import json

import pytest

from rollbook.model.errors import UnreadableFile

RECORDS = [{"model": f"XR {d}", "d": d, "D": d + 40, "mass_kg": 0.5} for d in (10, 20)]
TABLE = ["model|d|D|mass kg", "XR 10|10|50|0.5", "XR 20|20|60|0.5"]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORDS),
        f"```json\n// Rings\n{json.dumps(RECORDS)}\n```",
        "\n".join(map(json.dumps, RECORDS)),
        json.dumps({"page": 1, "pages": 1, "total": 2, "data": {"items": RECORDS}}),
        json.dumps({key: {str(n): record[key] for n, record in enumerate(RECORDS)} for key in RECORDS[0]}),
        json.dumps([{"attributes": [{"name": k, "value": v} for k, v in record.items()]} for record in RECORDS]),
    ],
)
def test_records_are_a_table_however_they_are_wrapped(outline, text):
    assert outline(text, "a.json")[-1] == TABLE


def test_a_value_keeps_its_line_its_digits_and_its_unit(grids):
    (grid,) = grids('[{"model": "XR 10",\n"size": {"d": {"value": 10.50, "unit": "mm"},\n"D": 52}}]')
    assert [(cell.text, cell.line) for cell in grid.cells[-3:]] == [("XR 10", 1), ("10.50 mm", 2), ("52", 3)]
    assert [(cell.text, cell.column_span) for cell in grid.cells[:2]] == [("model", 1), ("size", 2)]


def test_broken_json_is_refused_with_its_line(read):
    with pytest.raises(UnreadableFile, match=r"a\.json line 2: not valid JSON"):
        read('[{"a": 1},\n{"a" 2}]', "a.json")


def docling(*places):
    box = {"l": 10, "t": 790, "r": 90, "b": 780, "coord_origin": "BOTTOMLEFT"}
    keys = ("text", "start_row_offset_idx", "end_row_offset_idx", "start_col_offset_idx", "end_col_offset_idx")
    cells = [dict(zip(keys, place, strict=True), bbox=box) for place in places]
    prov = [{"page_no": 2, "bbox": box}]
    texts = [{"label": label, "text": label, "prov": prov} for label in ("caption", "footnote", "page_footer")]
    caption, footnote, footer = ({"$ref": f"#/texts/{n}"} for n in range(3))
    table = {"label": "table", "prov": prov, "data": {"table_cells": cells}, "children": [footnote, caption]}
    return json.dumps(
        {
            "schema_name": "DoclingDocument",
            "body": {"children": [{"$ref": "#/tables/0"}, footer]},
            "texts": texts,
            "tables": [table | {"captions": [caption], "footnotes": [footnote]}],
            "pages": {"2": {"size": {"height": 800}}},
        }
    )


def test_docling_gives_reading_order_pages_and_boxes(read, outline):
    text = docling(("Size", 0, 1, 0, 2), ("10", 1, 2, 0, 1), ("52", 1, 2, 1, 2))
    assert outline(text) == ["caption", ["Size", "10|52"], "footnote"]
    cell = read(text).blocks[1].cells[0]
    assert (cell.page, cell.box, cell.column_span) == (2, (10, 10, 90, 20), 2)


def test_cells_that_docling_puts_in_one_place_are_in_doubt(grids):
    (grid,) = grids(docling(("XR 10", 0, 1, 0, 1), ("10", 0, 2, 1, 2), ("20", 1, 2, 1, 2)))
    assert [cell.text for cell in grid.cells if cell.doubt] == ["10\n20"]
