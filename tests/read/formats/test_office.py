"""The files in saved/ hold invented sizes, and were saved by LibreOffice 7.4."""

import zipfile
from io import BytesIO
from pathlib import Path

import pytest

from rollbook.model.errors import UnreadableFile
from rollbook.read import limits
from rollbook.read.formats.sheet.numberformat import redisplayed

SAVED = Path(__file__).parent / "saved"
CSV = b"Model,d,D\nXR 10,10,52\n"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    file = BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return file.getvalue()


@pytest.mark.parametrize("kind", ["xls", "ods", "xlsx"])
def test_every_kind_of_workbook_shows_the_same(read, outline, kind):
    data = (SAVED / f"rings.{kind}").read_bytes()
    _, rows, *notes = outline(data)
    assert [row.rpartition("|")[0] for row in rows[1:6]] == [
        "|d|D|B|C",
        "XR 5013|φ50.00|80|13|16100|21100.5 N",
        "XR 6013|60|90|#DIV/0!|16101^(1)|21101",
        "XR 7013|70|-8|-8|16102|21102",
        "XR 12013|120|150|13|16107|21107",
    ]
    assert notes == ["Note: C and C0 are axial.", "Second line"]
    content = read(data)
    assert [(cell.line, cell.column) for cell in content.blocks[1].cells if cell.doubt] == [(4, 6), (5, 3), (5, 6)]
    assert [notice.message[:8] for notice in content.notices] == ['sheet "o', "1 column", "3 rows t", "1 row st"]
    assert (content.format, content.has_sheets) == (kind, True)


@pytest.mark.parametrize(
    ("value", "saved", "text"),
    [(1234, "1.234", "1234"), (1.234, "1,234", "1.234"), (1234.5, "1 234,50 N", "1234.50 N"), (-8, "(8)", "-8"),
     (0.5, "###", "0.5"), (2910, "2,91E+03", "2910"), (8022, "08022", "08022"), (0, "-", "-")],
)  # fmt: skip
def test_a_number_saved_in_any_notation_has_one_meaning(value, saved, text):
    assert redisplayed(value, saved) == (text, None)


def ods(rows, **files):
    body = f"<document><body><spreadsheet><table>{rows}</table></spreadsheet></body></document>"
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": body, **files})


def test_repeated_cells_of_an_ods_file_are_read_and_filtered_rows_are_data(outline):
    cells = '<table-cell number-columns-repeated="2"><p>7</p></table-cell><table-cell number-columns-repeated="16382"/>'
    rest = '<table-row number-rows-repeated="1048574"><table-cell number-columns-repeated="16384"/></table-row>'
    data = ods(f'<table-row visibility="filter" number-rows-repeated="2">{cells}</table-row>{rest}')
    assert outline(data) == [["7|7", "7|7"]]


def test_a_word_file_gives_what_it_shows(read, outline):
    data = (SAVED / "rings.docx").read_bytes()
    assert outline(data)[2][:5] == [
        "Model|Size||C (kN)|Mass", "|d|D", "XR 5013|50|80|12.5^(1)|0.5", "XR 6013|60|90|15.0\n99|0.6",
        "XR 9013|90|120|22.5|0.9",
    ]  # fmt: skip
    content = read(data)
    assert [(notice.check_name, notice.line) for notice in content.notices] == [("hidden_text", 7), ("struck_out", 8)]
    assert (content.blocks[0].heading, content.furniture[0].text) == (1, "Edition 2024-04")


@pytest.mark.parametrize(
    ("runs", "text"),
    [
        ("<del><r><delText>7.9</delText></r></del><ins><r><t>7.3</t></r></ins>", "7.3"),
        ("<r><t>7.3</t></r><r><footnoteReference id='2'/></r>", "7.3^(2)"),
        ("<r><t>7.3</t></r><r><rPr><position val='8'/></rPr><t>1</t></r>", "7.3^(1)"),
        ("".join(f"<r><rPr><sz val='14'/><color val='000000'/></rPr><t>{t}</t></r>" for t in "X75U"), "X75U"),
        ("<r><sym font='Symbol' char='F066'/><t>7</t></r>", "φ7"),
        ("<r><instrText>PAGE 9</instrText></r><sdt><sdtContent><r><t>7</t></r></sdtContent></sdt>", "7"),
        ("<r><rPr><vanish val='0'/></rPr><t>7</t></r><r><rPr><vanish/></rPr><t>9</t></r>", "7"),
    ],
)
def test_the_runs_of_a_word_cell_are_read_as_word_shows_them(grids, runs, text):
    row = f"<tr><tc><p><r><t>XR 10</t></r></p></tc><tc><p>{runs}</p></tc></tr>"
    assert grids(zipped({"word/document.xml": f"<document><tbl>{row}</tbl></document>"}))[0].cells[1].text == text


def test_the_files_of_an_archive_are_its_pages(read):
    files = {"a.csv": CSV, "b.zip": zipped({"../c.csv": CSV}), "d.bin": b"\0\1", "__MACOSX/._a.csv": b"\0\5"}
    content = read(zipped(files))
    assert [(grid.cells[-1].page, grid.cells[-1].line) for grid in content.blocks] == [(1, 2), (2, 2)]
    assert [notice.message[:36] for notice in content.notices] == [
        'page 1 is the file "a.csv".', 'page 2 is the file "b.zip/../c.csv".', "d.bin: this is a binary file, not te",
    ]  # fmt: skip


@pytest.mark.parametrize(("name", "encoding"), [("产品尺寸", "gbk"), ("寸法表", "cp932"), ("Размеры", "cp866")])
def test_names_in_an_archive_may_be_in_any_code_page(read, name, encoding):
    stand_in = "q" * len(name.encode(encoding))
    data = zipped({f"{stand_in}.csv": CSV}).replace(stand_in.encode(), name.encode(encoding))
    assert name in read(data).notices[0].message


def flagged_as_encrypted(data):
    at = data.index(b"PK\1\2") + 8
    return data[:at] + b"\1" + data[at + 1 :]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (flagged_as_encrypted(zipped({"a.csv": CSV})), "password"),
        (ods("", **{"META-INF/manifest.xml": "<manifest><entry><encryption-data/></entry></manifest>"}), "password"),
        (zipped({"a.csv": CSV}, zipfile.ZIP_BZIP2), "Unpack"),
        (zipped({"a.zip": zipped({"b.zip": zipped({"c.zip": zipped({"d.csv": CSV})})})}), "inside one another"),
        (zipped({f"{n}.csv": "" for n in range(limits.ARCHIVE_FILES + 1)}), "1,000 files"),
        (ods('<table-row number-rows-repeated="999999"><table-cell><p>1</p></table-cell></table-row>'), "limit"),
        (zipped({"word/document.xml": '<!DOCTYPE a [<!ENTITY a "a">]><document/>'}), "damaged"),
        ((SAVED / "rings.xls").read_bytes()[:3000], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_locked_damaged_or_oversized_file_is_refused_with_the_cause(read, data, cause):
    with pytest.raises(UnreadableFile, match=f"^a.txt: .*{cause}"):
        read(data)


def test_archives_inside_an_archive_share_its_limit(read, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 5000)
    with pytest.raises(UnreadableFile, match="once unpacked"):
        read(zipped({f"{n}.zip": zipped({"a.txt": "a" * 3000}) for n in range(2)}))
