"""Reading the header of a dimension table, and testing the reading against the figures."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalogs import HEADER, MAIN, checks_of, of_kind, parts_of, rows, sizes, table, warehouse_of
from rollbook.model.schema.sources import SourceTable
from rollbook.project.profile import Profile, TableEntry

XR5013 = dict(zip(MAIN, (50, 80, 13, 16.7, 20.9, 0.27), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "型号|主要尺寸(mm)|||基本额定载荷||质量 kg\n|内径|外径|高度|Cr|Cor|\n|d|D|B|kN|kN|\nXR 5013|50|80|13|16.7|20.9|0.27",
        "Model|D|d|B|C0 N|C N|Mass g\nXR 5013|80|50|13|20 900|16 700|270",
        "No.|d|D|B|C|C0|m\nXR 5013|50|80|13|16700|20900|0.27",
        "Type|Inner Ø [mm]|Outer Ø [mm]|Height [mm]|C dyn [N]|C stat [N]|Weight\nXR 5013|50|80|13|16.700|20.900|0,27",
        "model|bore_mm|outer_diameter_mm|width_mm|dynamic_load_kN|static_load_kN|weight_g\nxr5013|50|80|13|16.7|20.9|270",
        "Model|Size d×D×B (mm)|Load rating C / C0 (kN)|Mass\nXR 5013|50×80×13|16.7 / 20.9|270 g",
        "Model|d|D|B|Basic load ratings ×10³ N||Mass\nXR 5013|50|80|13|16.7|20.9|0.27",
        "Model|d mm (in)|D mm (in)|B|C kN (lbf)|C0 kN (lbf)|kg\nXR 5013|50 (1.969)|80 (3.15)|13|16.7 (3750)|20.9 (4700)|0.27",
        "Model|d|D|B|C kgf|C0 kgf|C N|C0 N|Mass kg\nXR 5013|50|80|13|1,700|2,130|16,700|20,900|0.27",
        "Model|Interchange|Article no.|d|D|B|C kN|C0 kN|kg\nXR 5013|YY 5013|AB 77001|50|80|13|16.7|20.9|0.27",
    ],
)
def test_the_same_part_under_many_headers(text):
    assert parts_of(text + "\n") == {"XR5013": XR5013}


@settings(derandomize=True, max_examples=40, deadline=None, database=None)
@given(st.permutations(range(len(HEADER))))
def test_the_order_of_columns_does_not_matter(order):
    shuffled = table([[row[n] for n in order] for row in sizes()], [HEADER[n] for n in order])
    assert parts_of(shuffled) == parts_of(table(sizes()))
    assert len(parts_of(shuffled)) == 6


@pytest.mark.parametrize(
    "note", ["Dimensions in mm, loads in N\n{}", "{}Loads are in N and masses in g.\n", "Unit: mm, N, g\n{}"]
)
def test_units_in_a_note_above_or_below(note):
    assert parts_of(note.format("Model|d in mm|D|B|C|C0|Mass\nXR 5013|50|80|13|16700|20900|270\n")) == {
        "XR5013": XR5013
    }


def test_a_note_between_two_tables_goes_with_the_nearer():
    text = "Model|d|D|B|C0\nXA 5013|50|80|13|20900\nUnits: mm, N\n\nSeries XB\n\nModel|d|D|B|C0\nXB 5013|50|80|13|2000\nUnits: mm, kgf\n"
    assert [round(part["c0_kn"], 1) for part in parts_of(text).values()] == [20.9, 19.6]


@pytest.mark.parametrize("unit", ["/10N", " (×10 N)", " daN"])
def test_a_multiplier_beside_the_unit(unit):
    assert parts_of(f"Model|d|D|B|C0{unit}\nXR 5013|50|80|13|2090\n")["XR5013"]["c0_kn"] == 20.9


def test_ratings_that_a_note_calls_axial_are_not_published_as_radial():
    frames = warehouse_of("Model|d|D|B|C0 kN\nXR 5013|50|80|13|47\n\nThe load ratings are axial.\n")
    assert rows(frames, "parts", "c0_kn", "c0a_kn", "quality") == [(None, 47, "suspect")]


def test_figures_under_a_blank_heading_do_not_take_their_neighbours_meaning():
    frames = warehouse_of("Model|d|D|B (mm)||C (kN)|C0 (kN)\nXR 5013|50|80|13|16.7|20.9|47\n")
    assert rows(frames, "parts", "width_mm", "quality") == [(13, "suspect")]


def test_inches_and_pounds_are_converted():
    part = parts_of(
        "Model|Bore (in)|O.D. (in)|Width (in)|C (lbf)|C0 (lbf)|Weight (lbs)\nKX-40|4|5.5|0.75|9,800|14,500|2.2\n"
    )
    assert [part["KX-40"][name] for name in MAIN] == pytest.approx(
        [101.6, 139.7, 19.05, 43.593, 64.499, 0.998], abs=1e-3
    )


@pytest.mark.parametrize("unit", ["N", "kN"])
def test_an_ambiguous_comma_is_decided_by_the_size_of_the_bearing(unit):
    part = parts_of(f"Model|d|D|B|C ({unit})|C0 ({unit})\nXR 2008|20|36|8|3,230|3,100\n")["XR2008"]
    assert (part["c_kn"], part["c0_kn"]) == (3.23, 3.1)


def test_a_unit_that_the_sizes_leave_open_is_refused():
    text = "Model|d|D|B|C|C0\nXR 5013|50|80|13|1703|2131\n"
    assert "c0_kn" not in parts_of(text)["XR5013"]
    assert "unread_column" in checks_of(text)


def test_a_unit_that_the_sizes_refute_is_mended_and_flagged():
    frames = warehouse_of("Model|d|D|B|C (kN)|C0 (kN)\nXR 5013|50|80|13|16700|20900\n")
    assert rows(frames, "parts", "c0_kn", "quality") == [(20.9, "suspect")]


def test_the_case_of_a_symbol_is_its_meaning():
    part = parts_of("""
        Model|Dimensions (mm)||||||Mounting dimensions (mm)|||Load rating (kN)|
        |d|D|B|C|d1|D1|da|Da|Ca (max)|C|C0
        XR 5013|50|80|13|12|58|71|57|72|0.6|16.7|20.9
    """)["XR5013"]
    assert (part["dimension_d1_mm"], part["dimension_D1_mm"], part["dimension_C_mm"]) == (58, 71, 12)
    assert (part["shaft_abutment_mm"], part["housing_abutment_mm"], part["fillet_mm"]) == (57, 72, 0.6)
    assert (part["width_mm"], part["c_kn"]) == (13, 16.7)


def test_the_overall_width_is_the_largest():
    assert parts_of("Model|d|D|B|H|C0 kN\nXG 14|11|55|13.5|16.5|6.1\n")["XG14"]["width_mm"] == 16.5


def test_headings_that_slipped_are_laid_on_the_columns_in_order():
    part = parts_of("""
        Model|d|D|B|PCD1|PCD2|Outer ring hole|da|Da|Mounting dimensions||C N|C0 N
        XF 205|20|53|5|26|6-M2.5|45|6-φ2.9|31.5|38|1 890|2 150|
    """)["XF205"]
    assert (part["inner_pcd_mm"], part["outer_pcd_mm"], part["shaft_abutment_mm"], part["c0_kn"]) == (
        26,
        45,
        31.5,
        2.15,
    )


def test_a_slipped_header_that_no_repair_fits_gives_no_rating():
    frames = warehouse_of("""
        Model|d|D|Load rating (kN)|||Mass (kg)|
        |||nB|Ca|C0a||C
        XS 168|130|205|15|66|240|96|3.3
    """)
    assert frames["parts"].is_empty()
    assert rows(frames, "findings", "part_id", severity="error") == ["ACME:XS168"]


@pytest.mark.parametrize(("one", "other"), [(3, 6), (4, 5), (1, 3), (5, 6), (2, 5)])
def test_numbers_under_a_neighbours_header_are_never_ok(one, other):
    header = list(HEADER)
    header[one], header[other] = header[other], header[one]
    assert "ok" not in rows(warehouse_of(table(sizes(), header)), "parts", "quality")


def test_a_bolt_circle_belongs_to_the_ring_that_it_lies_in():
    part = parts_of("""
        Model|d|D|B|Outer ring mounting holes|||Inner ring mounting holes|C0 kN
        ||||W|n-φW|N|n-φN|
        XG 14|11|55|16.5|49|8-φ3.5|23|6-M4|6.1
    """)["XG14"]
    assert (part["outer_pcd_mm"], part["inner_pcd_mm"], part["inner_holes_1a_thread_mm"]) == (49, 23, 4)


def test_a_column_that_is_not_understood_is_a_finding():
    assert checks_of("Model|d|D|B|C0 kN|Swing-by figure\nXR 5013|50|80|13|20.9|7\n") == ["unread_column"]


def test_catalog_toml_gives_the_reading_of_a_damaged_header():
    entry = TableEntry(when_series=("XR",), columns=("designation", "d", "D", "B", "C0 kN"), reason="lost")
    text = "Model|?|?|?|?\nXR 5013|50|80|13|20.9\n"
    assert parts_of(text, profile=Profile(table=(entry,)))["XR5013"]["c0_kn"] == 20.9
    assert [t.status for t in of_kind(SourceTable, text)] == ["unread"]


def test_columns_of_catalog_toml_that_do_not_fit_are_not_applied():
    entry = TableEntry(when_series=("XR",), columns=("designation", "D", "d"), reason="lost")
    assert checks_of(table(sizes()), profile=Profile(table=(entry,))) == ["profile_misfit"]
