"""Where tables stand on a page, and how they go on over pages."""

import pickle
from dataclasses import replace

import pytest

from page_maker import HouseStyle, content_of, misreadings
from pdf_maker import PAGE_BREAK, STYLES, draw_table, draw_text, grids_of, lines_of, make_pdf, printed, slots_of, table
from rollbook.model.content import Grid
from rollbook.model.errors import RollbookError
from rollbook.read.formats.pdf import assemble, page_count, read_pages, read_pdf
from rollbook.read.formats.pdf.draw import draw_page

PROSE = (
    "the rollers are set crosswise between the two rings, so that",
    "one bearing takes loads from every direction at the same time",
    "and needs no second bearing beside it. Grease is filled in at",
    "the factory and lasts for years under the usual kinds of duty.",
)


def sizes(count, header="Model|d|D|B", series="XR"):
    return table("\n".join([header, *(f"{series} {n}|{n}|{n + 30}|{8 + n // 9}" for n in range(20, 20 + count))]))


def write(x, y, lines):
    def draw(canvas):
        for n, line in enumerate(lines):
            draw_text(canvas, x, y - 10 * n, line, STYLES["plain"])

    return draw


def place(x, y, source, style):
    return lambda canvas: draw_table(canvas, x, y, source, style)


@pytest.mark.parametrize("name", ["ruled", "open", "booktabs", "zebra", "plain"])
def test_tables_side_by_side_each_follow_their_caption(name):
    left, right = sizes(5), sizes(7, "Type|d|D|T", "YS")
    style = STYLES[name]
    data = make_pdf(
        write(50, 510, ["Table 1 Open"]),
        write(240, 510, ["Table 2 Sealed"]),
        place(50, 500, left, style),
        place(240, 500, right, style),
    )
    blocks = [slots_of(b) if isinstance(b, Grid) else b.text for b in read_pdf(data, "a.pdf").blocks]
    assert blocks == ["Table 1 Open", printed(left), "Table 2 Sealed", printed(right)]


def test_a_table_that_is_doubled_up_goes_on_in_its_right_half():
    rows = ["Model|d|D|Model|d|D", "XR 20|20|50|XR 23|23|53", "XR 21|21|51|XR 24|24|54", "XR 22|22|52|||"]
    [grid] = grids_of(make_pdf(table("\n".join(rows))))
    assert slots_of(grid) == printed(table("Model|d|D\n" + "".join(f"XR {n}|{n}|{n + 30}\n" for n in range(20, 25))))


def test_repeated_limits_are_no_second_half():
    source = table("min|max|min|max|min|max|min|max\n1|2|3|4|5|6|7|8\n2|3|4|5|6|7|8|9")
    assert [slots_of(grid) for grid in grids_of(make_pdf(source))] == [printed(source)]


@pytest.mark.parametrize("seed", range(25))
def test_a_house_style_drawn_by_lot_is_read_right_or_doubted(seed):
    style = HouseStyle(seed)
    assert misreadings(content_of(style.page()), style.wanted) == []


def test_two_columns_of_running_text_are_read_in_order_and_make_no_grid():
    data = make_pdf(write(50, 500, PROSE * 2), write(290, 500, PROSE[::-1] * 2))
    assert (grids_of(data), lines_of(data)) == ([], [*PROSE * 2, *PROSE[::-1] * 2])


@pytest.mark.parametrize("name", ["ruled", "booktabs", "plain"])
def test_table_beside_running_text(name):
    data = make_pdf(write(50, 500, PROSE * 4), place(300, 490, sizes(5), STYLES[name]))
    assert [slots_of(grid) for grid in grids_of(data)] == [printed(sizes(5))]
    assert lines_of(data) == [*PROSE * 4]


def test_numbered_list_makes_no_grid():
    assert grids_of(make_pdf(write(50, 500, ["1.", "2.", "3.", "4."]), write(75, 500, PROSE))) == []


@pytest.mark.parametrize("name", ["ruled", "open", "plain"])
def test_border_round_the_page_is_no_table(name):
    def border(canvas):
        canvas.rect(30, 30, 780, 540)
        canvas.line(30, 60, 810, 60)
        canvas.line(400, 30, 400, 60)

    data = make_pdf(border, "Open type", sizes(4), "Sealed type", sizes(5), style=STYLES[name])
    assert [slots_of(grid) for grid in grids_of(data)] == [printed(sizes(4)), printed(sizes(5))]


@pytest.mark.parametrize("name", ["ruled", "open", "booktabs", "plain"])
def test_header_text_that_runs_upwards(name):
    style = replace(STYLES[name], align="centre")
    blank = sizes(4, "Model| <br> <br> | | ")
    [plain] = grids_of(make_pdf(blank, style=replace(style, across="all", down="all")))

    def headers(canvas):
        canvas.rotate(90)
        for cell, text in zip(plain.cells[2:5], ["Bore", "Outside", "Width"], strict=True):
            draw_text(canvas, 595 - cell.box[1] + 3, -(cell.box[0] + cell.box[2]) / 2 - 3, text, style)

    [grid] = grids_of(make_pdf(blank, headers, style=style))
    assert slots_of(grid) == printed(sizes(4, "Model|Bore|Outside|Width"))


def test_sideways_table_on_a_page_of_upright_text():
    def turned(canvas):
        canvas.rotate(90)
        draw_table(canvas, 100, -500, sizes(4), STYLES["open"])

    data = make_pdf(write(50, 500, PROSE * 3), turned)
    assert [slots_of(grid) for grid in grids_of(data)] == [printed(sizes(4))]


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
def test_boxes_are_where_a_viewer_shows_them(rotate):
    [grid] = grids_of(make_pdf(sizes(2), style=replace(STYLES["ruled"], rotate=rotate)))
    assert grid.cells[0].box == pytest.approx((50, 50, 82, 65.6), abs=0.7)


def test_crop_box_moves_the_origin_and_hides_what_lies_outside():
    data = make_pdf(sizes(2), write(600, 500, ["Printer's mark"]), cropBox=(20, 100, 500, 565))
    assert grids_of(data)[0].cells[0].box[:2] == pytest.approx((30, 20), abs=0.7)
    assert lines_of(data) == []


@pytest.mark.parametrize("name", ["ruled", "open", "booktabs", "zebra", "plain"])
@pytest.mark.parametrize("repeat_header", [True, False])
@pytest.mark.parametrize("count", [30, 70])
def test_table_goes_on_over_pages(name, repeat_header, count):
    style = replace(STYLES[name], repeat_header=repeat_header, running_header="Acme bearings")
    data = make_pdf("Sizes", sizes(count), style=style)
    [grid] = grids_of(data)
    assert slots_of(grid) == printed(sizes(count))
    assert grid.cells[-1].page == page_count(data, "a.pdf") > 1
    assert lines_of(data) == ["Acme bearings", "Sizes"]


@pytest.mark.parametrize(
    "second",
    [
        ["Sealed type", sizes(4)],
        [sizes(4, "Model|D|d|B")],
        [table("1|2\n3|4\n5|6", header_rows=0)],
        [PAGE_BREAK, sizes(4)],
    ],
    ids=["caption between", "other header", "other columns", "page between"],
)
def test_other_table_on_the_next_page_is_not_joined(second):
    assert len(grids_of(make_pdf(sizes(4), PAGE_BREAK, *second))) == 2


def test_caption_and_unit_at_the_top_of_every_page_are_kept():
    page = [write(50, 560, ["Unit: mm"]), write(50, 548, ["XR series"]), sizes(3), PAGE_BREAK]
    assert lines_of(make_pdf(*page * 3)) == ["Unit: mm", "XR series"] * 3


def test_pages_read_apart_give_the_same_content():
    data = make_pdf("Sizes", sizes(100), style=replace(STYLES["open"], running_header="Acme bearings"))
    parts = [read_pages(data, "a.pdf", pages) for pages in (range(1), range(1, 3), range(3, page_count(data, "a.pdf")))]
    pages = [page for part in parts for page in pickle.loads(pickle.dumps(part))]
    assert assemble(pages, "a.pdf") == read_pdf(data, "a.pdf")


def test_picture_tints_the_cells():
    data = make_pdf(sizes(2))
    marked, bare = draw_page(data, 1, grids_of(data)), draw_page(data, 1, [])
    assert marked.getpixel((106, 106)) != bare.getpixel((106, 106)) == marked.getpixel((900, 900))
    with pytest.raises(RollbookError, match="no page 2"):
        draw_page(data, 2, [])


def test_headings_numbered_like_their_pages_are_kept():
    pages = [(write(50, 560, [f"Series {n}", "Unit: mm"]), sizes(3), PAGE_BREAK) for n in (1, 2, 3)]
    assert lines_of(make_pdf(*(block for page in pages for block in page)))[::2] == ["Series 1", "Series 2", "Series 3"]


def test_caption_under_two_columns_stays_with_its_wide_table():
    wide = place(50, 440, sizes(3), replace(STYLES["ruled"], padding=45))
    data = make_pdf(write(50, 500, PROSE), write(290, 500, PROSE), write(50, 446, ["Table 1 Sizes"]), wide)
    assert lines_of(data) == [*PROSE, *PROSE, "Table 1 Sizes"]


@pytest.mark.parametrize("name", ["ruled", "open", "booktabs"])
def test_rows_of_designations_are_rows_though_they_have_few_figures(name):
    rows = [f"{n}|XR {n}8|XR {n}8 UU|XR {n}8 V|XR {n}8 V UU|{n + 34}" for n in range(50, 110, 10)]
    names = table("\n".join(["Shaft|Cage|Sealed|Full|Full, sealed|Mass", *rows]))
    grids = grids_of(make_pdf(names, sizes(6, "Size|d|D|B"), style=STYLES[name]))
    assert [slots_of(grid) for grid in grids] == [printed(names), printed(sizes(6, "Size|d|D|B"))]
