"""What a document prints and did not give is named."""

import pytest

from catalogs import HEADER, checks_of, of_kind, rows, sizes, table, warehouse_of
from rollbook.model.schema.review import Finding
from rollbook.model.schema.staging import PrintedName
from rollbook.project.decisions import Decision
from rollbook.project.profile import Profile, TableEntry
from rollbook.reconcile.dismissals import table_checksum
from rollbook.warehouse.coverage import missing_lines

TITLE = "Crossed roller bearings\n\n"
XR = TITLE + table(sizes())


def scattered(series="XB"):
    """A page whose figures are sorted by size, so that nobody could tell their rows."""
    own = sizes(series)
    figures = sorted(figure for _, *rest in own for figure in rest)
    return "\n---\n" + "".join(f"{cell}\n" for cell in (*HEADER, *figures, *(name for name, *_ in own)))


def missing(source):
    return [name.designation for name in of_kind(PrintedName, source) if name.outcome == "unread"]


def test_a_series_that_is_not_read_is_listed_and_is_one_warning():
    frames = warehouse_of(XR + scattered())
    assert sorted(rows(frames, "coverage", "series", "status")) == [("XB", "missing")] * 6 + [("XR", "published")] * 6
    (message,) = rows(frames, "findings", "message", severity="warning")
    assert "6 designations of XB" in message and "`rollbook transcribe raw/acme/catalog.txt --lines " in message
    assert missing_lines(frames) == ("acme/catalog.txt: 6 designations of XB are missing, lines 55-60",)


def test_a_document_without_parts_is_in_the_summary():
    assert missing_lines(warehouse_of(TITLE + scattered()))[0].startswith("acme/catalog.txt: no part; 6 designations")
    assert missing_lines(warehouse_of(XR)) == ()


@pytest.mark.parametrize(
    "text",
    [
        "XR 4013-XR 12013",
        "XR4013 to XR12013\nXR4013-XR12013",
        "Example of an order code\nXR 12013 UU C1 P5",
        "Order XR 5013UUC1P5 for a sealed one.\n\nXR12013|UU|CC0|P5",
        "Greased to DIN 51825\nDIN 912\nDIN 6912\nISO 281\nM10\nM12\nM16",
        "Deep groove ball bearings\n" + table(sizes("DG")),
        table([[name, name.replace("XR", "QB")] for name, *_ in sizes()], ["Model", "Competitor"]),
    ],
    ids=["range", "range in words", "example", "order code", "standards", "another kind", "counterparts"],
)
def test_what_only_looks_like_a_part_is_not_missing(text):
    assert missing(f"{XR}\n{text}\n") == []


def test_a_counterpart_beside_a_part_is_not_missing():
    assert missing(TITLE + table([[*row, row[0].replace("XR", "XQ")] for row in sizes()], [*HEADER, "Zenith"])) == []


@pytest.mark.parametrize(
    "names",
    [
        ["QS 01 1814", "QS 01 1818", "QS 01 18/500"],
        ["QSU 14 0414 N", "QSU 14 0544 N", "QSU 14 1094 N"],
        ["QRXT8013DD", "QRXT9016DD", "QRXT10020DD"],
        ["QV30", "QV40", "QV100"],
    ],
)
def test_designations_are_told_from_the_figures_of_their_rows(names):
    lines = "".join(f"{name} 731 2 64 0.5{' 9' * n}\n" for n, name in enumerate(names))
    assert missing(f"{TITLE}{lines}") == names


def test_a_size_that_only_a_sentence_names_is_missing():
    assert missing(XR + "\nThe size XR 12013 is made to order.\n") == ["XR 12013"]


def test_a_part_that_another_document_gives_is_published_and_still_reported():
    frames = warehouse_of({"acme/a.txt": TITLE + table(sizes("XB")), "acme/b.txt": TITLE + scattered()})
    assert set(rows(frames, "coverage", "status")) == {"published"}
    assert "Other documents give 6" in rows(frames, "findings", "message", check_name="missing_parts")[0]


def test_what_a_user_keeps_out_is_withheld():
    decision = Decision(subject="ACME:XR5013", attribute="c0_kn", value="withhold", printed=("20.8",), reason="wrong")
    assert rows(warehouse_of(XR, [decision]), "coverage", "part_id", status="withheld") == ["ACME:XR5013"]
    frames = warehouse_of(XR, profile=Profile(table=(TableEntry(when_series=("XR",), ignore=True, reason="old"),)))
    assert set(rows(frames, "coverage", "status")) == {"withheld"} and not rows(frames, "parts", "part_id")


def test_a_rejected_table_gives_no_part_and_disputes_nothing():
    misread = [[*row[:4], row[4] * 1.02, *row[5:]] for row in sizes(bores=(50, 60, 70, 110))]
    documents = {"acme/a.txt": XR, "acme/b.txt": TITLE + table(misread)}
    before = warehouse_of(documents)
    (table_id,) = rows(before, "source_tables", "table_id", document_id="acme/b.txt")
    checksum = table_checksum(rows(before, "source_cells", "row_index", "column_index", "text", table_id=table_id))
    decision = Decision(subject="ACME:b.txt", attribute=table_id, value="reject", printed=(checksum,), reason="misread")
    after = warehouse_of(documents, [decision])
    assert before["conflicts"].height and not after["conflicts"].height
    assert rows(after, "parts", "quality") == ["ok"] * 6
    assert rows(after, "coverage", "designation", status="missing") == ["XR 11013"]
    assert "a decision rejects" in rows(after, "findings", "message", check_name="missing_parts")[0]


def test_a_tolerance_table_is_named_by_its_caption():
    figures = "".join(f"{figure}\n" for figure in (13, 80, 5, 50, 8, 120, 30, 20, 4, 15))
    (finding,) = of_kind(Finding, f"{XR}\n---\nTable 4 shows the runout.\nTable 4 Runout of the inner ring\n{figures}")
    assert finding.check_name == "unread_table" and '"Table 4 Runout of the inner ring"' in finding.message


def test_a_document_that_never_speaks_of_crossed_rollers_gets_one_finding():
    source = scattered("QA") + scattered("QB")
    assert checks_of(source) == ["no_crossed_rollers"] and not of_kind(PrintedName, source)
