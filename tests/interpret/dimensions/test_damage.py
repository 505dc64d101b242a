"""What converters and fonts do to a dimension table."""

import pytest

from catalogs import HEADER, checks_of, of_kind, parts_of, rows, sizes, table, warehouse_of
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Observation
from rollbook.model.schema.staging import PrintedPart

PLAIN = parts_of(table(sizes()))
BLANK = [""] * 6


def reads(source, **options):
    return parts_of(source, **options), checks_of(source, **options)


def html(*lines):
    """A cell is a text, or a text with its attributes."""
    cells = ("".join(f"<td {c[1]}>{c[0]}</td>" if isinstance(c, tuple) else f"<td>{c}</td>" for c in r) for r in lines)
    return ("<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>").encode()


@pytest.mark.parametrize(
    "wrap",
    [
        lambda name, rest: [[f"{name} A", *rest], ["UU", *BLANK]],
        lambda name, rest: [[f"{name} A", *BLANK], ["UU", *rest]],
        lambda name, rest: [[name, *BLANK], ["", *rest], ["A UU", *BLANK]],
    ],
    ids=["figures first", "figures last", "figures between"],
)
def test_a_suffix_on_a_row_of_its_own(wrap):
    source = table([line for name, *rest in sizes() for line in wrap(name, rest)])
    assert reads(source) == ({f"{name}AUU": values for name, values in PLAIN.items()}, [])


def test_a_lone_word_under_one_designation_puts_it_in_doubt():
    source = table([*sizes()[:3], ["XQ", *BLANK], *sizes()[3:]])
    assert rows(warehouse_of(source), "parts", "part_id", quality="suspect") == ["ACME:XR7013XQ"]


@pytest.mark.parametrize(
    "band", [lambda text: [(text, 'colspan="7"')], lambda text: [text] * 7, lambda text: ["", "", "", text]]
)
@pytest.mark.parametrize(
    ("outer", "inner"), [("series: split outer ring", "series: split inner ring"), ("外輪分割形", "内輪分割形")]
)
def test_bands_head_the_rows_below_them(band, outer, inner):
    source = html(HEADER, band(f"XR {outer}"), *sizes(), band(f"XE {inner}"), *sizes("XE"))
    assert reads(source, document_id="acme/a.html") == (PLAIN | parts_of(table(sizes("XE"))), [])
    found = of_kind(PrintedPart, source, document_id="acme/a.html")
    assert {(part.series, part.split_ring) for part in found} == {("XR", "outer"), ("XE", "inner")}


def test_a_band_gives_bare_sizes_their_series():
    bare = [[f"{row[1]}13", *row[1:]] for row in sizes()]
    source = table([["XR series", *BLANK], *bare, ["XE series", *BLANK], *bare], ["Size", *HEADER[1:]])
    assert parts_of(source) == PLAIN | parts_of(table(sizes("XE")))


@pytest.mark.parametrize(
    "header",
    [
        "Model|Dimensions (mm)|||Basic load ratings (kN)||Mass (kg)\nd|D|B|C|C0||",
        "型号|主要尺寸 (mm)|||额定载荷 (kN)||质量 (kg)\n内径|外径|宽度|动载荷|静载荷",
        "Model|Dimensions (mm)|||Basic load rating (kN)|Mass (kg)|\n|d|D|B|C|C0|",
        "Model|Dimensions (mm)||||Basic load rating (kN)|Mass (kg)\n|d|D|B|C|C0|",
        "Model|Dimensions (mm)||Basic load rating (kN)|||Mass (kg)\n|d|D|B|C|C0|",
        "Model|Dimensions (mm)|||Load rating (kN)|Mass (kg)|\n|Bore|O.D.|Width|dynamic|static|",
    ],
    ids=["flush left", "flush left in words", "ends early", "begins late", "begins early", "ends early over words"],
)
def test_header_rows_that_do_not_line_up(header):
    assert reads(header + table(sizes(), [])) == (PLAIN, [])


def test_a_row_flush_left_leaves_out_a_column_between_its_groups():
    body = table([[*row[:4], row[6], *row[4:6]] for row in sizes()], [])
    assert reads("Model|Dimensions (mm)|||Mass (kg)|Load ratings (kN)|\nd|D|B|C|C0||" + body) == (PLAIN, [])


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Basic load ratings (kN) C C0", "{c} {c0}"),
        ("C0 (kN) C (kN)", "{c0} {c}"),
        ("Dynamic load rating C kN Static load rating C0 kN", "{c} {c0}"),
        ("基本動定格荷重 基本静定格荷重 kN", "{c} {c0}"),
        ("Tragzahlen dyn. Cr stat. C0r N", "{n} {n0}"),
        ("C (kN)|C0 (kN)", "{c} {c0}|"),
    ],
)
def test_ratings_run_together(heading, cell):
    def fused(c, c0):
        return cell.format(c=c, c0=c0, n=f"{c * 1000:_.0f}", n0=f"{c0 * 1000:_.0f}").replace("_", " ")

    body = [[*row[:4], fused(*row[4:6]), row[6]] for row in sizes()]
    assert reads(table(body, [*HEADER[:4], heading, HEADER[6]])) == (PLAIN, [])


def test_other_columns_run_together():
    body = [[row[0], f"{row[1]} {row[2]} {row[3]}", row[4], f"{row[5]} {row[6]}"] for row in sizes()]
    assert reads(table(body, ["Model", "Dimensions (mm) d D B", "C (kN)", "C0 (kN) Mass (kg)"])) == (PLAIN, [])


def test_ratings_in_one_cell_keep_their_direction():
    assert parts_of("Model|d|D|B|Axial load rating C / C0 (kN)\nXR 5013|50|80|13|25 / 47\n")["XR5013"]["c0a_kn"] == 47


@pytest.mark.parametrize("mark", [" . ", ". ", " .", " , ", ", "])
def test_spaces_around_the_decimal_mark(mark):
    assert reads(table(sizes()).replace(".", mark)) == (PLAIN, [])


@pytest.mark.parametrize("sign", ["f", "F", "\uf066", "∮", "ψ", "¢", "Æ", "%%c", "ø "])
def test_the_forms_of_the_diameter_sign(sign):
    body = [[row[0], f"{sign}{row[1]}", f"{sign}{row[2]}", *row[3:]] for row in sizes()]
    assert reads(table(body, ["Model", f"{sign}d", f"{sign}D", *HEADER[3:]]).encode().replace(b"|", b"\t")) == (
        PLAIN,
        [],
    )


@pytest.mark.parametrize("badge", ["{} NEW", "{}现货", "{}(新製品)", "NEU {}"])
def test_a_badge_is_no_part_of_a_designation(badge):
    assert parts_of(table([[badge.format(row[0]) if row[1] == 70 else row[0], *row[1:]] for row in sizes()])) == PLAIN


def test_ratings_on_a_line_between_the_two_builds_of_a_size():
    lines = [
        line
        for row in sizes()
        for line in (
            [*row[:4], "", "", row[6]],
            [*BLANK[:4], *row[4:6], ""],
            [f"{row[0]} UU", *row[1:4], "", "", row[6]],
        )
    ]
    assert reads(table(lines)) == (PLAIN | {f"{name}UU": values for name, values in PLAIN.items()}, [])


@pytest.mark.parametrize("order", [1, -1])
def test_ratings_on_a_line_below_or_above_each_row(order):
    lines = [line for row in sizes() for line in ([*row[:4], "", "", row[6]], [*BLANK[:4], *row[4:6], ""])[::order]]
    assert reads(table(lines)) == (PLAIN, [])


def test_a_rating_does_not_span_two_sizes():
    small, large = sizes(bores=(50, 60))
    source = html(
        HEADER,
        [*small[:4], *((x, 'rowspan="3"') for x in small[4:6]), small[6]],
        [f"{small[0]} UU", *small[1:4], small[6]],
        [*large[:4], large[6]],
        [f"{large[0]} UU", *large[1:]],
    )
    found = rows(warehouse_of({"acme/a.html": source}), "parts", "c0_kn", "quality")
    assert found == [(small[5], "ok"), (small[5], "ok"), (small[5], "suspect"), (large[5], "ok")]


@pytest.mark.parametrize(
    "printed",
    [["20.8 24", 27.2, 30.4, ""], ["", 20.8, 24, "27.2 30.4"]],
    ids=["up", "down"],
)
def test_a_column_that_has_slipped_by_a_row(printed):
    damaged = sizes()
    for row, figure in zip(damaged, printed, strict=False):
        row[5] = figure
    frames = warehouse_of(table(damaged))
    assert rows(frames, "parts", "part_id", quality="ok") == ["ACME:XR10013", "ACME:XR9013"]


@pytest.mark.parametrize("text", ["n/a", "—", "on request"])
def test_a_part_without_a_rating_gets_a_finding(text):
    damaged = sizes()
    damaged[2][4] = text
    found = [(f.severity, f.part_id, f.attribute) for f in of_kind(Finding, table(damaged))]
    assert found == [("warning", "ACME:XR7013", "c_kn")]


def test_a_whole_column_without_ratings_gets_one_finding():
    assert checks_of(table([[*row[:4], "n/a", *row[5:]] for row in sizes()])) == ["unread_column"]


def test_rows_without_designations_get_one_finding():
    assert checks_of(table([["" if row[1] > 70 else row[0], *row[1:]] for row in sizes()])) == ["row_left_out"]


def test_a_repair_is_named():
    cells = of_kind(Observation, table(sizes()).replace("16.9", "16 . 9"))
    assert [(cell.raw_text, cell.value) for cell in cells if cell.repair] == [("16 . 9", 16.9)]


def test_a_static_rating_is_doubted_beside_loads_that_have_lost_their_heading():
    header = "Model|d|D|B|Abutment (mm)||Static load C0\n||||da|N|N\n"
    rows = "".join(f"XR {d}13|{d}|{d + 30}|13|{d + 6}|{300 * d}|{420 * d}\n" for d in (50, 60, 70))
    assert "doubtful_reading" in warehouse_of(header + rows)["findings"]["check_name"]


def test_variants_that_a_page_break_has_parted_from_their_figures_are_flagged():
    rows = "".join(f"| XR {d}13 A | {d} | {d + 30} | 13 | {0.3 * d:g} | {0.42 * d:g} |\n" for d in (50, 60, 70))
    rule = "|---|---|---|---|---|---|\n"
    source = f"| Model | d | D | B | C (kN) | C0 (kN) |\n{rule}{rows}\n17\n\n| XR 7013 B | | | | | |\n{rule}| XR 7013 C | | | | | |\n"
    assert checks_of(source.encode(), document_id="acme/a.md") == ["missing_parts"]


def test_one_empty_cell_does_not_change_which_width_is_the_overall_one():
    header = "Model|d|D|B|H|C (kN)|C0 (kN)\n"
    body = "".join(
        f"XS{d}|{d}|{d + 30}|13|{'' if d == 60 else 14}|{0.3 * d:g}|{0.42 * d:g}\n" for d in (50, 60, 70, 80)
    )
    assert parts_of(header + body)["XS80"]["width_mm"] == 14


def test_a_last_heading_that_stands_over_nothing_is_reported():
    assert checks_of(table(sizes(), [*HEADER, "ra (max)"])) == ["unread_column"]


def test_ratings_under_the_heading_of_another_build_are_doubted():
    header = "With cage|Full complement|d|D|B|XR with cage||XR...AUU with separator|\n|||||C kN|C0 kN|C kN|C0 kN\n"
    parts = parts_of(header + "XR 5013|XR 5013 V|50|80|13|17|21|16|20\nXR 6013|XR 6013 V|60|90|13|18|24|17|23\n")
    assert (parts["XR5013"]["c0_kn"], parts["XR5013V"].get("c0_kn")) == (21, None)


def test_masses_under_the_heading_of_a_rating_do_not_pass_for_its_repeat_in_kgf():
    header = [*HEADER[:-1], "C0 (kg)"]
    assert checks_of(table(sizes(), header)) == ["unread_column"]
    assert checks_of(table([[*row[:-1], round(row[-2] * 102)] for row in sizes()], header)) == []


def test_a_dynamic_rating_that_a_stray_word_makes_a_dimension_is_reported():
    header = "Model|Dimensions mm|||Dynamic load rating C|Static load rating C0\n|d|D|B|{}|kN"
    body = [row[:-1] for row in sizes()]
    assert checks_of(table(body, [header.format("kN")])) == []
    assert "unread_column" in checks_of(table(body, [header.format("sub>")]))


def test_holes_in_a_column_of_figures_are_a_warning():
    body = [[*row, "6-M4" if n == 2 else 5] for n, row in enumerate(sizes())]
    found = of_kind(Finding, table(body, [*HEADER, "h (mm)"]))
    assert [(finding.check_name, finding.severity) for finding in found] == [("value_left_out", "warning")]
