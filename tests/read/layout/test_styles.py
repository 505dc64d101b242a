"""The same tables come out of every style in which a catalog is set."""

from dataclasses import replace

import pytest

from pdf_maker import STYLES, Style, draw_text, grids_of, lines_of, make_pdf, printed, slots_of, table

SIZES = table(
    """
    Model       | Dimensions (mm) | <   | <  | Load ratings | <             | Mass
    ^           | d               | D   | B  | C            | C<sub>0</sub> | ^
    XR 208 A UU | 20              | 36  | 8  | 2 910        | 2 430         | 0.04
    XR 258 A UU | 25              | 41  | 8  | 980          | 2 810         | 0.05
    XR 9016 A   | 90              | 130 | 16 | 33 100       | 46 800        | 0.8
    XR 15025    | 150             | 210 | 25 | 184 300      | 1 020 000     | 13.16
    XR 80070    | 800             | 950 | 70 | 468 000      | 1 330 000     | 109
    """,
    header_rows=2,
)
VARIANTS = {
    **STYLES,
    "tight": Style(down="none", align="right", padding=1.7, row_padding=0.5),
    "header walls": Style(down="header"),
    "rotated 90": Style(rotate=90),
    "rotated 180": Style(down="none", rotate=180),
    "rotated 270": Style(across="booktabs", down="none", rotate=270),
    "sideways": Style(down="none", sideways=True),
    "fake bold": Style(down="none", fake_bold=True),
    "watermark": Style(down="none", watermark="SAMPLE 2024"),
    "form": Style(in_form=True),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_cells_spans_and_captions_survive_the_style(name):
    data = make_pdf("Table 1 Sizes", "Unit: mm", SIZES, "Note: ask for other sizes.", style=VARIANTS[name])
    [grid] = grids_of(data)
    assert slots_of(grid) == printed(SIZES)
    assert [cell.doubt for cell in grid.cells if cell.doubt] == []
    assert lines_of(data) == ["Table 1 Sizes", "Unit: mm", "Note: ask for other sizes."]


@pytest.mark.parametrize("name", STYLES)
def test_two_tables_of_one_width_stay_two(name):
    data = make_pdf("Open type", SIZES, "Sealed type", SIZES, style=STYLES[name])
    assert [slots_of(grid) for grid in grids_of(data)] == [printed(SIZES)] * 2
    assert lines_of(data) == ["Open type", "Sealed type"]


@pytest.mark.parametrize("name", ["ruled", "open", "booktabs", "zebra", "plain"])
def test_value_centred_beside_several_rows_spans_them(name):
    source = table("""
        Bore | Model   | D   | B  | Mass
        90   | XR 9016 | 130 | 16 | 0.8
        100  | XR 1016 | 140 | 16 | 0.9
        ^    | XR 1020 | 150 | 20 | 1.4
        110  | XR 1112 | 135 | 12 | 0.4
        ^    | XR 1115 | 145 | 15 | 0.7
        ^    | XR 1120 | 160 | 20 | 1.5
        120  | XR 1216 | 150 | 16 | 0.7
    """)
    [grid] = grids_of(make_pdf(source, style=STYLES[name]))
    assert slots_of(grid) == printed(source)


@pytest.mark.parametrize("padding", [0, 3])
def test_codes_that_share_one_row_of_figures_keep_their_own_figures(padding):
    source = table("""
        Model   | d  | D   | B
        XR 55   | 55 | 120 | 15
        XR 80 A | 80 | 165 | 22
        XR 80 B | ^  | ^   | ^
        XR 80 C | ^  | ^   | ^
        XR 90 A | 90 | 210 | 25
        XR 90 B | ^  | ^   | ^
        XR 90 C | ^  | ^   | ^
    """)
    [grid] = grids_of(make_pdf(source, style=Style(across="booktabs", down="none", row_padding=padding)))
    assert slots_of(grid) == printed(source)


@pytest.mark.parametrize("name", ["ruled", "open", "booktabs", "zebra", "plain"])
@pytest.mark.parametrize("at_top", [False, True])
def test_wrapped_cells_keep_their_line_breaks(name, at_top):
    source = table("""
        Model | Outside<br>diameter | B  | Holes
        XR 20 | 70                  | 12 | Six through,<br>counterbored
        XR 35 | 95                  | 15 | Eight through,<br>counterbored
        XR 55 | 120                 | 15 | Eight tapped
        XR 80 | 165                 | 22 | Ten through,<br>counterbored
    """)
    [grid] = grids_of(make_pdf(source, style=replace(STYLES[name], merged_at_top=at_top)))
    assert slots_of(grid) == printed(source)


@pytest.mark.parametrize("name", ["ruled", "booktabs", "plain"])
def test_blank_cells_stay_blank(name):
    source = table("""
        Over | To  | P0 | P5 | P2
        18   | 30  | 13 | 4  | 2.5
        30   | 50  | 15 |    | 2.5
        50   | 80  | 20 | 5  |
        80   | 120 |    | 6  |
    """)
    [grid] = grids_of(make_pdf(source, style=STYLES[name]))
    assert slots_of(grid) == printed(source)


@pytest.mark.parametrize(
    ("font", "header"),
    [("STSong-Light", "型号|内径|外径|基本额定载荷"), ("HeiseiKakuGo-W5", "呼び番号|内径|外径|基本定格荷重")],
)
def test_cid_fonts_that_are_not_embedded(font, header):
    source = table(f"{header}\nXR 20|20|36|2.9\nXR 25|25|41|3.1")
    [grid] = grids_of(make_pdf(source, style=replace(STYLES["open"], cjk_font=font)))
    assert slots_of(grid) == printed(source)


def test_values_at_the_top_of_their_groups_never_reach_the_group_above():
    rows = ["Model|d|D|B", "XR 55|55|120|15"]
    for bore in (80, 90, 110, 160):
        rows += [f"XR {bore} A|{bore}|{bore + 85}|22", f"XR {bore} B|||", f"XR {bore} C|||"]
    source = table("\n".join(rows))
    [grid] = grids_of(make_pdf(source, style=STYLES["booktabs"]))
    assert slots_of(grid) == printed(source)


def test_value_that_may_be_centred_or_at_the_top_is_doubted():
    source = table("Bore|Model|D\n80|XR 80|120\n90|XR 90|130\n110|XR 112|135\n^|XR 115|145\n^|XR 120|160")
    [grid] = grids_of(make_pdf(source, style=STYLES["booktabs"]))
    assert [(cell.text, cell.row_span) for cell in grid.cells if cell.doubt] == [("110", 3)]


def test_tight_columns_of_three_digits_do_not_pass_for_thousands():
    source = table("XR 160|160|295|35\nXR 210|210|380|40\nXR 350|350|540|50", header_rows=0)
    [grid] = grids_of(make_pdf(source, style=Style(down="none", padding=2)))
    assert slots_of(grid) == printed(source)


def test_sign_set_apart_from_its_digits_stays_with_them():
    source = table("Over|High|Low\n18|+   5|-   8\n30|+   6|-   9\n50|+   7|-   9")
    [grid] = grids_of(make_pdf(source, style=Style(down="none", padding=10)))
    assert [cell.text for cell in grid.cells if cell.row == 1] == ["18", "+ 5", "- 8"]


def test_ideographs_written_downwards_are_one_header():
    source = table("型号|内径|<br><br><br>\nXR 20|20|2.9\nXR 25|25|3.1")
    [before] = grids_of(make_pdf(source))

    def downwards(canvas):
        for n, letter in enumerate("额定载荷"):
            draw_text(canvas, before.cells[-1].box[0] + 6, 533 - 8 * n, letter, Style())

    [grid] = grids_of(make_pdf(source, downwards, style=Style(down="none")))
    assert [cell.text for cell in grid.cells if cell.row == 0] == ["型号", "内径", "额定载荷"]
