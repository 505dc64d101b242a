"""The history of changes, and the gates on removals and on what is unsettled."""

import duckdb
import polars as pl
import pytest

from catalogs import sizes, table, warehouse_of
from rollbook.model.errors import RollbookError
from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.history import WEIGHTIEST_FIRST
from rollbook.project.decisions import Decision
from rollbook.project.profile import Profile, SeriesEntry
from rollbook.warehouse.changes import differences, losses, with_withheld
from rollbook.warehouse.changes.causes import largest_first
from rollbook.warehouse.changes.facts import COMPARED, facts_of
from rollbook.warehouse.tally import news_of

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
    assert compare(PARTS + BORE, PARTS + BORE, profile=one_grade)[1] == {
        "part tolerance": "ACME:XR10013 bore P5",
        "option": "ACME:XR10013 part_options grade P5",
    }


def test_a_trait_changes_freely_but_a_stated_speed_is_not_lost_unasked():
    sealed = Profile(series=(SeriesEntry(match=("XR",), split_ring="outer", reason="drawing"),))
    changes, lost = compare(PARTS, PARTS, profile=sealed)
    assert ({row[1:] for row in changes}, lost) == ({("split_ring", "added", None, None, None, "outer")}, {})
    assert compare(PARTS + SPEED, PARTS)[1] == {"stated speed": "ACME:XR10013"}
    assert compare(PARTS + SPEED, PARTS + SPEED.replace("60", "50"))[1] == {}


def test_a_part_that_is_only_spelled_anew_is_no_loss():
    changes, lost = compare(PARTS.replace("XR ", "XR-"), PARTS)
    assert ({row[1:3] for row in changes}, lost) == ({("designation", "changed"), ("order_stem", "changed")}, {})


def test_every_published_table_is_compared_or_is_evidence_for_one_that_is():
    evidence = {"documents", "source_tables", "source_cells", "observations", "coverage"}
    evidence |= {"findings", "conflicts", "conflict_candidates", "changes", "meta"}
    assert set(PUBLISHED) - evidence == set(COMPARED)


def test_a_seal_code_that_is_renamed_is_a_change_and_a_loss():
    old, new = (
        warehouse_of(PARTS, profile=Profile(series=(SeriesEntry(match=("XR",), seals={code: "sealed"}, reason="r"),)))
        for code in ("WW", "ZZ")
    )
    different = with_withheld(differences(facts_of(old), facts_of(new)), new["decisions"])
    assert set(different.select("attribute", "change").rows()) == {
        ("part_options seal WW", "removed"),
        ("part_options seal ZZ", "added"),
    }
    assert [(loss.what, loss.by_maker) for loss in losses(different)] == [("option", {"ACME": 6})]


def test_guidance_is_compared_wherever_it_is_printed_and_only_fewer_rows_are_a_loss():
    torques = "\nBolt tightening torque\nBolt size|Tightening torque (N·m)\nM4|4\nM5|9\nM6|14\n"
    revised = [("ACME:bolt_torques M5", "bolt_torques", "changed", None, None, "torque_nm 9", "torque_nm 8.5")]
    assert compare(PARTS + torques, "\n\nTitle\n\n" + PARTS + torques.replace("|9", "|8.5")) == (revised, {})
    assert compare(PARTS + torques, PARTS + torques.replace("M6|14", "M8|30"))[1] == {}
    assert compare(PARTS + torques, PARTS)[1] == {"guidance row": "ACME:bolt_torques M4"}


def test_decisions_on_a_new_part_are_listed():
    decisions = [
        Decision(subject="ACME:XR5013", attribute="c0_kn", value=20.9, printed=("20.8",), reason="r"),
        Decision(subject="ACME:XR5013", attribute="c_kn", value="withhold", printed=("16.9",), reason="r"),
    ]
    assert compare(table(sizes()[1:]), PARTS, decisions=decisions)[0] == [
        ("ACME:XR5013", "c0_kn", "added", None, 20.9, None, None),
        ("ACME:XR5013", "c_kn", "added", None, None, None, "withheld"),
        ("ACME:XR5013", "part", "added", None, None, None, None),
    ]


def test_tolerances_that_cover_no_series_are_read_last():
    rows = [
        ("A:? d 30..50 P0 bore", "bore", "changed", 1.0, 50.0),
        ("A:XR d 30..50 P0 bore", "bore", "removed", None, None),
        ("A:XR1", "mass_kg", "changed", 1.0, 10.0),
        ("A:XR2", "c_kn", "changed", 10.0, 11.0),
        ("A:XR3", "c_kn", "changed", 10.0, 5.0),
        ("A:XR4", "part", "removed", None, None),
    ]
    changes = pl.DataFrame(rows, ["subject", "attribute", "change", "old_value", "new_value"], orient="row")
    assert largest_first(changes).rows() == rows[::-1]
    assert duckdb.sql(f"FROM changes ORDER BY {', '.join(WEIGHTIEST_FIRST)}").fetchall() == rows[::-1]


def test_a_finding_is_new_by_what_it_is_about_and_not_by_its_line():
    unread = "\n\nXQ|7|8|9\nfoo|1.5|2.5|3.5\nbar|4.5|5.5|6.5\n"
    slipped = PARTS.replace("|20.8|", "|208|") + unread
    old = warehouse_of(slipped)
    assert old["findings"].filter(severity="warning", check_name="unread_table").height == 1
    assert news_of(old, warehouse_of("A title\n\n\n" + slipped)).count == 0
    assert news_of(old, warehouse_of(slipped + unread)).count == 1
    assert "2080" in news_of(old, warehouse_of(slipped.replace("|208|", "|2080|"))).worst[0]
    assert news_of(
        old, warehouse_of({"acme/catalog.txt": slipped, "acme/b.txt": PARTS.replace("|24|", "|25|")})
    ).conflicts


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


def test_a_maker_whose_folder_is_gone_is_a_removal_too_and_so_is_each_decision_that_it_strands(site):
    site.decide("ACME:XR5013", "c_kn", "withhold", 16.9)
    site.refresh()
    (site.project.raw / "acme").rename(site.project.raw / "bolt")
    with pytest.raises(RollbookError, match=r"(?s)1 decision .*ACME:XR5013 c_kn withhold.*6 parts \(ACME 6\)"):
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
