"""Invented makers in each language and format, with no catalog.toml."""

import csv
import html
import io
import json

import pytest
import xlsxwriter

from catalogs import MAIN, parts_of, records_of, sizes
from pdf_maker import STYLES, typeset
from rollbook.model.schema.sources import Document
from rollbook.model.schema.staging import PrintedPart

# Each has its own words, designations, units and encoding: (header, joint, C and C0 factor, mass factor, code page).
MAKERS = {
    "en": ("Part number|Boundary dimensions (mm)|||Basic load ratings (N)||Weight\n|Bore|O.D.|Width|Dynamic|Static|kg", "-", 1000, 1, "cp1252"),
    "ja": ("呼び番号|主要寸法 (mm)|||基本定格荷重 (kN)||質量 (g)\n|内径 d|外径 D|幅 B|Cr|C0r|", "", 1, 1000, "cp932"),
    "zh-CN": ("轴承代号|外形尺寸 (mm)|||额定载荷 (kN)||重量 (kg)\n|内径|外径|宽度|动载荷|静载荷|", " ", 1, 1, "gbk"),
    "zh-TW": ("產品編號|主要尺寸 (mm)|||額定負載 (N)||重量 (公克)\n|內徑|外徑|厚度|動態|靜態|", "", 1000, 1000, "big5"),
}  # fmt: skip


def grid_of(language):
    header, joint, force, mass, _ = MAKERS[language]
    body = [
        [name.replace(" ", joint), *(f"{n:g}" for n in (d, D, B, c * force, c0 * force, kg * mass))]
        for name, d, D, B, c, c0, kg in sizes("QZ")
    ]
    return [line.split("|") for line in header.split("\n")] + body


def merged(grid):
    """The cells with their spans: row, column, rows, columns, text."""
    spans = {(0, 0): (2, 1), (0, 1): (1, 3), (0, 4): (1, 2), (0, 6): (1 if grid[1][6] else 2, 1)}
    return [
        (r, c, *spans.get((r, c), (1, 1)), text) for r, row in enumerate(grid) for c, text in enumerate(row) if text
    ]


def as_tsv(grid):
    return "".join("\t".join(row) + "\n" for row in grid)


def as_csv(grid, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows([["Crossed roller bearings", *[""] * 6], *grid])
    return out.getvalue()


def as_markdown(grid):
    lines = ["| " + " | ".join(row) + " |" for row in grid]
    return "\n".join(["# Catalog", "", lines[0], "|---" * 7 + "|", *lines[1:], ""])


def as_html(grid):
    cells = merged(grid)
    return "<table>{}</table>\n".format(
        "".join(
            "<tr>{}</tr>".format(
                "".join(f'<td rowspan="{h}" colspan="{w}">{html.escape(t)}</td>' for r, _, h, w, t in cells if r == n)
            )
            for n in range(len(grid))
        )
    )


def as_xlsx(grid):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        sheet.merge_range(0, 0, 0, 6, "Crossed roller bearings")
        for row, column, height, width, text in merged(grid):
            if height * width > 1:
                sheet.merge_range(row + 2, column, row + 1 + height, column + width - 1, text)
            else:
                sheet.write(row + 2, column, text)
    return out.getvalue()


FORMATS = {
    "a.txt": lambda grid, page: as_tsv(grid).encode(page),
    "utf16.tsv": lambda grid, page: as_tsv(grid).replace("\n", "\r\n").encode("utf-16"),
    "a.csv": lambda grid, page: as_csv(grid).encode("utf-8-sig"),
    "commas.csv": lambda grid, page: as_csv(
        [*grid[:2], *([t.replace(".", ",") for t in r] for r in grid[2:])], ";"
    ).encode(page),
    "wide.txt": lambda grid, page: as_tsv(grid).translate({n: n + 0xFEE0 for n in range(0x21, 0x7F)}).encode(),
    "a.md": lambda grid, page: as_markdown(grid).encode(),
    "a.html": lambda grid, page: as_html(grid).encode(),
    "a.xlsx": lambda grid, page: as_xlsx(grid),
    "ruled.pdf": lambda grid, page: typeset(as_tsv(grid), STYLES["ruled"]),
    "open.pdf": lambda grid, page: typeset(as_tsv(grid), STYLES["open"]),
    "zebra.pdf": lambda grid, page: typeset(as_tsv(grid), STYLES["zebra"]),
}


def wanted(joint):
    return {name.replace(" ", joint.strip()): dict(zip(MAIN, values, strict=True)) for name, *values in sizes("QZ")}


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("language", MAKERS)
def test_a_new_maker_needs_no_configuration(language, name):
    data = FORMATS[name](grid_of(language), MAKERS[language][4])
    assert parts_of(data, document_id=f"new/{name}") == wanted(MAKERS[language][1])
    assert [r.language for r in records_of(data, f"new/{name}") if isinstance(r, Document)] == [language]


RAGGED = {
    "en": "Shaft\ndiameter\nModel No.\nMain dimensions Basic load rating Mass\nInner\ndiameter\nOuter\ndiameter\nWidth\nd D B C C0\nkN kN kg",
    "ja": "軸径\t呼び形番\n主要寸法 基本定格荷重\n質量\n内径 外径\t幅\nd\tD B C\nkN\nC0\nkN\tkg",
    "zh-CN": "轴径 型号 主要尺寸 额定载荷 质量\nC C0\nd D B kN kN kg",
    "zh-TW": "軸徑\t型號\t主要尺寸\t額定負荷\t質量\n內徑\t外徑\t寬度\t動負荷\t靜負荷",
}  # fmt: skip
RAGGED_ROWS = """
90 QB 9016\t90 130 16 31.4 45.3 0.75
100 QB 10016 100 140\t16 31.7 48.6 0.83
QB 10020 150 20 33.1 50.9 1.45
110
QB 11012
110
135 12 12.5 24.1 0.4
QB 11015 145 15 23.7 41.5 0.75
120 QB 12016 120 150 16 24.2 43.2 0.72
"""


@pytest.mark.parametrize("language", RAGGED)
def test_text_copied_from_a_pdf(language):
    parts = parts_of((RAGGED[language] + RAGGED_ROWS).encode())
    assert {name: [part.get(attribute) for attribute in MAIN] for name, part in parts.items()} == {
        "QB9016": [90, 130, 16, 31.4, 45.3, 0.75],
        "QB10016": [100, 140, 16, 31.7, 48.6, 0.83],
        "QB10020": [100, 150, 20, 33.1, 50.9, 1.45],
        "QB11012": [110, 135, 12, 12.5, 24.1, 0.4],
        "QB11015": [110, 145, 15, 23.7, 41.5, 0.75],
        "QB12016": [120, 150, 16, 24.2, 43.2, 0.72],
    }


def test_text_dumped_with_every_cell_on_a_line_of_its_own():
    cells = ["Model", "Dimensions mm", "d", "D", "B", "Load rating", "C", "kN", "C0", "kN", "Mass", "kg"]
    cells += [str(cell) for row in sizes("QZ") for cell in row]
    assert parts_of("\n".join([*cells, ""]).encode()) == wanted("")


def test_text_that_keeps_the_layout_of_its_page_is_ordered_by_position():
    text = """
                  Main dimensions          Basic load rating    Mass
                                                      C0
         Model                     B         C
                                                      kN         kg
                     d      D                kN
        QB 5013     50     80     13        16.7     20.9       0.27
                                  13
        QB 6013     60     90               18       24.3       0.3
        QB 8016     80    120     16        30.1     42.1       0.7
    """
    assert [list(part.values()) for part in parts_of(text).values()][:2] == [
        [50, 80, 13, 16.7, 20.9, 0.27],
        [60, 90, 13, 18, 24.3, 0.3],
    ]


def test_copied_text_keeps_axial_and_radial_ratings_apart():
    text = b"Model Dimensions Axial load rating Radial load rating (kN)\nd D B C C0 C C0\nQB 5013 50 80 13 25 48 16.7 20.9\nQB 6013 60 90 13 27 55 18 24.3\n"
    part = parts_of(text)["QB5013"]
    assert [part[name] for name in ("ca_kn", "c0a_kn", "c_kn", "c0_kn")] == [25, 48, 16.7, 20.9]


def test_copied_text_with_ratings_in_two_units_and_spaces_between_thousands():
    text = b"Model d D B r Cr C0r Cr C0r Mass\nN N kgf kgf kg\nQN3010 30 55 10 0.6 7 600 8 700 775 887 0.11\nQN5013 50 80 13 0.6 17 300 21 500 1 760 2 190 0.27\n"
    assert [[part[name] for name in MAIN] for part in parts_of(text).values()] == [
        [30, 55, 10, 7.6, 8.7, 0.11],
        [50, 80, 13, 17.3, 21.5, 0.27],
    ]


def test_copied_text_with_spaces_between_thousands():
    parts = parts_of(b"Model d D B C C0\nmm N N\nZH 208 A 20 36 8 2 910 2 430\nZH 12025 A 120 180 25 73 400 108 000\n")
    assert [(part["c_kn"], part["c0_kn"]) for part in parts.values()] == [(2.91, 2.43), (73.4, 108)]


def test_tables_shows_cells_as_json_and_draws_the_grid(tmp_path, cli):
    (tmp_path / "a.pdf").write_bytes(typeset(as_tsv(grid_of("en")), STYLES["ruled"]))
    result = cli(tmp_path, "tables", "a.pdf", "--json", "--draw", "pictures")
    (found,) = json.loads(result.stdout)
    first = {key: found["cells"][1][key] for key in ("row", "column", "row_span", "column_span", "text")}
    assert first == {"row": 0, "column": 1, "row_span": 1, "column_span": 3, "text": "Boundary dimensions (mm)"}
    assert (tmp_path / "pictures" / "a-page-1.png").read_bytes().startswith(b"\x89PNG")


def test_no_part_comes_out_of_other_pdfs(corpus):
    files = sorted((corpus / "outside").rglob("*.pdf"))
    assert files
    assert [
        f.name for f in files if any(isinstance(r, PrintedPart) for r in records_of(f.read_bytes(), "x/a.pdf"))
    ] == []
