"""`match` on files as people save them, and the names that makers claim for each other's parts."""

import csv

import openpyxl
import pytest

import rollbook
from catalogs import HEADER, sizes, table

ROWS = [
    ["Pos", "Material", "Kurztext", "Menge", "Fabrikat"],
    ["10", "000123", "Schraube M8x25", "40", ""],
    ["20", "=1+1", "Kreuzrollenlager BNB 10020 UU CC0 P5", "2", ""],
    ["30", "000125", "CRBC10020, geölt", "1", "IKO"],
    ["40", "000126", "CRB10020", "1", "ZYX"],
]
PARTS = [None, "LYBN:BNB10020", "IKO:CRBC10020", None]


def saved(path, rows, separator=";", encoding="utf-8"):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    return path


@pytest.mark.parametrize(
    ("rows", "separator", "encoding"),
    [([["Bedarf, Werk 2"], [], *ROWS], ";", "cp1252"), (ROWS, "\t", "utf-16"), (ROWS, ",", "utf-8-sig")],
)
def test_the_column_of_descriptions_is_found(as_json, published, tmp_path, rows, separator, encoding):
    found = as_json(published, "match", saved(tmp_path / "list.csv", rows, separator, encoding))
    assert [(row["text"], row["part_id"]) for row in found] == list(
        zip([row[2] for row in ROWS[1:]], PARTS, strict=True)
    )


def test_a_list_needs_no_header(as_json, published, tmp_path):
    assert [row["part_id"] for row in as_json(published, "match", saved(tmp_path / "list.csv", ROWS[1:4]))] == PARTS[:3]


def test_a_text_with_one_description_a_line_is_not_parted_at_its_commas(as_json, published, tmp_path):
    lines = ["BNE 15025, UU, 6 pcs", '"tube 1/2', "BNU 85, urgent"]
    (tmp_path / "list.txt").write_text("\n".join(lines))
    assert [row["text"] for row in as_json(published, "match", tmp_path / "list.txt")] == lines


def test_a_workbook_becomes_a_sheet_of_replacements_and_its_text_stays_text(cli, published, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Cover sheet"])
    sheet = book.create_sheet()
    for row in [["Bedarf"], [], *ROWS]:
        sheet.append([None, *row])
    sheet["C5"].data_type = "s"
    book.save(tmp_path / "list.xlsx")
    result = cli(published, "match", tmp_path / "list.xlsx", "--output", tmp_path / "out.xlsx")
    assert 'under "Kurztext" on sheet 2' in result.output
    header, *rows = openpyxl.load_workbook(tmp_path / "out.xlsx").active.iter_rows()
    assert [[cell.value or "" for cell in row[:5]] for row in (header, *rows)] == ROWS
    assert {cell.data_type for row in rows for cell in row if cell.value} == {"s"}
    added = {name.value: cell.value for name, cell in zip(header, rows[1], strict=True)}
    assert (added["replacement_2_order_code"], added["replacement_2_verdict"]) == ("CRBA 10020 WW C8 PD5", "drop_in")


def test_a_csv_file_is_written_as_excel_opens_it_and_never_over_the_list(cli, published, tmp_path):
    path = saved(tmp_path / "list.csv", ROWS)
    cli(published, "match", path, "--column", "kurztext", "--output", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes().splitlines()[2].startswith(b"20;'=1+1;Kreuzrollenlager")
    assert "would replace the list" in cli(published, "match", path, "--output", path).stderr
    assert "Its columns are Pos, Material" in cli(published, "match", path, "--column", "Text").stderr


def test_match_from_python(published):
    with rollbook.Warehouse(published) as warehouse:
        frame = warehouse.match(["bnu85uu", None, "CRBC10020"])
        assert warehouse.match([]).schema == frame.schema
    assert frame.select("status", "order_code", "candidates").rows() == [
        ("matched", "BNU 85 UU", ["LYBN:BNU85"]),
        ("unknown", None, []),
        ("ambiguous", None, ["HIWIN:CRBC10020", "IKO:CRBC10020"]),
    ]


@pytest.fixture(scope="module")
def claimed(tmp_path_factory):
    """ACME prints former names, and its catalog.toml claims BOLT's series, and one of its sizes wrongly."""
    root = tmp_path_factory.mktemp("claimed")
    former = [[name, name.replace("XR", "OLD"), *rest] for name, *rest in sizes()]
    files = {
        "acme/a.txt": table(former, [HEADER[0], "Former designation", *HEADER[1:]]),
        "bolt/b.txt": table(sizes("YQ")),
        "cogs/c.txt": table([[*row[:3], *row[4:]] for row in sizes("ZW")], [*HEADER[:3], *HEADER[4:]]),
        "acme/catalog.toml": '[[cross_reference]]\nmaker = "Bolt"\nseries = { YQ = "XR" }\n'
        'names = { "YQ 6013" = "XR 5013" }\nreason = "Its leaflet."\n',
    }
    for name, text in files.items():
        (root / "raw" / name).parent.mkdir(parents=True, exist_ok=True)
        (root / "raw" / name).write_text(text.replace("|", "\t"))
    rollbook.refresh(root)
    return root


def test_a_former_name_gives_its_part_as_a_claim_and_never_as_a_match(cli, as_json, claimed):
    claim = "ACME gives OLD 5013 as a former name of ACME:XR5013 (raw/acme/a.txt line 2"
    with rollbook.Warehouse(claimed) as warehouse:
        (row,) = warehouse.match(["old-5013 UU, 2 pcs"]).to_dicts()
    assert (row["status"], row["candidates"][0], claim in row["note"]) == ("suggested", "ACME:XR5013", True)
    assert claim in cli(claimed, "show", "OLD5013").output
    assert claim in cli(claimed, "show", "XR5013").output
    assert cli(claimed, "duty", "OLD5013", "--radial", 1).exit_code == 1
    assert [(r["other_part_id"], r["verdict"]) for r in as_json(claimed, "equivalents", "OLD5013")] == [
        ("ACME:XR5013", "unknown")
    ]


def test_a_claimed_equivalent_is_judged_like_any_other(as_json, cli, claimed):
    rows = {row["other_part_id"]: row for row in as_json(claimed, "equivalents", "YQ6013")}
    assert (rows["ACME:XR6013"]["verdict"], rows["ACME:XR5013"]["verdict"]) == ("unknown", "differs")
    assert "bore: 50 against 60 mm" in rows["ACME:XR5013"]["differences"]
    assert "ACME gives BOLT YQ 6013 as an equivalent of ACME:XR5013" in rows["ACME:XR5013"]["claims"][0]
    assert "Its leaflet" in cli(claimed, "show", "YQ6013").output


def test_a_part_without_a_printed_width_is_found_by_its_diameters(as_json, claimed):
    rows = {row["other_part_id"]: row for row in as_json(claimed, "equivalents", "YQ7013")}
    assert rows["COGS:ZW7013"]["verdict"] == "unknown"
    assert "width: not printed for this part" in rows["COGS:ZW7013"]["differences"]
