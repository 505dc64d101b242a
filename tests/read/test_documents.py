import random
import zipfile
from io import BytesIO
from pathlib import Path

import pytest

from rollbook.model.errors import UnreadableFile
from rollbook.read import is_pdf, limits

RAW = Path(__file__).parents[2] / "raw"


def zipped(member):
    file = BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(member, "x")
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"\x89PNG\r\n\x1a\n", "picture"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (zipped("word/document.xml"), "damaged"),
        (zipped("ppt/presentation.xml"), "Save it as"),
        (b"Rar!\x1a", "Unpack"),
        (zipped("xl/workbook.xml"), "damaged"),
        (random.Random(1).randbytes(4000), "binary"),
        (b"a\tb\nXR 10 and XR 20\t1\x002\n", "line 2"),
        (b"x" * (limits.LINE_CHARACTERS + 1), "limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_file_and_the_cause(read, data, cause):
    with pytest.raises(UnreadableFile, match=f"^acme/a.txt.*{cause}"):
        read(data, "acme/a.txt")


def test_an_error_page_saved_under_the_name_of_a_pdf_is_refused(read):
    with pytest.raises(UnreadableFile, match="download"):
        read("<html><body>Not found</body></html>", "a.pdf")


def test_a_pdf_is_known_by_its_header():
    assert is_pdf(b"%PDF-1.7\n") and is_pdf(b"debris\n%PDF-1.4\n1 0 obj")
    assert not is_pdf(b"Files start with %PDF-1.7 and so on")


def test_the_bundled_catalogs_give_sound_grids(grids):
    found = [grid for path in RAW.glob("*/*.txt") for grid in grids(path.read_bytes())]
    assert {grid.layout for grid in found} == {"blanks"}
    assert not any(cell.doubt for grid in found for cell in grid.cells)


def test_running_text_of_the_full_catalogs_gives_no_ragged_grid(grids, corpus):
    paths = corpus.glob("catalogs/full/*/*.txt")
    assert {grid.layout for path in paths for grid in grids(path.read_bytes())} == {"blanks"}


PIECES = [
    *["\t", "\n", " ", "   ", "10", "2.5", "XR 20"] * 4, ",", ";", "|", '"', "---", "型号", "$", "_", "^", "{", "}",
    "\\", "①", "\f",
    "<table>", "</table>", "<tr>", "<td>", "<td rowspan=2>", "<td colspan=3>", "<sup>", "<pre>", "<!", "&#0;",
]  # fmt: skip


@pytest.mark.parametrize("seed", range(4))
def test_any_text_gives_well_formed_grids(grids, seed):
    generator = random.Random(seed)
    for _ in range(150):
        pieces = PIECES[: generator.choice([28, 34, 40, len(PIECES)])]
        text = "a\n" + "".join(generator.choices(pieces, k=generator.randrange(80)))
        for grid in grids(text, generator.choice(["a.txt", "a.csv", "a.html"])):
            places = [(cell.row, cell.column) for cell in grid.cells]
            slots = [
                (cell.row + down, cell.column + across)
                for cell in grid.cells
                for down in range(cell.row_span)
                for across in range(cell.column_span)
            ]
            assert places == sorted(places) and places[0][0] == 0 and len(set(slots)) == len(slots), text
            assert all(cell.text and cell.row_span > 0 and cell.column_span > 0 for cell in grid.cells), text
