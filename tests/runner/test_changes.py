"""The history of changes, and the gates on removals and on what is unsettled."""

import pytest

from catalogs import sizes, table, warehouse_of
from rollbook.model.errors import RollbookError
from rollbook.project.profile import Profile, SeriesEntry
from rollbook.warehouse.changes import differences, facts_of, losses, with_withheld

PARTS = table(sizes())
BORE = "\nBore tolerance of series XR\nBore d (mm)||Class 0||P5|\nover|incl.|high|low|high|low\n30|120|0|-12|0|-8\n"
SPEED = "\nThe permissible dmn value is 60,000.\n"


def compare(old, new, **options):
    """The changes, and the first example of each kind of loss."""
    after = warehouse_of(new, **options)
    different = with_withheld(differences(facts_of(warehouse_of(old)), facts_of(after)), after["decisions"])
    columns = ("subject", "attribute", "change", "old_value", "new_value", "old_text", "new_text")
    changes = different.select(columns).sort("subject", "attribute").rows()
    return changes, {loss.what: loss.examples[0] for loss in losses(different)}


def test_the_same_tables_have_no_changes():
    assert compare(PARTS + BORE, "A new title\n\n" + PARTS + BORE) == ([], {})


def test_a_part_comes_and_goes_as_one_row():
    fewer = table(sizes()[1:])
    assert compare(fewer + BORE, PARTS + BORE) == ([("ACME:XR5013", "part", "added", None, None, None, None)], {})
    assert compare(PARTS + BORE, fewer + BORE)[1] == {"part": "ACME:XR5013"}


def test_a_value_that_a_new_edition_revises_is_a_change_and_no_loss():
    editions = {"acme/2020-01.txt": PARTS, "acme/2024-01.txt": PARTS.replace("|20.8|", "|20.9|")}
    changes, lost = compare({"acme/2020-01.txt": PARTS}, editions)
    assert ("ACME:XR5013", "c0_kn", "changed", 20.8, 20.9, None, None) in changes
    assert ("ACME:XR5013", "quality", "changed", None, None, "ok", "disputed") in changes
    assert (len(changes), lost) == (2, {})


def test_a_column_that_is_no_longer_understood_loses_values():
    assert compare(PARTS, PARTS.replace("Mass (kg)", "Price"))[1] == {"part value": "ACME:XR10013 mass_kg"}


def test_a_revised_band_is_one_change_however_many_parts_it_covers():
    changes, lost = compare(PARTS + BORE, PARTS + BORE.replace("-8", "-7.5"))
    assert changes == [("ACME:XR d 30..120 P5 bore", "bore", "changed", None, None, "0 / -8", "0 / -7.5")]
    assert lost == {}


def test_tolerances_are_lost_with_their_table_or_with_a_grade():
    assert compare(PARTS + BORE, PARTS)[1] == {"tolerance": "ACME:XR d 30..120 P0 bore"}
    one_grade = Profile(series=(SeriesEntry(match=("XR",), grades=("P0",), reason="footnote"),))
    assert compare(PARTS + BORE, PARTS + BORE, profile=one_grade)[1] == {"part tolerance": "ACME:XR10013 bore P5"}


def test_a_trait_changes_freely_but_a_stated_speed_is_not_lost_unasked():
    sealed = Profile(series=(SeriesEntry(match=("XR",), split_ring="outer", reason="drawing"),))
    changes, lost = compare(PARTS, PARTS, profile=sealed)
    assert ({row[1:] for row in changes}, lost) == ({("split_ring", "added", None, None, None, "outer")}, {})
    assert compare(PARTS + SPEED, PARTS)[1] == {"stated speed": "ACME:XR10013"}
    assert compare(PARTS + SPEED, PARTS + SPEED.replace("60", "50"))[1] == {}


def test_a_part_that_is_only_spelled_anew_is_no_loss():
    assert compare(PARTS.replace("XR ", "XR-"), PARTS) == ([], {})


def test_a_cut_off_file_stops_the_refresh_until_the_removal_is_allowed(site, cli):
    before, history = site.outputs(), site.rows("FROM changes")
    site.write("acme/2020-01.txt", table(sizes()[:4]))
    result = cli(site.root, "refresh")
    assert (result.exit_code, site.outputs()) == (1, before)
    for words in ("2 parts (ACME 2)", "ACME:XR9013", "2 tolerances", "--allow-removals"):
        assert words in result.stderr
    assert cli(site.root, "refresh", "--allow-removals").exit_code == 0
    assert [row[2] for row in site.last_changes()] == ["removed"] * 4
    assert site.rows("FROM changes")[: len(history)] == history


def test_a_maker_whose_folder_is_gone_is_a_removal_too(site):
    (site.project.raw / "acme").rename(site.project.raw / "bolt")
    with pytest.raises(RollbookError, match=r"6 parts \(ACME 6\)"):
        site.refresh()


def test_strict_stops_on_a_warning_before_and_after_it_is_published(site):
    assert not site.refresh(strict=True).published
    before = site.outputs()
    site.edit("|20.8|", "|208|")
    with pytest.raises(RollbookError, match=r"(?s)undecided warning.*5013"):
        site.refresh(strict=True)
    assert site.outputs() == before
    assert site.refresh().suspect_parts == 1
    with pytest.raises(RollbookError, match=r"(?s)undecided warning.*5013"):
        site.refresh(strict=True)


def test_strict_stops_on_an_open_conflict_until_it_is_decided(site):
    site.write("acme/2024-01.txt", PARTS.replace("|20.8|", "|20.9|"))
    with pytest.raises(RollbookError, match="open conflict: ACME:XR5013 c0_kn"):
        site.refresh(strict=True)
    decision = (
        'subject = "ACME:XR5013"\nattribute = "c0_kn"\nvalue = 20.9\nprinted = ["20.8", "20.9"]\nreason = "asked"'
    )
    site.write("decisions.toml", f"[[decision]]\n{decision}")
    site.refresh(strict=True)
    assert site.last_changes() == [("ACME:XR5013", "c0_kn", "changed", 20.8, 20.9, None, None)]
