"""Glyphs become the text that a reader sees, or the cell is doubted."""

import pytest

from pdf_maker import STYLES, Style, draw_text, grids_of, lines_of, make_pdf, raw_pdf, table
from rollbook.model.errors import UnreadableFile
from rollbook.read.formats.pdf import read_pdf
from rollbook.read.formats.pdf.characters import character


def cell_of(text, style=STYLES["open"], *extras):
    source = table([["Model", "Value", "D"], ["XR 20", text, "36"], ["XR 25", "7", "41"]])
    [grid] = grids_of(make_pdf(source, *extras, style=style))
    return next(cell for cell in grid.cells if (cell.row, cell.column) == (1, 1))


@pytest.mark.parametrize(
    ("printed", "text"),
    [
        ("C<sub>0</sub>", "C0"),
        ("d<sub>a</sub> max", "da max"),
        ("12.5<sup>1</sup>", "12.5^(1)"),
        ("120<sup>(2)</sup>", "120^(2)"),
        ("r<sub>min</sub><sup>(1)</sup>", "rmin^(1)"),
        ("80<sub>0</sub>", "80\n0"),
        ("1 020 000", "1 020 000"),
        ("d<b & c>a", "d<b & c>a"),
    ],
)
def test_scripts_and_spaces(printed, text):
    assert cell_of(printed).text == text


def test_footnote_mark_before_a_number_stays_apart():
    assert cell_of("<sup>1</sup>25").text.replace(" ", "") == "^(1)25"


def test_two_numbers_in_one_box_are_doubted():
    assert cell_of("20 36", STYLES["ruled"]).doubt == "the cell holds two figures side by side"


def test_text_printed_over_other_text_is_doubted():
    box = cell_of("120", STYLES["ruled"]).box

    def overprint(canvas):
        draw_text(canvas, (box[0] + box[2]) / 2 - 6, 595 - box[3] + 5, "135", Style())

    assert cell_of("120", STYLES["ruled"], overprint).doubt == "text is printed over other text"


def test_number_across_a_rule_is_doubted():
    box = cell_of("", STYLES["ruled"], lambda canvas: canvas.drawString(88, 521, "1")).box
    source = table("Model|Value|Other\nXR 20||\nXR 25|7|41\nXR 30|8|55")
    data = make_pdf(source, lambda canvas: draw_text(canvas, box[2] - 9, 595 - box[3] + 5, "1234", Style()))
    [cell] = [cell for cell in grids_of(data)[0].cells if cell.text == "1234"]
    assert cell.doubt == "the text runs across the border between two columns"


def test_dot_leaders_are_dropped():
    source = table("Region|2019|2020\nNorth..........|12|14\nSouth . . . . . .|7|9\nWest...........|3|4")
    [grid] = grids_of(make_pdf(source, style=STYLES["plain"]))
    assert [cell.text for cell in grid.cells if cell.column == 0] == ["Region", "North", "South", "West"]


@pytest.mark.parametrize(("radical", "ideograph"), ["⾼高", "⼨寸", "⻑長", "⻋车", "⻣骨", "⻭歯", "⻲亀"])
def test_radicals_become_ideographs(radical, ideograph):
    assert character(ord(radical)) == ideograph


def type3_pdf(mapping, scale=0.001, size=10):
    """Shows codes A, B and C in a Type 3 font with no glyph names that mean anything."""
    unit = round(0.5 / scale / size * 10)
    pairs = " ".join(f"<{ord(code):02x}> <{ord(text):04x}>" for code, text in mapping.items())
    cmap = f"1 begincodespacerange <00> <ff> endcodespacerange {len(mapping)} beginbfchar {pairs} endbfchar"
    font = (
        f"<< /Type /Font /Subtype /Type3 /FontBBox [0 0 {unit} {unit}] /FontMatrix [{scale} 0 0 {scale} 0 0] "
        f"/FirstChar 65 /LastChar 67 /Widths [{unit} {unit} {unit}] /CharProcs << /g1 6 0 R /g2 6 0 R /g3 6 0 R >> "
        f"/Encoding << /Differences [65 /g1 /g2 /g3] >> {'/ToUnicode 7 0 R' if mapping else ''} >>"
    )
    rows = [("A", "AA", "A"), ("BB", "B", "BC"), ("BB", "BB", "B")]
    shown = (f"1 0 0 1 {50 + 40 * x} {700 - 16 * y} Tm ({text}) Tj" for y in range(3) for x, text in enumerate(rows[y]))
    glyph = f"{unit} 0 0 0 {unit} {unit} d1 0 0 {unit} {unit} re f"
    return raw_pdf(f"BT /F1 {size} Tf {' '.join(shown)} ET", font, glyph.encode(), cmap.encode())


@pytest.mark.parametrize(("scale", "size"), [(0.001, 10), (1, 0.1)])
def test_type3_font_of_any_scale(scale, size):
    [grid] = grids_of(type3_pdf({"A": "⾼", "B": "1", "C": "5"}, scale, size))
    assert [cell.text for cell in grid.cells] == ["高", "高高", "高", "11", "1", "15", "11", "11", "1"]


def test_unmapped_glyph_is_doubted_and_never_guessed():
    [grid] = grids_of(type3_pdf({"A": "d", "B": "1"}))
    assert [(cell.text, cell.doubt) for cell in grid.cells if cell.doubt] == [
        ("1\ufffd", "a glyph has no entry in its font's character map")
    ]


def test_fonts_without_a_character_map_are_refused():
    with pytest.raises(UnreadableFile, match=r"a\.pdf: the PDF's fonts have no character map"):
        read_pdf(type3_pdf({}), "a.pdf")


def test_hidden_text_beside_visible_text_is_left_out():
    assert lines_of(raw_pdf("BT /F1 10 Tf 50 700 Td (Seen by all) Tj 3 Tr 0 -20 Td (Leftover) Tj ET")) == [
        "Seen by all"
    ]


def test_machine_read_text_of_a_scan_is_doubted():
    cells = (
        f"1 0 0 1 {50 + 40 * x} {700 - 14 * y} Tm ({x + y if y else 'dDB'[x]}) Tj" for y in range(4) for x in range(3)
    )
    [grid] = grids_of(raw_pdf(f"BT /F1 10 Tf 3 Tr {' '.join(cells)} ET"))
    assert all("machine-read" in cell.doubt for cell in grid.cells)


def test_letter_spaced_digits_stay_one_number():
    assert lines_of(raw_pdf("BT /F1 10 Tf 1.6 Tc 50 700 Td (Bore 1200 mm) Tj ET")) == ["Bore 1200 mm"]


@pytest.mark.parametrize("around", ["each digit", "each figure", "the digits of a figure"])
@pytest.mark.parametrize("matrix", ["1 0 0 1 0 0", "0 1 -1 0 800 0"], ids=["upright", "sideways"])
def test_actual_text_gives_the_digits_that_the_font_does_not(around, matrix):
    cmap = b"1 begincodespacerange <00> <ff> endcodespacerange 1 beginbfrange <30> <39> <0000> endbfrange"
    font = "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /ToUnicode 6 0 R >>"
    rows = [["d", "D", "C"], ["10", "111", "21"], ["110", "141", "1 015"], ["171", "210", "11"]]
    content = ""
    for y, row in enumerate(rows):
        for x, figure in enumerate(row):
            parts = figure if around == "each digit" else [figure]
            shown = (") Tj (".join(part) if around == "the digits of a figure" else part for part in parts)
            spans = (f"/Span <</ActualText ({a})>> BDC ({b}) Tj EMC" for a, b in zip(parts, shown, strict=True))
            content += f"BT /F1 10 Tf {50 + 50 * x} {500 - 16 * y} Td {' '.join(spans)} ET "
    [grid] = grids_of(raw_pdf(f"{matrix} cm {content}", font, cmap))
    assert [(cell.text, cell.doubt) for cell in grid.cells] == [(text, None) for row in rows for text in row]


def test_a_glyph_that_the_machine_cannot_draw_is_read():
    """No installed font has this rare ideograph, so pdfium finds no outline for it."""
    font = (
        "<< /Type /Font /Subtype /Type0 /BaseFont /Absent /Encoding /Identity-H /ToUnicode 6 0 R /DescendantFonts "
        "[<< /Type /Font /Subtype /CIDFontType2 /BaseFont /Absent /DW 1000 "
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> >>] >>"
    )
    cmap = b"1 begincodespacerange <0000> <ffff> endcodespacerange 1 beginbfchar <fde8> <d884df4a> endbfchar"
    assert lines_of(raw_pdf("BT /F1 10 Tf 50 700 Td <fde8> Tj ET", font, cmap)) == ["\U0003134a"]
