"""The rules that choose among printings."""

import pytest

from catalogs import HEADER, rows, sizes, table, warehouse_of
from rollbook.project.profile import Profile, SeriesEntry, TableEntry
from rollbook.project.references import ReferenceEntry

OLD, NEW, NEWEST = (f"acme/{year}-01.txt" for year in (2020, 2022, 2024))
C0 = 5


def edition(*series, change=()):
    """`change` holds (series, row, column, factor)."""
    tables = {name: sizes(name) for name in series}
    for name, row, column, factor in change:
        tables[name][row][column] = round(tables[name][row][column] * factor, 2)
    return "\ntext\n\n".join(map(table, tables.values()))


def verdicts(documents):
    return rows(warehouse_of(documents), "conflicts", "subject", "kind", "status", "rule", "chosen_value")


@pytest.mark.parametrize("spoiled", [OLD, NEW])
def test_siblings_corroborate_against_a_lone_cell_in_either_edition(spoiled):
    documents = {OLD: edition("XA", "XB"), NEW: edition("XA", "XB")}
    documents[spoiled] = edition("XA", "XB", change=[("XA", 0, C0, 1.05)])
    assert verdicts(documents) == [("ACME:XA5013", "misprint", "resolved", "corroborated", 20.8)]


def test_a_misprint_that_a_third_edition_repeats_is_still_a_misprint():
    spoiled = edition("XA", "XB", change=[("XA", 0, C0, 1.05)])
    assert [row[3:] for row in verdicts({OLD: edition("XA", "XB"), NEW: spoiled, NEWEST: spoiled})] == [
        ("corroborated", 20.8)
    ]


def test_a_table_that_changed_broadly_is_a_revision():
    revised = edition("XA", "XB", change=[("XA", row, C0, 1.05) for row in range(6)])
    assert {row[1:4] for row in verdicts({OLD: edition("XA", "XB"), NEW: revised})} == {
        ("revision", "resolved", "newer_edition")
    }


def test_siblings_that_changed_together_are_a_revision():
    revised = edition("XA", "XB", change=[(name, 0, column, 1.05) for name in ("XA", "XB") for column in (4, C0)])
    found = verdicts({OLD: edition("XA", "XB"), NEW: revised})
    assert len(found) == 4 and {row[1:4] for row in found} == {("revision", "resolved", "newer_edition")}


def test_an_impossible_candidate_loses_even_if_it_is_newer():
    found = verdicts({OLD: edition("XA"), NEW: edition("XA", change=[("XA", 0, 6, 10)])})
    assert found == [("ACME:XA5013", "misprint", "resolved", "impossible", 0.275)]


def test_without_evidence_the_newer_is_published_and_the_part_disputed():
    frames = warehouse_of({OLD: edition("XA"), NEW: edition("XA", change=[("XA", 0, C0, 1.05)])})
    assert rows(frames, "conflicts", "kind", "status") == [("undecided", "open")]
    assert rows(frames, "parts", "part_id", "c0_kn", quality="disputed") == [("ACME:XA5013", 21.84)]
    assert rows(frames, "part_limits", "part_id", quality="disputed") == ["ACME:XA5013"]
    assert sorted(rows(frames, "conflict_candidates", "value", "chosen")) == [(20.8, False), (21.84, True)]


def test_without_dates_the_safer_is_published():
    found = verdicts({"acme/a.txt": edition("XA"), "acme/b.txt": edition("XA", change=[("XA", 0, C0, 1.05)])})
    assert found == [("ACME:XA5013", "undecided", "open", "safer", 20.8)]


def test_makers_neither_conflict_nor_correct_one_another():
    spoiled = edition("XA", change=[("XA", 0, C0, 1.05)])
    assert verdicts({OLD: edition("XA"), "other/2022-01.txt": spoiled}) == []
    assert verdicts({OLD: edition("XA"), NEW: spoiled, "other/2022-01.txt": edition("XB")})[0][2] == "open"


def test_a_change_of_unit_is_no_conflict_and_the_exact_value_stays():
    kgf = [[*row[:4], round(row[4] * 102), round(row[5] * 102), row[6]] for row in sizes("XA")]
    frames = warehouse_of({OLD: edition("XA"), NEW: table(kgf, [name.replace("kN", "kgf") for name in HEADER])})
    assert frames["conflicts"].is_empty()
    assert rows(frames, "part_values", "value", "rule", part_id="ACME:XA5013", attribute="c0_kn") == [(20.8, "agreed")]


def test_the_same_edition_twice_is_no_second_witness():
    spoiled = edition("XA", change=[("XA", 0, C0, 1.05)])
    frames = warehouse_of({OLD: edition("XA"), NEW: spoiled, "acme/copy.txt": "A copy\n" + spoiled})
    assert rows(frames, "documents", "duplicate_of") == [None, None, NEW]
    assert frames["conflict_candidates"].height == 2


def test_a_part_that_the_newest_edition_of_its_series_drops_stays():
    frames = warehouse_of({OLD: edition("XA", "XB"), NEW: table(sizes("XA")[1:])})
    assert frames["parts"].height == 12
    assert rows(frames, "parts", "part_id", in_latest_edition=False) == ["ACME:XA5013"]


def test_holes_that_a_new_edition_respecifies_keep_nothing_of_the_old():
    text = "Model|d|D|B|C0 kN|PCD1|Mounting holes\nXU 124|80|165|22|50.9|97|10-{}\n"
    frames = warehouse_of({OLD: text.format("M5"), NEW: text.format("φ5.5")})
    assert rows(frames, "mounting_holes", "kind", "thread", "diameter_mm") == [("plain", None, 5.5)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("XR 1|—|80|13|20.9", "no bore_mm"),
        ("XR 1|50|80|13|—", "no static load rating"),
        ("XR 1|50|80|0|20.9", "width_mm is not positive"),
        ("XR 1|90|80|13|20.9", "not below the outside diameter"),
    ],
)
def test_a_part_that_breaks_the_schema_is_set_aside_and_the_rest_published(row, cause):
    frames = warehouse_of(f"Model|d|D|B|C0 kN|C kN\nXR 6013|60|90|13|24|18\nXR 7013|70|100|13|27|19\n{row}|17\n")
    assert rows(frames, "parts", "part_id") == ["ACME:XR6013", "ACME:XR7013"]
    ((part_id, message),) = rows(frames, "findings", "part_id", "message", severity="error")
    assert part_id == "ACME:XR1" and cause in message and "line 4" in message


def test_entries_of_catalog_toml_that_match_nothing_are_findings():
    profile = Profile(
        series=(SeriesEntry(match=("XA", "XZ"), split_ring="outer", reason="text"),),
        table=(TableEntry(when_caption=("no such caption",), ignore=True, reason="text"),),
        cross_reference=(ReferenceEntry(series={"YA": "XA", "YZ": "XZ"}, names={"Y 1": "XA 1"}, reason="text"),),
    )
    assert rows(warehouse_of(edition("XA"), profile=profile), "findings", "check_name") == ["profile_unused"] * 4


def bore_table(*limits, japanese=False):
    head = (
        "XA 内径の許容差\n内径 d||P5|\nを超え|以下|最小|最大\n"
        if japanese
        else "Bore tolerance of XA\nd||P5|\nover|incl.|high|low\n"
    )
    body = "".join(
        f"{30 * n}|{30 * n + 30}|{'|'.join(pair.split()[:: -1 if japanese else 1])}\n"
        for n, pair in enumerate(limits, 1)
    )
    return edition("XA") + "\n" + head + body


def test_tolerances_are_matched_by_meaning_and_both_limits_come_from_one_printing():
    old = bore_table("-1 -9", "-1 -11", "-2 -13", "-2 -15", "0 -18", "- -")
    new = bore_table("0 -10", "0 -12", "0 -14", "0 -", "0 -18", "0 -", japanese=True)
    frames = warehouse_of({OLD: old, NEW: new})
    assert frames["conflicts"].sort("subject").select("subject", "kind", "status", "chosen_text").rows() == [
        ("ACME:XA d 120..150 P5", "coverage", "resolved", "-2 / -15"),
        ("ACME:XA d 180..210 P5", "coverage", "resolved", None),
        ("ACME:XA d 30..60 P5", "revision", "resolved", "0 / -10"),
        ("ACME:XA d 60..90 P5", "revision", "resolved", "0 / -12"),
        ("ACME:XA d 90..120 P5", "revision", "resolved", "0 / -14"),
    ]
    assert frames["tolerances"].height == 5


def test_a_lone_differing_tolerance_stays_open():
    frames = warehouse_of({OLD: bore_table("0 -9", "0 -11", "0 -13"), NEW: bore_table("0 -10", "0 -11", "0 -13")})
    assert rows(frames, "conflicts", "status") == ["open"]
    assert rows(frames, "part_tolerances", "lower_um", "quality", part_id="ACME:XA5013") == [(-10, "disputed")]
