"""Small scans, read by the real engine."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw

from catalogs import VOCABULARY
from machine import installed_font
from pdf_maker import PAGE_BREAK, make_pdf, table
from pdf_maker import Style as PdfStyle
from rollbook.model.content import Grid
from rollbook.model.errors import UnreadableFile
from rollbook.read.formats import scan
from rollbook.read.formats.scan.image import raster
from scan_maker import VARIANTS, Style, drawn, printed, saved, scan_of, scanned, series_rows

ROWS = series_rows(4)
PLAIN = Style()
HEADER = list(PLAIN.header)


def grids(data, name="a.png"):
    return [block for block in scan.read_paged(data, name).blocks if isinstance(block, Grid)]


def texts(grid):
    return [[cell.text for cell in grid.cells if cell.row == row] for row in range(grid.height)]


def doubts(grid):
    return {cell.text: cell.doubt for cell in grid.cells if cell.doubt and cell.row}


def meaning(heading):
    """The network may give an ideograph in the form of another script, which the vocabulary knows too."""
    return VOCABULARY.phrase(heading).terms, [c for c in heading if c.isascii() and c != " "]


def picture_of(rows=ROWS, style=PLAIN):
    return scanned(printed(rows, style), style)


@pytest.mark.parametrize(
    "name",
    [
        "serif, level rules, JPEG",
        "narrow, tight grid",
        "typewriter, no rules",
        "white on a dark header",
        "dithered header",
        "dotted rules, shadow",
        "Japanese, serif",
        "simplified Chinese, TIFF",
        "traditional Chinese, 150 dpi",
    ],
)
def test_a_table_is_read_as_printed(name):
    style = VARIANTS[name]
    (grid,) = grids(scan_of(ROWS, style))
    header, *body = texts(grid)
    assert body == ROWS
    assert list(map(meaning, header)) == list(map(meaning, style.header))
    assert doubts(grid) == {}
    assert {cell.read_by for cell in grid.cells} == {"ocr"}


def test_signs_dashes_and_diameter_signs_are_kept():
    rows = [
        ["18", "30", "0", "-10", "-", "6-φ3.4"],
        ["30", "50", "0", "-1", "+7", "8-φ11"],
        ["50", "80", "0", "-15", "1", "-"],
    ]
    (grid,) = grids(scan_of(rows, replace(PLAIN, header=("over", "incl.", "high", "low", "P0", "Holes"))))
    assert texts(grid) == [["over", "incl.", "high", "low", "P0", "Holes"], *rows]


def test_a_footnote_mark_is_no_digit():
    rows = [[*row[:4], row[4] + "²" * (n == 1), *row[5:]] for n, row in enumerate(ROWS)]
    (grid,) = grids(scan_of(rows, replace(PLAIN, dpi=300)))
    assert texts(grid)[2][4] == f"{ROWS[1][4]}^(2)"


def test_every_figure_of_a_coarse_scan_is_doubted():
    (grid,) = grids(scan_of(ROWS, VARIANTS["110 dpi"]))
    assert all("too coarse" in cell.doubt for cell in grid.cells if cell.row)


def test_a_coarse_scan_in_a_pdf_is_not_taken_for_a_fine_one():
    (grid,) = grids(make_pdf(drawn(picture_of(style=VARIANTS["110 dpi"]), 110)), "a.pdf")
    assert all("too coarse" in cell.doubt for cell in grid.cells if cell.row)


@pytest.mark.parametrize("style", [replace(PLAIN, skew=4), VARIANTS["sideways"]], ids=["skewed", "sideways"])
def test_a_box_lies_on_its_cell_in_the_files_own_picture(style):
    data = scan_of(ROWS, style)
    picture, scale = scan.page_picture(data, 1)
    cell = next(cell for cell in grids(data)[0].cells if (cell.row, cell.column) == (4, 6))
    left, top, right, bottom = (scale * edge for edge in cell.box)
    without = picture_of([*ROWS[:3], [*ROWS[3][:6], ""]], style)
    ys, xs = np.nonzero(np.array(without, int) - np.array(picture.convert("L")) > 100)
    assert left < np.median(xs) < right and top < np.median(ys) < bottom
    assert (right - left) * (bottom - top) < 12 * np.ptp(xs) * np.ptp(ys)  # its cell, and not two


def test_each_frame_of_a_tiff_is_a_page():
    other = replace(PLAIN, header=("Type", *HEADER[1:4], "Cr", "C0r", "m"))
    data = saved(picture_of(ROWS[:2]), Style(format="TIFF"), save_all=True, append_images=[picture_of(ROWS[2:], other)])
    assert [(grid.cells[0].page, texts(grid)[1:]) for grid in grids(data, "a.tif")] == [(1, ROWS[:2]), (2, ROWS[2:])]


def transparent(picture):
    clear = Image.new("RGBA", picture.size, "black")
    clear.putalpha(picture.point(lambda value: 255 - value))
    return saved(clear, PLAIN)


def photographed(picture):
    exif = Image.Exif()
    exif[0x0112] = 6
    return saved(picture.rotate(90, expand=True).convert("CMYK"), Style(format="JPEG", dpi=72), exif=exif, quality=90)


def sixteen_bits(picture):
    return saved(Image.fromarray(np.array(picture, np.uint16) * 257), Style(format="TIFF"))


@pytest.mark.parametrize("save", [transparent, photographed, sixteen_bits])
def test_pictures_as_programs_save_them(save):
    data = save(picture_of(ROWS[:2]))
    assert texts(grids(data)[0])[1:] == ROWS[:2]
    assert scan.page_picture(data, 1)[0].size == picture_of(ROWS[:2]).size


def test_a_cut_off_picture_is_refused():
    with pytest.raises(UnreadableFile, match=r"a\.png: the picture is damaged"):
        grids(scan_of(ROWS)[:4000])


def test_a_picture_without_text_is_refused():
    with pytest.raises(UnreadableFile, match=r"a\.png: OCR found no text"):
        grids(saved(Image.linear_gradient("L"), PLAIN))


def test_a_page_of_any_size_is_drawn_within_the_limit(monkeypatch):
    monkeypatch.setattr(raster, "MAX_PIXELS", 1_000_000)
    data = make_pdf(lambda canvas: canvas.setPageSize((14_000, 14_000)), drawn(picture_of(), 200))
    (page,) = scan.pdf.fetch_pages(data, "a.pdf", range(1))
    assert 990_000 < scan.rendered(data, "a.pdf", page, (0, 0, 14_000, 14_000), []).grey.size < 1_010_000


@pytest.mark.parametrize("rotation", [0, 90])
def test_a_picture_of_a_table_on_a_page_of_text(rotation):
    other = [[text.replace("XR", "XB") for text in row] for row in ROWS]
    data = make_pdf("Series XB", table([HEADER, *other]), drawn(picture_of(), 200), style=PdfStyle(rotate=rotation))
    content = scan.read_paged(data, "a.pdf")
    found = [(grid.cells[-1].read_by, texts(grid)[1:]) for grid in content.blocks if isinstance(grid, Grid)]
    assert found == [("text", other), ("ocr", ROWS)]
    assert content.pictures == ()


def test_a_scans_invisible_text_is_one_more_reading():
    picture = picture_of(style=replace(PLAIN, skew=1.5))
    (plain,) = grids(make_pdf(drawn(picture, 200)), "a.pdf")

    def layer(canvas):
        for cell in plain.cells:
            left, top, right, bottom = cell.box
            said = "88.8" if (cell.row, cell.column) == (2, 5) else cell.text
            canvas.setFont("Helvetica", 8)
            canvas.drawCentredString((left + right) / 2, 595 - (top + bottom) / 2 - 2.8, said, mode=3)

    (grid,) = grids(make_pdf(drawn(picture, 200), layer), "a.pdf")
    assert texts(grid)[1:] == ROWS
    assert doubts(grid) == {ROWS[1][5]: f'OCR read "{ROWS[1][5]}", and the scan\'s own invisible text says "88.8"'}


def outlines(canvas):
    """The table with each glyph as a filled path, traced from its picture."""
    for row, texts in enumerate([HEADER, *ROWS]):
        for column, text in enumerate(texts):
            ink = Image.new("L", (500, 120))
            ImageDraw.Draw(ink).text((0, 90), text, 255, installed_font(PLAIN.font, 80), "ls")
            path = canvas.beginPath()
            for contour in cv2.findContours(np.array(ink) // 128, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
                first, *others = (contour[:, 0] * (0.1, -0.1) + (50 + 55 * column, 500 - 15 * row)).tolist()
                path.moveTo(*first)
                for point in others:
                    path.lineTo(*point)
                path.close()
            canvas.drawPath(path, stroke=0, fill=1)


@pytest.mark.parametrize("title", [[], ["Crossed roller bearings"]], ids=["alone", "under real text"])
def test_text_drawn_as_outlines(title):
    *lines, grid = scan.read_paged(make_pdf(*title, outlines), "a.pdf").blocks
    assert texts(grid)[1:] == ROWS
    assert [(line.text, line.read_by) for line in lines] == [(text, "text") for text in title]


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_the_figures_show_which_way_is_up_where_the_words_are_in_an_unknown_script(turn):
    header = ("Обозначение", "d", "D", "Ширина", "Грузоподъёмность")
    rows = [[f"10008{n}", str(5 * n), str(5 * n + 25), "13", f"0,{n + 12}"] for n in range(17, 22)]
    (grid,) = grids(scan_of(rows, Style("LiberationSerif-Regular.ttf", header, dpi=300, skew=turn + 0.5)))
    assert texts(grid)[1:] == rows
    assert doubts(grid) == {}


@pytest.mark.parametrize(("dpi", "has_cells"), [(110, True), (50, False)])
def test_a_poor_scan_says_so_once_and_offers_transcription(dpi, has_cells):
    page = picture_of(ROWS[:3], Style(dpi=dpi))
    content = scan.read_paged(saved(page, Style(format="TIFF"), save_all=True, append_images=[page]), "a.tif")
    (notice,) = content.notices
    assert (notice.check_name, bool(content.blocks)) == ("scan_too_poor", has_cells)
    assert "`rollbook transcribe a.tif --pages 1-2`" in notice.message


def test_a_text_pdf_with_a_blank_page_needs_no_ocr():
    data = make_pdf(table([HEADER, *ROWS]), PAGE_BREAK, PAGE_BREAK, "Notes")
    assert scan.pages_to_recognise(data, "a.pdf", scan.read_pages(data, "a.pdf", range(3))) == []
