"""A page is read as a viewer shows it."""

import re
from io import BytesIO
from itertools import pairwise
from pathlib import Path

import pikepdf
import pytest
import reportlab
from pikepdf import Array, Dictionary, Name
from reportlab.pdfbase.ttfonts import TTFontFile

from pdf_maker import raw_pdf, slots_of
from rollbook.model.content import Grid
from rollbook.model.errors import UnreadableFile
from rollbook.read.formats import pdf
from rollbook.read.formats.pdf.draw import page_picture
from rollbook.read.formats.pdf.plumber import Plumber
from rollbook.read.layout import lay_out

ROWS = [["Model", "d", "D", "C"], ["XR10", "10", "52", "2.9"], ["XR20", "20", "70", "7.3"], ["XR30", "30", "80", "8.1"]]
OLD = ["XR40", "40", "95", "9.6"]


def text(x, y, words):
    return f"BT /F1 10 Tf {x} {y} Td ({words}) Tj ET "


def row(y, cells):
    return "".join(text(50 + 70 * column, y, cell) for column, cell in enumerate(cells))


TABLE = "".join(row(700 - 20 * index, cells) for index, cells in enumerate(ROWS))
"""The figure 7.3 starts at 260, 660."""


def document(content, annotation=None, form="", rotate=0, **saving):
    """Offers the layers /On and /Off, the states /Clear, /Half and /Multiply, the font /Sym, /White and /Form."""
    with pikepdf.open(BytesIO(raw_pdf(content))) as file:
        page = file.pages[0]
        on, off = (file.make_indirect(Dictionary(Type=Name.OCG, Name="Layer")) for _ in range(2))
        if "/Off" in content + form or "/Both" in content:
            file.Root.OCProperties = Dictionary(OCGs=[on, off], D=Dictionary(OFF=[off]))
        resources = page.Resources
        resources.Properties = Dictionary(On=on, Off=off, Both=Dictionary(Type=Name.OCMD, OCGs=[on, off], P=Name.AllOn))
        resources.ExtGState = Dictionary(Clear={"/ca": 0}, Half={"/ca": 0.5}, Multiply={"/BM": Name.Multiply})
        resources.Font.Sym = Dictionary(
            Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Symbol, Encoding=Name.WinAnsiEncoding
        )
        image = {"Subtype": Name.Image, "Width": 1, "Height": 1, "BitsPerComponent": 8, "ColorSpace": Name.DeviceGray}
        inner = file.make_stream(
            form.encode(), Subtype=Name.Form, BBox=[0, 630, 595, 842], Resources={"/Font": resources.Font}
        )
        if form.startswith("%/Off"):
            inner.OC, inner.BBox = off, [0, 0, 595, 842]
        resources.XObject = Dictionary(White=file.make_stream(b"\xff", **image), Form=inner)
        page.Rotate = rotate
        if annotation:
            page.Annots = Array([file.make_indirect(Dictionary(Type=Name.Annot, **annotation))])
        saved = BytesIO()
        file.save(saved, **saving)
        return saved.getvalue()


def reading(data):
    content = pdf.read_pdf(data, "a.pdf")
    (grid,) = [block for block in content.blocks if isinstance(block, Grid)]
    rows = [[cell.text for cell in grid.cells if cell.row == index] for index in range(grid.height)]
    return rows, [cell.text for cell in grid.cells if cell.doubt], [notice.check_name for notice in content.notices]


HIDINGS = [
    "/OC /Off BDC {} EMC",
    "/OC /Both BDC {} EMC",
    "1 g {}",
    "0 0 0 0 k {}",
    "/Clear gs {}",
    "0 0 9 9 re W n {}",
    "0 0 9 9 re W n 0 0 m 500 0 l 0 800 l W n {}",
    "{} 1 g 40 {y} 300 14 re f",
    "{} 1 G 14 w 40 {middle} m 340 {middle} l S",
    "{} 300 0 0 14 40 {y} cm /White Do",
    "BT 3 Tr ET {}",
]


@pytest.mark.parametrize("hiding", HIDINGS)
def test_a_hidden_row_is_reported_and_not_read(hiding):
    hidden = hiding.format(row(620, OLD), y=617, middle=624)
    assert reading(document(f"{TABLE} q {hidden} Q")) == (ROWS, [], ["hidden_text"])


@pytest.mark.parametrize("hiding", HIDINGS)
def test_an_old_figure_under_the_new_one_takes_none_of_its_digits(hiding):
    hidden = hiding.format(text(260, 660, "7.9"), y=657, middle=664)
    assert reading(document(f"q {hidden} Q {text(260, 660, '7.3')}" + TABLE.replace("(7.3)", "()"))) == (ROWS, [], [])


@pytest.mark.parametrize("form", [row(620, OLD), "%/Off\n" + row(620, OLD)], ids=["clipped", "off"])
@pytest.mark.parametrize("rotate", [0, 90])
def test_a_form_hides_what_is_outside_it_or_in_its_layer(form, rotate):
    data = document(TABLE + "/Form Do", form=form, rotate=rotate, object_stream_mode=pikepdf.ObjectStreamMode.generate)
    assert reading(data) == (ROWS, [], ["hidden_text"])


@pytest.mark.parametrize(
    "content",
    [
        f"0 0 .5 rg 40 630 300 90 re f 1 g {TABLE}",
        f"0 0 .5 rg 40 600 m 400 600 l 400 760 l 40 730 l f 1 g {TABLE}",
        "0 0 .5 rg " + "".join(f"40 {y} 300 2 re f " for y in range(630, 720, 2)) + f"1 g {TABLE}",
        f"1 g BT 2 Tr ET {TABLE}",
        f"{TABLE} /Half gs 1 1 0 rg 40 657 300 14 re f",
        f"{TABLE} /Multiply gs 1 1 0 rg 40 657 300 14 re f",
        f"{TABLE} 30 620 320 100 re 34 624 312 92 re f*",
        f"/OC /On BDC {TABLE} EMC /OC /Off BDC 1 g 40 657 300 14 re f 40 663 m 300 663 l S EMC",
        f"q 0 0 9 9 re W n 45 663 m 300 663 l S 259 659 m 275 668 l S Q {TABLE}",
        f"1 1 0 RG 9 w 258 663.5 m 276 663.5 l S {TABLE}",
        f"{TABLE} 260 658.5 m 274 658.5 l S",
        f"240 663 m 500 663 l S 1 g 230 655 280 16 re f 0 g {TABLE}",
    ],
    ids=["on a band", "on a shape", "on strips", "outlined", "tinted", "highlighted", "framed", "layers", "line clipped", "marker", "underlined", "rule covered"],
)  # fmt: skip
@pytest.mark.parametrize("rotate", [0, 270])
def test_text_that_shows_is_read(content, rotate):
    assert reading(document(content, rotate=rotate)) == (ROWS, [], [])


def test_white_digits_that_pad_a_figure_are_no_part_of_it():
    assert reading(document(f"{TABLE} 1 g {text(273.9, 660, '5')}"))[:2] == (ROWS, [])


def test_one_figure_of_a_row_that_is_printed_at_once_can_be_covered():
    whole = "BT /F1 10 Tf 50 660 Td [(XR20) -4500 (20) -5888 (75) -5888 (7.3)] TJ ET 1 g 188 657 20 14 re f 0 g "
    rest, new = row(700, ROWS[0]) + row(680, ROWS[1]) + row(640, ROWS[3]), text(190, 660, "70")
    assert reading(document(whole + rest + new))[:2] == (ROWS, [])
    # Printed right after the covered figure, the new one loses the digit that the two share.
    assert reading(document(whole + new + rest))[1] == ["0"]


@pytest.mark.parametrize("ruled", [True, False], ids=["ruled", "unruled"])
@pytest.mark.parametrize("start", [2, -45], ids=["flush left", "centred"])
@pytest.mark.parametrize(
    "remark",
    ["Made to order, with delivery in 6 to 8 weeks from the works", "Sonderausfuehrungsmoeglichkeitenverzeichnis"],
)
def test_a_long_remark_that_is_clipped_at_its_cell_leaves_its_row_whole(remark, start, ruled):
    edges, content = [50, 100, 120, 190, 220, 250], ""
    for index, cells in enumerate(ROWS):
        y = 700 - 14 * index
        content += "".join(text(x + 3, y, cell) for x, cell in zip(edges[:2] + edges[3:], cells, strict=False))
        said = text(120 + start, y, remark) if index else text(123, y, "Remarks")
        content += f"q 121 {y - 4} 68 14 re W n {said} Q "
        content += "".join(f"{a} {y - 4} {b - a} 14 re S " for a, b in pairwise(edges) if ruled)
    rows, doubted, notices = reading(document(content))
    assert ([[*cells[:2], *cells[3:]] for cells in rows], notices) == (ROWS, [])
    assert not set(doubted) & {cell for cells in ROWS for cell in cells}


def test_a_figure_that_is_half_covered_is_in_doubt():
    assert reading(document(f"{TABLE} 1 g 268 657 20 14 re f"))[1] == ["7.3"]


STRIKE_OUT = {
    "Subtype": Name.StrikeOut,
    "Rect": [48, 617, 280, 630],
    "QuadPoints": [48, 630, 280, 630, 48, 617, 280, 617],
}


@pytest.mark.parametrize(
    ("stroke", "annotation"),
    [
        ("45 623 m 300 623 l S", None),
        (".4 w 45 622.5 m 300 622.5 l 45 624.5 m 300 624.5 l S", None),
        ("".join(f"{x} 623 {width} .5 re f " for x, width in ((50, 25), (120, 11), (190, 11), (260, 14))), None),
        ("50 623 m 76 623 l S", None),
        ("", STRIKE_OUT),
    ],
)
def test_a_struck_row_is_withdrawn(stroke, annotation):
    assert reading(document(TABLE + row(620, OLD) + stroke, annotation)) == (ROWS, [], ["struck_out"])


@pytest.mark.parametrize("stroke", ["259 663 m 275 663 l S", "259 659 m 275 668 l S"])
def test_a_struck_figure_gives_way_to_the_one_beside_it_or_is_in_doubt(stroke):
    rows, doubted, _ = reading(document(TABLE + stroke + " " + text(278, 660, "7.5")))
    assert (rows[2], doubted) == (["XR20", "20", "70", "7.5"], [])
    assert reading(document(TABLE + stroke))[1] == ["7.3"]


@pytest.mark.parametrize(
    ("annotation", "doubted"),
    [
        ({"Subtype": Name.FreeText, "Contents": "7.9"}, ["7.3"]),
        ({"Subtype": Name.Stamp}, ["7.3"]),
        ({"Subtype": Name.Line, "L": [256, 663, 280, 664]}, ["7.3"]),
        ({"Subtype": Name.Highlight, "Contents": "should be 7.9"}, ["7.3"]),
        ({"Subtype": Name.Highlight}, []),
        ({"Subtype": Name.Link}, []),
        ({"Subtype": Name.FreeText, "Contents": "7.9", "F": 2}, []),
    ],
)
def test_a_figure_under_an_annotation_is_in_doubt(annotation, doubted):
    assert reading(document(TABLE, {"Rect": [256, 656, 280, 671], **annotation}))[:2] == (ROWS, doubted)


@pytest.mark.parametrize(
    ("drawn", "value"),
    [
        (".6 w 254 663 m 259 663 l S", "-7.3"),
        ("252 662.7 6 .7 re f", "-7.3"),
        (".6 w 254 663 m 259 663 l 256.5 660.5 m 256.5 665.5 l S", "+7.3"),
        (".6 w 254 664 m 259 664 l 256.5 661.5 m 256.5 666.5 l 254 660.3 m 259 660.3 l S", "±7.3"),
        (".6 w 238 663 m 243 663 l S 246 663 m 251 663 l S 254 663 m 259 663 l S", "7.3"),
        ("BT /Sym 10 Tf 254.5 660 Td (f) Tj ET", "φ7.3"),
    ],
)
def test_a_sign_that_is_not_ordinary_text_is_read(drawn, value):
    assert reading(document(TABLE + drawn))[0][2][-1].replace(" ", "") == value


def test_a_badge_is_no_part_of_a_designation():
    badge = "1 0 0 rg 78 659 18 8 re f 1 g BT /F1 6 Tf 80 661 Td (NEW) Tj ET"
    assert reading(document(TABLE + badge)) == (ROWS, [], [])


@pytest.mark.parametrize("revision", [4, 6])
def test_a_packed_file_that_only_restricts_copying_is_read(revision):
    encryption = pikepdf.Encryption(owner="secret", user="", R=revision, allow=pikepdf.Permissions(extract=False))
    data = document(TABLE, encryption=encryption, object_stream_mode=pikepdf.ObjectStreamMode.generate)
    assert reading(data) == (ROWS, [], [])


@pytest.mark.parametrize("packing", [pikepdf.ObjectStreamMode.generate, pikepdf.ObjectStreamMode.disable])
@pytest.mark.parametrize("lost", [b"XR10", b"XR40"], ids=["content", "form"])
def test_a_lost_stream_is_damage_however_the_file_is_packed(packing, lost):
    data = document(TABLE + "/Form Do", form=row(720, OLD), object_stream_mode=packing, compress_streams=False)
    start, end = data.rindex(b"endobj", 0, data.index(lost)) + 7, data.index(b"endobj", data.index(lost)) + 6
    with pytest.raises(UnreadableFile, match="damaged"):
        pdf.read_pdf(data[:start] + bytes(end - start) + data[end:], "a.pdf")


def moved(rotate):
    with pikepdf.open(BytesIO(document(TABLE + "45 695 m 300 695 l S", rotate=rotate))) as file:
        file.pages[0].MediaBox, file.pages[0].CropBox = [10, 20, 595, 842], [30, 500, 400, 800]
        saved = BytesIO()
        file.save(saved)
        return saved.getvalue()


@pytest.mark.parametrize("rotate", [0, 90, 180])
def test_both_readers_put_each_cell_in_the_same_place(rotate):
    pages = [*pdf.fetch_pages(moved(rotate), "a.pdf", [0]), Plumber(moved(rotate)).page(1)]
    first, second = (lay_out(page).blocks[0].grid for page in pages)
    assert slots_of(first) == slots_of(second)
    assert [edge for c in second.cells for edge in c.box] == pytest.approx(
        [edge for c in first.cells for edge in c.box], abs=1.5
    )


@pytest.mark.parametrize("rotate", [0, 90])
def test_a_cell_s_box_lies_on_its_ink_in_the_picture(rotate):
    cell = pdf.read_pdf(moved(rotate), "a.pdf").blocks[0].cells[-1]
    picture, scale = page_picture(moved(rotate), 1)
    assert picture.size == ((600, 740) if rotate else (740, 600))
    assert picture.crop([scale * edge for edge in cell.box]).convert("L").getextrema()[0] < 100


def test_a_page_that_pdfium_cannot_load_is_read_by_pdfplumber(monkeypatch):
    monkeypatch.setattr(pdf.pdfium, "FPDF_LoadPage", lambda *_: None)
    assert reading(document(TABLE)) == (ROWS, [cell for cells in ROWS for cell in cells], [])


def test_a_font_that_only_pdfplumber_can_map_is_read():
    """It has no map of its own, but its embedded TrueType file has."""
    path = Path(reportlab.__file__).parent / "fonts" / "Vera.ttf"
    glyphs = TTFontFile(str(path)).charToGlyph
    content = re.sub(r"\((.*?)\)", lambda found: f"<{''.join(f'{glyphs[ord(c)]:04x}' for c in found[1])}>", TABLE)
    font = (
        "<< /Type /Font /Subtype /Type0 /BaseFont /Vera /Encoding /Identity-H /DescendantFonts [<< /Type /Font "
        "/Subtype /CIDFontType2 /BaseFont /Vera /DW 640 /FontDescriptor << /FontName /Vera /FontFile2 6 0 R >> "
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> >>] >>"
    )
    assert reading(raw_pdf(content, font, path.read_bytes())) == (ROWS, [], [])


@pytest.mark.parametrize("key", ["/XObject", "/Properties", "/ExtGState"])
def test_an_odd_entry_among_the_resources_is_no_damage(key):
    with pikepdf.open(BytesIO(document(TABLE + "/OC /Off BDC EMC"))) as file:
        file.pages[0].Resources[key] = 7
        file.save(saved := BytesIO(), object_stream_mode=pikepdf.ObjectStreamMode.generate)
    assert reading(saved.getvalue()) == (ROWS, [], [])


def test_a_fault_of_ours_is_not_blamed_on_the_file(monkeypatch):
    data = document(TABLE, object_stream_mode=pikepdf.ObjectStreamMode.generate)
    monkeypatch.setattr(pikepdf.Pdf, "get_warnings", lambda file: file.no_such_method())
    with pytest.raises(AttributeError):
        pdf.read_pdf(data, "a.pdf")


def test_a_second_reading_is_offered_only_where_it_finds_other_words_and_nothing_is_hidden():
    # pdfium takes the replacement text that the file gives for a screen reader, and pdfplumber the glyphs.
    spoken = TABLE.replace(text(260, 660, "7.3"), f"/Span <</ActualText (seven)>> BDC {text(260, 660, '7.3')} EMC ")
    assert pdf.read_again(document(TABLE), "a.pdf", [1]) == {}
    assert pdf.read_again(document(f"{spoken} /Clear gs {row(620, OLD)}"), "a.pdf", [1]) == {}
    assert "7.3" in [cell.text for cell in pdf.read_again(document(spoken), "a.pdf", [1])[1].blocks[0].grid.cells]
