"""Which codes a size can be ordered with, and what a table of guidance holds for."""

from catalogs import rows, sizes, table, warehouse_of
from rollbook.project.profile import Profile, SeriesEntry, TableEntry

SEALS = Profile(series=(SeriesEntry(match=("XR",), seals={"none": "open", "ZZ": "sealed", "Z": "sealed"}, reason="r"),))
FITS = "Clearance|Inner ring rotating||Outer ring rotating|\n|Shaft|Housing|Shaft|Housing\nC1|h5|H7|g5|J7\n"


def codes(frames, size, option):
    offers = rows(frames, "part_options", "preference", "code", part_id=f"ACME:XR{size}", option=option)
    return [code for _, code in sorted(offers)]


def test_a_dash_under_the_sealed_type_means_that_this_size_has_no_seals():
    body = [[name, f"{name} ZZ" if d < 70 else "—", d, *rest] for name, d, *rest in sizes(bores=(50, 60, 70))]
    header = ["Model open", "Model sealed", "d", "D", "B", "C (kN)", "C0 (kN)", "Mass (kg)"]
    frames = warehouse_of(table(body, header), profile=SEALS)
    assert (codes(frames, 6013, "seal"), codes(frames, 7013, "seal")) == (["none", "ZZ", "Z"], ["none"])
    assert rows(frames, "part_builds", "order_stem", "seal_code", "twin_part_id", part_id="ACME:XR6013ZZ") == [
        ("XR 6013", "ZZ", "ACME:XR6013")
    ]


def test_a_grade_is_not_offered_where_its_runout_is_a_dash_but_is_beyond_the_table():
    runouts = "XR series outer ring radial runout (μm)\nOutside diameter D||P0|P5|P2\nOver|Incl.|max|max|max\n50|90|25|8|4\n90|110|35|10|-\n"
    profile = Profile(series=(SeriesEntry(match=("XR",), grades=("P2", "P5", "P0"), reason="r"),))
    frames = warehouse_of(table(sizes()) + "\n" + runouts, profile=profile)
    assert [codes(frames, size, "grade") for size in (6013, 7013, 10013)] == [
        ["P0", "P5", "P2"],
        ["P0", "P5"],
        ["P0", "P5", "P2"],
    ]


def test_a_class_that_a_starting_torque_defines_is_a_preload_on_offer():
    clearances = (
        "XR series radial clearance\nModel|CN1||C0|\n|Starting torque (N·m)||Radial clearance (μm)|\n|min|max|min|max\n"
        "XR 5013|0.1|0.5|0|25\nXR 6013|0.2|1.2|0|30\n"
    )
    frames = warehouse_of(table(sizes(bores=(50, 60))) + "\n" + clearances)
    columns = ("code", "meaning", "starting_torque_min_nm", "starting_torque_max_nm")
    assert rows(frames, "part_options", *columns, part_id="ACME:XR6013") == [
        ("C0", "positive", None, None),
        ("CN1", "preload", 0.2, 1.2),
    ]


def test_a_table_of_fits_takes_its_series_from_the_sentence_above_it_or_from_the_profile():
    parts = table(sizes("XR")) + "\n" + table(sizes("XS")) + "\n"
    introduced = parts + "XS系列的配合，建议使用下表中的组合。\n\nRecommended fits\n" + FITS
    assert set(rows(warehouse_of(introduced), "recommended_fits", "series")) == {"XS"}
    bare = parts + "Recommended fits\n" + FITS
    assert set(rows(warehouse_of(bare), "recommended_fits", "series")) == {None}
    told = Profile(table=(TableEntry(when_caption=("Recommended fits",), series=("XR",), reason="r"),))
    assert set(rows(warehouse_of(bare, profile=told), "recommended_fits", "series")) == {"XR"}
