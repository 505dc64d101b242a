"""`rollbook decide`, and what a decision does to the next refresh."""

import csv
import io

import pytest

from catalogs import rows, sizes, table, warehouse_of
from rollbook.model.errors import RollbookError
from rollbook.project.decisions import load_decisions

OLD, NEW = "acme/2020-01.txt", "acme/2022-01.txt"


def catalog(c0=20.8, lower=-8, mass=3.6):
    body = sizes()
    body[0][5], body[2][6], body[5][5] = c0, mass, "—"
    limits = f"\nBore tolerance\nd||P5|\nover|incl.|high|low\n30|50|0|{lower}\n50|80|0|-12\n80|120|0|-10\n"
    holes = "\nModel|PCD1|Inner ring holes\nXR 6013|65|8-M3 depth 66\n"
    return (table(body) + limits + holes).replace("|", "\t")


DOCUMENTS = {OLD: catalog(), NEW: catalog(c0=21.8, lower=-9)}
COMMENT = "# Checked with the maker by telephone.\n"


@pytest.fixture(scope="module")
def refreshed(tmp_path_factory, cli):
    root = tmp_path_factory.mktemp("decisions")
    (root / "raw" / "acme").mkdir(parents=True)
    for name, text in DOCUMENTS.items():
        (root / "raw" / name).write_text(text, encoding="utf-8")
    assert cli(root, "refresh").exit_code == 0
    return root


@pytest.fixture
def decide(refreshed, cli):
    (refreshed / "raw" / "decisions.toml").write_text(COMMENT)

    def run(*arguments, documents=DOCUMENTS):
        result = cli(refreshed, "decide", *arguments, "--reason", 'the maker said "so"')
        assert result.exit_code == 0, result.output
        return warehouse_of(documents, load_decisions(refreshed / "raw"))

    return run


def test_a_decision_overrides_a_value_and_keeps_the_comments(decide, refreshed):
    frames = decide("xr 7013", "mass_kg", "0.36")
    assert rows(frames, "parts", "mass_kg", "quality", part_id="ACME:XR7013") == [(0.36, "ok")]
    assert rows(frames, "part_values", "attribute", "decision_reason", rule="decision") == [
        ("mass_kg", 'the maker said "so"')
    ]
    assert load_decisions(refreshed / "raw")[0].printed == ("3.6",)
    assert (refreshed / "raw" / "decisions.toml").read_text().startswith(COMMENT)


def test_accepting_a_flagged_value_replaces_the_earlier_decision(decide, refreshed):
    decide("XR7013", "mass_kg", "0.36")
    frames = decide("XR7013", "mass_kg", "accept")
    assert len(load_decisions(refreshed / "raw")) == 1
    assert rows(frames, "parts", "mass_kg", "quality", part_id="ACME:XR7013") == [(3.6, "ok")]
    assert rows(frames, "findings", "severity", part_id="ACME:XR7013") == ["info"]


def test_a_decision_settles_a_conflict(decide):
    frames = decide("XR5013", "c0_kn", "20.8")
    assert rows(frames, "conflicts", "status", "rule", "chosen_value", attribute="c0_kn") == [
        ("resolved", "decision", 20.8)
    ]
    assert rows(frames, "parts", "quality", part_id="ACME:XR5013") == ["ok"]


def test_a_conflict_id_stands_for_a_size_band(decide):
    (conflict_id,) = rows(warehouse_of(DOCUMENTS), "conflicts", "conflict_id", attribute="bore")
    frames = decide(conflict_id, "bore", "-8/0")
    assert rows(frames, "conflicts", "status", "chosen_text", conflict_id=conflict_id) == [("resolved", "0 / -8")]
    assert rows(frames, "part_tolerances", "lower_um", "quality", part_id="ACME:XR5013") == [(-8, "ok")]


def test_a_finding_id_stands_for_a_flagged_tolerance(decide):
    (finding_id,) = rows(warehouse_of(DOCUMENTS), "findings", "finding_id", check_name="tolerance_grows_with_size")
    frames = decide(finding_id, "bore", "0/-15")
    assert rows(frames, "part_tolerances", "lower_um", "quality", part_id="ACME:XR9013") == [(-15, "ok")]


def test_a_hole_is_decided_by_the_name_that_its_finding_gives(decide):
    frames = decide("XR6013", "depth_mm", "6")
    assert rows(frames, "mounting_holes", "depth_mm") == [6]
    assert rows(frames, "parts", "quality", part_id="ACME:XR6013") == ["ok"]


def test_a_decision_brings_back_a_part_that_was_set_aside(decide):
    assert rows(decide("XR10013", "c0_kn", "36.8"), "parts", "c0_kn", part_id="ACME:XR10013") == [36.8]


def test_a_decision_lapses_when_the_sources_change(decide):
    frames = decide("XR7013", "mass_kg", "0.36", documents={NEW: catalog(mass=0.37)})
    assert rows(frames, "parts", "mass_kg", part_id="ACME:XR7013") == [0.37]
    assert rows(frames, "findings", "check_name", part_id="ACME:XR7013") == ["decision_lapsed"]


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (("XR7014", "mass_kg", "1"), 1, "ACME:XR7013"),
        (("XR7013", "mass", "1"), 1, "mass_kg"),
        (("XR7013", "mass_kg", "heavy"), 2, "above zero"),
        (("XR7013", "mass_kg", "-1"), 2, "above zero"),
        (("XR7013", "mass_kg", "nan"), 2, "above zero"),
        (("XR7013", "mass_kg", "1,360"), 2, "may be 1360 or 1.360"),
        (("XR7013", "mass_kg", "360"), 1, "if you meant 360 g, give 0.36"),
        (("XR7013", "c0_kn", "27200"), 1, "if you meant 27200 N, give 27.2"),
        (("XR7013", "outside_diameter_mm", "60"), 1, "--force"),
        (("XR6013", "depth_mm", "60"), 1, "cannot be deeper"),
        (("ACME:XR d 30..50 P5", "bore", "0/-0.008"), 1, "look like mm"),
        (("ACME:XR d 30..50 P5", "bore", "0/-1500"), 1, "where the sizes of this grade leave 9 to 12"),
        (("XR7013", "mass_kg", "--undo"), 1, "no one decision"),
    ],
)
def test_a_wrong_decision_is_refused_and_nothing_written(decide, refreshed, cli, arguments, status, cause):
    result = cli(refreshed, "decide", *arguments, "--reason", "why")
    assert (result.exit_code, cause in result.output) == (status, True)
    assert (refreshed / "raw" / "decisions.toml").read_text() == COMMENT


def test_a_decision_needs_its_reason(tmp_path):
    (tmp_path / "decisions.toml").write_text(
        '[[decision]]\nsubject = "A:B1"\nattribute = "c_kn"\nvalue = 1\nprinted = []\n'
    )
    with pytest.raises(RollbookError, match="entry 1, reason"):
        load_decisions(tmp_path)


def test_a_forced_value_is_recorded_with_who_and_when(decide):
    frames = decide("XR7013", "mass_kg", "360", "--force", "--by", "Night shift")
    [(who, when, forced)] = rows(frames, "decisions", "decided_by", "decided_at", "forced")
    assert (who, when.year > 2020, forced) == ("Night shift", True, True)
    assert rows(frames, "parts", "mass_kg", part_id="ACME:XR7013") == [360]


def test_withholding_the_only_static_rating_says_that_the_part_goes(decide, refreshed, cli):
    said = [cli(refreshed, "decide", "XR6013", name, "withhold", "--reason", "r").output for name in ("c0_kn", "c_kn")]
    assert ["the whole of ACME:XR6013 is set aside" in text for text in said] == [True, False]


def test_a_tolerance_can_be_withheld(decide):
    frames = decide("ACME:XR d 30..50 P5", "bore", "withhold")
    assert rows(frames, "part_tolerances", "lower_um", part_id="ACME:XR5013") == []
    assert rows(frames, "conflicts", "status", "chosen_text", attribute="bore") == [("resolved", None)]


@pytest.mark.parametrize(
    ("part", "attribute", "value"),
    [("xr 7013", "mass_kg", "0,36"), ("XR6013", "depth_mm", "6"), ("ACME:XR d 30..50 P5", "bore", "0/-8")],
)
def test_undo_leaves_the_file_as_it_was(decide, refreshed, part, attribute, value):
    assert decide(part, attribute, value)["decisions"].height == 1
    assert decide(part, attribute, "--undo")["decisions"].height == 0
    assert (refreshed / "raw" / "decisions.toml").read_text() == COMMENT


@pytest.mark.parametrize(
    ("encoding", "separator", "mark"), [("utf-8", ",", "."), ("utf-16", "\t", "."), ("cp1252", ";", ",")]
)
def test_the_csv_of_findings_starts_a_list_of_decisions(refreshed, cli, tmp_path, encoding, separator, mark):
    (refreshed / "raw" / "decisions.toml").write_text(COMMENT)
    listed = list(csv.DictReader(io.StringIO(cli(refreshed, "findings", "--csv").output)))
    answers = {"mass_kg": f"0{mark}36", "depth_mm": "withhold", "bore": "0/-15"}
    with (tmp_path / "list.csv").open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, [*listed[0], "Reason"], delimiter=separator)
        writer.writeheader()
        writer.writerows(
            row | {"value": answers[row["attribute"]], "Reason": "Geprüft"} if row["attribute"] in answers else row
            for row in listed
        )
    result = cli(refreshed, "decide", "--from", tmp_path / "list.csv")
    assert result.exit_code == 0, result.output
    assert {(one.text, one.reason) for one in load_decisions(refreshed / "raw")} == {
        (text, "Geprüft") for text in ("0.36", "withhold", "0 / -15")
    }


def test_one_faulty_row_stops_the_whole_list(refreshed, cli, tmp_path):
    (refreshed / "raw" / "decisions.toml").write_text(COMMENT)
    (tmp_path / "list.csv").write_text("part,attribute,value,reason\nXR5013,c0_kn,20.8,a\nXR7013,mass_kg,360,b\n")
    result = cli(refreshed, "decide", "--from", tmp_path / "list.csv")
    assert (result.exit_code, "list.csv line 3" in result.output) == (1, True)
    assert (refreshed / "raw" / "decisions.toml").read_text() == COMMENT


def test_explain_takes_the_id_of_a_finding(refreshed, cli):
    (finding_id,) = rows(warehouse_of(DOCUMENTS), "findings", "finding_id", attribute="mass_kg")
    output = cli(refreshed, "explain", finding_id).output
    assert [text for text in ("ACME:XR7013", "Perhaps 0.36 kg", "[3.6]") if text not in output] == []


def test_a_part_that_only_the_draft_has_can_be_decided_and_then_passes_strict(site, cli):
    site.write(
        "acme/2020-01.txt",
        (site.project.raw / "acme/2020-01.txt")
        .read_text()
        .replace("XR 10013", "XR 11013\t110\t140\t13\t23.5\t40\t5.29\nXR 10013"),
    )
    assert cli(site.root, "refresh", "--draft").exit_code == 0
    assert cli(site.root, "publish", "--strict").exit_code == 1
    assert cli(site.root, "decide", "XR11013", "mass_kg", "0.529", "--reason", "Weighed.").exit_code == 0
    assert cli(site.root, "decide", "XR5013", "mass_kg", "withhold", "--reason", "Unsure.").exit_code == 0
    assert cli(site.root, "refresh", "--strict").exit_code == 0
    assert site.rows("SELECT mass_kg FROM parts WHERE part_id IN ('ACME:XR11013', 'ACME:XR5013')") == [
        (0.529,),
        (None,),
    ]


UNREAD = "\nModel|Foo|Bar|Baz\nXQ 10|1.5|2.5|3.5\nXQ 20|2.5|3.5|4.5\nXQ 30|3.5|4.5|5.5\n"


def test_any_finding_can_be_accepted_until_its_cause_changes(site, cli):
    site.write("acme/notes.txt", UNREAD)
    site.write("acme/broken.pdf", b"%PDF-1.4 cut off")
    site.write("acme/catalog.toml", '[[series]]\nmatch = ["ZZ"]\nsealing = "open"\nreason = "Stated."\n')
    site.refresh(skip_unreadable=True, jobs=1)
    raised = "SELECT finding_id, document_id FROM findings WHERE severity != 'info'"
    found = site.rows(raised)
    assert {document for _, document in found} == {"acme/notes.txt", "acme/broken.pdf", None}
    for finding_id, _ in found:
        assert cli(site.root, "decide", finding_id, "accept", "--reason", "Known.").exit_code == 0
    site.edit("0.36\n", "0.361\n")
    site.refresh(skip_unreadable=True, strict=True, jobs=1)
    assert site.rows("SELECT DISTINCT action, status FROM decisions") == [("acknowledge", "applies")]

    site.edit("5.5", "6.5", "acme/notes.txt")
    [profile] = [finding_id for finding_id, document in found if document is None]
    assert cli(site.root, "decide", profile, "--undo").exit_code == 0
    assert site.refresh(skip_unreadable=True, jobs=1, draft=True).warnings == len(found) - 1
    for finding_id in (finding_id for finding_id, document in found if document == "acme/notes.txt"):
        assert cli(site.root, "decide", finding_id, "accept", "--reason", "Still known.").exit_code == 0
    site.refresh(skip_unreadable=True, jobs=1)
    assert site.rows(raised) == [(profile, None)]


def test_the_id_of_a_finding_needs_no_attribute(decide):
    (finding_id,) = rows(warehouse_of(DOCUMENTS), "findings", "finding_id", attribute="mass_kg")
    assert rows(decide(finding_id, "0.36"), "parts", "mass_kg", part_id="ACME:XR7013") == [0.36]
    assert rows(decide(finding_id, "accept"), "parts", "mass_kg", "quality", part_id="ACME:XR7013") == [(3.6, "ok")]


def test_a_table_is_rejected_by_the_place_of_a_value_until_it_changes(decide, refreshed, cli):
    assert "has 3 tables" in cli(refreshed, "decide", NEW, "reject", "--reason", "Misread.").output
    frames = decide(f"raw/{NEW} line 3", "reject")
    [(action, status, covers)] = rows(frames, "decisions", "action", "status", "covers")
    assert (action, status, len(covers.split())) == ("reject", "applies", 6)
    frames = warehouse_of(DOCUMENTS | {NEW: catalog(mass=0.36)}, load_decisions(refreshed / "raw"))
    assert rows(frames, "findings", "severity", check_name="decision_lapsed") == ["warning"]


def test_a_chosen_printing_that_breaks_a_rule_is_flagged_until_its_finding_is_accepted(site, cli):
    site.write("acme/leaflet.txt", table(sizes()).replace("0.36\n", "0.16\n"))
    site.decide("ACME:XR7013", "mass_kg", 0.16, '0.16", "0.36')
    site.refresh()
    [(finding_id,)] = site.rows("SELECT finding_id FROM findings WHERE severity = 'warning'")
    assert cli(site.root, "decide", finding_id, "accept", "--reason", "Made of aluminium.").exit_code == 0
    site.refresh()
    assert site.rows("SELECT mass_kg, quality FROM parts WHERE bore_mm = 70") == [(0.16, "ok")]
