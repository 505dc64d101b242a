"""Numbers, designations and hole specifications."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalogs import VOCABULARY
from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.holes import HoleSet, parse_holes
from rollbook.interpret.notation.numbers import any_number, evident_style, is_dash, parse_number
from rollbook.read.markup import clean

seeded = settings(derandomize=True, max_examples=150, deadline=None, database=None)
tenths = st.integers(10, 400).map(lambda n: n / 10)


@seeded
@given(st.integers(-(10**9), 10**9), st.integers(0, 3), st.sampled_from([" .", ",.", "'.", " ,", ".,"]), st.booleans())
def test_a_number_survives_any_separators(digits, decimals, marks, grouped):
    value = digits / 10**decimals
    text = f"{value:{',' if grouped else ''}.{decimals}f}".translate(str.maketrans(",.", marks))
    assert parse_number(text, "point" if marks[1] == "." else "comma").value == value


@seeded
@given(tenths, tenths, st.sampled_from([" ", "\n", "  ", "/"]))
def test_two_numbers_in_a_cell_are_never_one(first, second, gap):
    assert any_number(f"{first:g}{gap}{second:g}") is None


@pytest.mark.parametrize(
    ("raw", "value"), [("12.5<sup>1</sup>", 12.5), ("１２．５", 12.5), ("−8", -8), ("+4", 4), ("9*", 9)]
)
def test_marks_and_forms_do_not_change_a_number(raw, value):
    assert any_number(clean(raw)) == value


@pytest.mark.parametrize("text", ["1.2.3", "1,23,456", "1e3", "nan", "inf", "12 34", "", "."])
def test_what_is_no_number_is_refused(text):
    assert any_number(text) is None


def test_a_dash_is_no_zero():
    assert all(is_dash(text) and any_number(text) is None for text in ("-", "—", "/", "ー"))


def test_a_column_shows_its_decimal_mark():
    assert [evident_style(["1,234", other]) for other in ("0,5", "0.5", "12")] == ["comma", "point", None]


@seeded
@given(
    st.from_regex(r"[A-Z]{2,5}", fullmatch=True),
    st.sampled_from(["", " ", "-"]),
    st.from_regex(r"[0-9]{2,6}", fullmatch=True),
    st.sampled_from(["", "A", " A UU", "X", "-V"]),
)
def test_a_designation_is_series_size_and_suffix(series, joint, size, suffix):
    ((found,),) = parse_designations(f"{series}{joint}{size}{suffix}")
    assert (found.series, found.size, found.suffix) == (series, size, suffix.replace(" ", "").lstrip("-"))
    assert found.key == f"{series}{joint}{size}{suffix}".replace(" ", "")


def test_a_cell_may_hold_several_designations_and_optional_suffixes():
    found = parse_designations("XU124(G) XU124X")
    assert [[one.key for one in printed] for printed in found] == [["XU124", "XU124G"], ["XU124X"]]


def test_order_codes_do_not_begin_another_designation():
    assert [printed[0].key for printed in parse_designations("XR 5013 UU CC0 P5")] == ["XR5013UUCC0P5"]


@pytest.mark.parametrize("text", ["Table 1", "50", "XR", "see XR 5013 above", "XR 105X 系列"])
def test_other_text_is_no_designation(text):
    assert parse_designations(text) == ()


@seeded
@given(
    st.integers(2, 48),
    tenths,
    tenths,
    tenths,
    st.sampled_from(
        [
            "{n}-ø{d} 通孔 ø{c} 深 {h} 沉頭孔",
            "{n}-φ{d}通孔, 沉孔φ{c}深度{h}",
            "{n}-Ø{d}貫穿，Ø{c}孔深度{h}",
            "{n}-∅{d} キリ通シ ∅{c} 深サ {h} ザグリ穴",
            "{n}-φ{d}キリ φ{c}座ぐり深さ{h}",
            "{n}-⌀{d} through, ⌀{c} counterbore depth {h}",
            "{n} x Ø{d} thru, c'bore Ø{c}, {h} deep",
            "{n}-φ{d}, φ{c}×{h}",
        ]
    ),
)
def test_a_counterbored_hole_reads_the_same_in_every_language(count, diameter, wider, depth, form):
    counterbore = round(diameter + wider, 1)
    text = clean(form.format(n=count, d=f"{diameter:g}", c=f"{counterbore:g}", h=f"{depth:g}"))
    wanted = HoleSet(count, diameter_mm=diameter, counterbore_diameter_mm=counterbore, counterbore_depth_mm=depth)
    assert parse_holes(text, VOCABULARY) == (wanted,)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("6-M2.5通孔, 均等配置", (HoleSet(6, thread_mm=2.5),)),
        ("12-M3(深6)", (HoleSet(12, thread_mm=3, depth_mm=6),)),
        ("8-M8×1.25 depth 16", (HoleSet(8, thread_mm=8, thread_pitch_mm=1.25, depth_mm=16),)),
        (
            "8-φ9.5座ぐり深さ5.4 φ5.5通し",
            (HoleSet(8, diameter_mm=5.5, counterbore_diameter_mm=9.5, counterbore_depth_mm=5.4),),
        ),
        ("4-M3 16-M4", (HoleSet(4, thread_mm=3), HoleSet(16, thread_mm=4))),
        *(
            (text, (HoleSet(8, thread_mm=5, depth_mm=10),))
            for text in ("M5×10 (8 places)", "8个M5 深10", "8-M5-6H深10 45°等配")
        ),
        (
            "8-5.5キリ 9.5深ザグリ深サ5.4",
            (HoleSet(8, diameter_mm=5.5, counterbore_diameter_mm=9.5, counterbore_depth_mm=5.4),),
        ),
        ("M5, 10 deep", ()),
        ("6-M3 43", ()),
        ("M3", ()),
    ],
)
def test_hole_specifications(text, wanted):
    assert parse_holes(text, VOCABULARY) == wanted
