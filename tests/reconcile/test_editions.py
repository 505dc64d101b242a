"""Errata, distributors' lists, spellings and scans among a maker's editions."""

from dataclasses import replace

import pytest

from catalogs import HEADER, records_of, rows, sizes, table, warehouse_of
from rollbook.check.agreement import disagreements
from rollbook.model.schema import STAGED
from rollbook.model.schema.frames import to_frames, to_records
from rollbook.model.schema.sources import Document, Observation
from rollbook.project.decisions import Decision
from rollbook.query.editions import newest_editions
from rollbook.reconcile import reconcile

CATALOG = {"acme/catalog-2023-04.txt": table(sizes())}


def with_c0(value, body=None, row=2):
    body = body or sizes()
    body[row][5] = value
    return body


def c0(frames, part="ACME:XR7013"):
    return rows(frames, "parts", "c0_kn", "quality", part_id=part)


@pytest.mark.parametrize("name", ["errata-2023-09", "errata-2023-04", "errata"])
def test_errata_amend_their_edition_and_retire_nothing(name):
    frames = warehouse_of(CATALOG | {f"acme/{name}.txt": table(with_c0(27.3)[2:3] + sizes(bores=(110,)))})
    assert c0(frames) == [(27.3, "ok")]
    assert rows(frames, "conflicts", "status", "rule") == [("resolved", "supplement")]
    assert rows(frames, "parts", "in_latest_edition") == [True] * 7


def test_a_later_edition_outranks_errata_but_cannot_bring_the_misprint_back_unflagged():
    later = {"acme/errata-2023-09.txt": table(with_c0(27.3)[2:3]), "acme/catalog-2025-01.txt": table(sizes())}
    assert c0(warehouse_of(CATALOG | later)) == [(27.2, "disputed")]


@pytest.mark.parametrize(
    "sheet",
    [
        "Model|Item|Wrong|Right\nXR 7013|Static load rating C0 (kN)|27.2|27.6\n|Mass (kg)|0.36|0.361\n",
        "页码|型号|项目|错误|正确\n12|XR 7013|基本额定静载荷|27200 N|27600 N\n",
        "Designation|Should read|Instead of\nXR 7013|C0 = 27,6 kN|C0 = 27,2 kN\n",
    ],
)
def test_errata_of_wrong_and_right(sheet):
    frames = warehouse_of(CATALOG | {"acme/notice.txt": sheet})
    assert c0(frames) == [(27.6, "ok")]
    assert all(rows(frames, "parts", "in_latest_edition"))


def test_errata_that_replace_another_figure_leave_the_conflict_open():
    sheet = "Model|Item|Wrong|Right\nXR 7013|C0 (kN)|72.2|27.3\n"
    assert c0(warehouse_of(CATALOG | {"acme/errata-2023-09.txt": sheet})) == [(27.3, "disputed")]


def test_a_correction_that_is_not_understood_flags_its_part():
    frames = warehouse_of(CATALOG | {"acme/errata.txt": "Model|Item|Wrong|Right\nXR 7013|Colour|27.2|27.3\n"})
    assert c0(frames) == [(27.2, "suspect")]
    assert rows(frames, "findings", "check_name", severity="warning") == ["erratum_not_applied"]


def test_a_distributors_list_gives_each_part_its_maker_and_retires_nothing():
    listed = [["Acme", *row] for row in sizes()[:3]] + [["Bolt Ltd", *row] for row in with_c0(27.3)[:3]]
    frames = warehouse_of(CATALOG | {"shop/stock-2025-01.txt": table(listed, ["Manufacturer", *HEADER])})
    assert (c0(frames), c0(frames, "BOLT LTD:XR7013")) == ([(27.2, "ok")], [(27.3, "ok")])
    assert rows(frames, "parts", "in_latest_edition") == [True] * 9
    assert frames["conflicts"].is_empty()


def test_a_part_keeps_the_spelling_of_its_oldest_edition_and_decisions_find_it():
    old = {"acme/2020-01.txt": table(sizes()).replace("XR ", "XR-")}
    decision = Decision(subject="ACME:XR7013", attribute="c0_kn", value=27.3, printed=("27.2",), reason="Asked.")
    frames = warehouse_of(old | CATALOG, [decision])
    assert rows(frames, "parts", "part_id") == rows(warehouse_of(old), "parts", "part_id")
    assert all(rows(frames, "parts", "in_latest_edition"))
    assert c0(frames, "ACME:XR-7013") == [(27.3, "ok")]
    assert rows(frames, "part_values", "rule", part_id="ACME:XR-5013", attribute="c0_kn") == ["agreed"]


@pytest.mark.parametrize(("name", "conflicts"), [("scan-2023-04", 0), ("scan", 0), ("scan-2019-01", 1)])
def test_a_text_outranks_a_scan_of_its_edition(name, conflicts):
    scanned = records_of(table(with_c0(27.3)), f"acme/{name}.txt")
    scanned = [replace(one, read_by="ocr") if isinstance(one, Observation) else one for one in scanned]
    staging = to_frames(STAGED, scanned + records_of(table(sizes()), "acme/catalog-2023-04.txt"))
    frames = reconcile(staging, disagreements(staging), (), {})
    assert (c0(frames)[0][0], frames["conflicts"].height) == (27.2, conflicts)


def test_an_undated_edition_does_not_bring_a_corroborated_misprint_back():
    sound, misprinted = table(sizes() + sizes("XB")), table(with_c0(27.1) + sizes("XB"))
    documents = {"acme/2020-01.txt": sound, "acme/2022-01.txt": misprinted}
    reprint = {"acme/reprint.txt": table(with_c0(27.1) + sizes("XC"))}
    assert c0(warehouse_of(documents | reprint)) == [(27.2, "ok")]


def test_the_newest_edition_is_named_with_its_reason():
    frames = warehouse_of(CATALOG | {"acme/new.txt": table(with_c0(27.3)) + "\nPrinted in May 2024\n"})
    assert newest_editions(to_records(Document, frames["documents"])) == [
        "ACME: the newest edition is raw/acme/new.txt (2024-05, by its colophon)."
    ]
