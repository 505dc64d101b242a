"""Feed the readers damaged and odd files: python benchmarks/fuzz.py [--runs N] [--seed N] [--keep DIR] [--growth]

A file must be read into well-formed grids or refused with a message. Anything else is a crash, and is printed once for
each place in the code, with the format and the seed that repeat it. `--growth` instead repeats each piece of markup
many times, and lists those whose cost grows faster than their length.
"""

import argparse
import json
import random
import re
import sys
import time
import traceback
import zipfile
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from io import BytesIO
from pathlib import Path

import pikepdf
import xlsxwriter

from rollbook.model.content import Content, Grid
from rollbook.model.errors import RollbookError
from rollbook.read import is_pdf, read_document
from rollbook.read.formats import pdf

ROWS = [["型号", "d", "D", "B", "C (kN)"], *([f"XR {d}13", d, d + 30, 13, d / 4] for d in range(50, 100, 10))]
TEXT_PIECES = [
    "\t", "\n", "\n\n", " ", "   ", ",", ";", "|", '"', "---", "10", "2.5", "-", "XR 20", "1 020", "$", "$$", "_", "^",
    "{", "}", "\\", "\\(", "①", "²", "½", "\f", "\r", "*", "**", "~~", "\u0336", "(cid:3)", "```\n", "~~~\n", "<!--",
    "-->", "![a](b)", "[", "](", "# ", "&#0;", "&", "٣", "\U0010ff21", "sep=;\n", "+--+\n", "\\frac{1}{2}", "<",
]  # fmt: skip
HTML_PIECES = [
    "<table>", "</table>", "<tr>", "</tr>", "<td>", "<td rowspan=0>", "<td rowspan=3>", "<td colspan=99>", "<tbody>",
    "<caption>", "<col style=visibility:collapse>", "<colgroup span=3>", "<sup>", "</sup>", "<sub>1</sub>", "<s>",
    "</s>", "<pre>", "<div>", "</div>", "<div hidden>", "<tr hidden>", "<td hidden>", "<template>", "<svg>", "<math>",
    "<select>", "<font color=white>", "<b class=x>", "<span class=badge>", "</span>", "<a href=#1>", "<h2>", "<br>",
    "<img src=data:;base64,AA>", "<style>", "</style>", ".x{display:none}", "@media{", "td::before{content:'-'}",
    "<i style='font:0/0 a;top:-1e999px;color:rgb(1,2'>", "<link rel=stylesheet>", "<frameset>", "<plaintext>", "<p>",
    "<h1>XR 20</h1>", "<dt>d<dd>1<dt>D<dd>2", "<p>d: 1<p>: 2", "</table><table>",
]  # fmt: skip
PDF_PIECES = [
    b" q ", b" Q ", b" 1 g ", b" 3 Tr ", b" 0 0 0 0 0 0 cm ", b" 0 1 -1 0 800 0 cm ", b" 1 .3 -.3 1 0 0 cm ",
    b" 40 600 300 90 re f ", b" 40 600 90 90 re W n ", b" 40 683 m 400 683 l S ", b" 115 663 m 119 663 l S ",
    b" /F1 0 Tf ", b" /F1 -9 Tf ", b" 99999999 0 0 99999999 0 0 cm ", b" 0 Tz ", b" 20 w ", b" /OC /Off BDC ", b" EMC ",
    b" 119 659 m 135 668 l S ", b" 200 0 0 90 40 600 cm BI /W 1 /H 1 /BPC 8 /CS /G ID a EI ", b" () Tj ", b" W n ",
]  # fmt: skip
LATEX_PIECES = [
    "\\begin{tabular}{c}", "\\end{tabular}", "\\begin{array}{", "&", "\\\\", "\\multicolumn{2}{c}{",
    "\\multirow{3}{*}{a}", "\\multirow{-2}*", "\\hline", "%", "\\caption{", "\\makecell[",
]  # fmt: skip
SAVED = Path(__file__).parents[1] / "tests/read/formats/saved"
NUMBERS = [b"0", b"-1", b"99999999999", b"1.5", b"", b"1e999", b"nan", b"16384", b"1048576", b"56"]
CODE_PAGES = ["utf-8", "utf-8", "utf-8", "utf-16", "gb18030", "big5hkscs", "cp932", "cp949", "cp1252"]
SUPERLINEAR = 8
"""Four times the text may cost up to this many times as much."""


def lines(joint: str, edge: str = "") -> str:
    return "".join(f"{edge}{joint.join(map(str, row))}{edge}\n" for row in ROWS)


def spliced(data: bytes, pieces: list[bytes], dice: random.Random) -> bytes:
    for _ in range(dice.randint(1, 8)):
        at, length = dice.randint(0, len(data)), dice.choice([0, 0, 0, 1, 5, 40])
        data = data[:at] + dice.choice([*pieces, b"", data[at : at + 60] * 2]) + data[at + length :]
    return data


def renumbered(data: bytes, dice: random.Random) -> bytes:
    return re.sub(rb"\d+", lambda m: dice.choice(NUMBERS) if dice.random() < 0.01 else m[0], data)


def text_file(source: str, pieces: list[str]) -> Callable[[random.Random], bytes]:
    def make(dice: random.Random) -> bytes:
        text = spliced(source.encode(), [piece.encode() for piece in pieces], dice).decode(errors="ignore")
        data = text.encode(dice.choice(CODE_PAGES), "ignore")
        return spliced(data, [dice.randbytes(2)], dice) if dice.random() < 0.1 else data

    return make


def workbook(dice: random.Random) -> bytes:
    file, damaged = BytesIO(), BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(ROWS):
            signs = dice.choices(["0", "#", ".", ",", ";", "%", '"', "[Red]", "E+", "@", "\\", "?/?", "-", "g"], k=4)
            sheet.write_row(
                index, 0, row, book.add_format({"num_format": "".join(signs), "font_strikeout": index == 3})
            )
        sheet.merge_range(dice.randint(0, 4), 0, 5, dice.randint(0, 3), "x")
        sheet.set_row(dice.randint(0, 6), None, None, {"hidden": True})
        sheet.set_column(dice.randint(0, 4), 4, None, None, {"hidden": dice.random() < 0.5})
        sheet.insert_textbox("C3", "1")
    with zipfile.ZipFile(file) as source, zipfile.ZipFile(damaged, "w") as copy:
        for member in source.namelist():
            part = source.read(member)
            copy.writestr(member, renumbered(part, dice) if "sheet1" in member or "drawing" in member else part)
    return damaged.getvalue()


def saved(extension: str) -> Callable[[random.Random], bytes]:
    """A file that an office program saved, with damage inside its parts or to its bytes."""

    def make(dice: random.Random) -> bytes:
        data, damaged = bytearray((SAVED / f"rings.{extension}").read_bytes()), BytesIO()
        if extension == "xls" or dice.random() < 0.2:
            for _ in range(dice.randint(1, 8)):
                data[dice.randrange(len(data))] = dice.choice([0, 1, 2, 255, dice.randrange(256)])
            return bytes(data)
        with zipfile.ZipFile(BytesIO(data)) as source, zipfile.ZipFile(damaged, "w") as copy:
            for member in source.namelist():
                part = source.read(member)
                copy.writestr(member, renumbered(part, dice) if re.search("content|document", member) else part)
        return damaged.getvalue()

    return make


def archive(dice: random.Random) -> bytes:
    file = BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as made:
        for extension in dice.sample(["txt", "csv", "json", "xls", "zip"], 2):
            made.writestr(zipfile.ZipInfo(f"{dice.choice(TEXT_PIECES)}.{extension}"), MAKERS[extension](dice))
    return spliced(file.getvalue(), [dice.randbytes(2)], dice) if dice.random() < 0.3 else file.getvalue()


def records(dice: random.Random) -> bytes:
    def value(depth: int) -> object:
        if not depth or dice.random() < 0.3:
            return dice.choice([None, True, 1.5, 20, "XR 20", "", [], {}, *ROWS[1]])
        keys = dice.sample(["value", "name", "unit", "data", "columns", "", "0", "XR 1", "d", "D"], dice.randint(1, 5))
        return dice.choice([list, lambda values: dict(zip(keys, values, strict=True))])(
            [value(depth - 1) for _ in keys]
        )

    def cell() -> dict[str, object]:
        edges = {f"{e}_{w}_offset_idx": dice.randint(-1, 4) for e in ("start", "end") for w in ("row", "col")}
        return {"text": dice.choice(TEXT_PIECES), **edges}

    table = {"data": {"table_cells": [cell() for _ in range(30)]}, "captions": [{"$ref": "#/tables/0"}]}
    docling = {"schema_name": "DoclingDocument", "body": {"children": table["captions"]}, "tables": [table]}
    return renumbered(json.dumps(dice.choice([[value(3)], [value(4)], docling])).encode(), dice)


def document(dice: random.Random) -> bytes:
    cells = [(x, y, cell) for y, row in enumerate(ROWS[1:]) for x, cell in enumerate(row)]
    pieces = [f"BT /F1 9 Tf {50 + 70 * x} {700 - 20 * y} Td ({cell}) Tj ET ".encode() for x, y, cell in cells]
    for _ in range(dice.randint(1, 8)):
        pieces.insert(dice.randint(0, len(pieces)), dice.choice(PDF_PIECES))
    with pikepdf.new() as made:
        page, layer = made.add_blank_page(page_size=(595, 842)), made.make_indirect({"/Type": pikepdf.Name.OCG})
        font = {"/Type": pikepdf.Name.Font, "/Subtype": pikepdf.Name.Type1, "/BaseFont": pikepdf.Name.Helvetica}
        page.Resources = pikepdf.Dictionary(Font={"/F1": font}, Properties={"/Off": layer})
        page.Contents, page.Rotate = made.make_stream(renumbered(b"".join(pieces), dice)), dice.choice([0, 0, 90])
        kind = pikepdf.Name(dice.choice(["/StrikeOut", "/FreeText", "/Ink"]))
        page.Annots = [made.make_indirect({"/Subtype": kind, "/Rect": [dice.randint(0, 800) for _ in range(4)]})]
        made.Root.OCProperties = pikepdf.Dictionary(OCGs=[layer], D={"/OFF": [layer]})
        file = BytesIO()
        made.save(file, compress_streams=False, deterministic_id=True)
    return renumbered(file.getvalue(), dice) if dice.random() < 0.4 else file.getvalue()


PAGE = "<html><table>" + "".join("<tr><td>" + "<td>".join(map(str, row)) + "\n" for row in ROWS) + "</table>"
MAKERS = {
    "txt": text_file(lines("\t") + "\n" + lines(" ") + "\n" + lines("   "), TEXT_PIECES),
    "csv": text_file(lines(","), TEXT_PIECES),
    "md": text_file(lines(" | ", "|").replace("\n", "\n|-|-|-|-|-|\n", 1), TEXT_PIECES + HTML_PIECES),
    "html": text_file(PAGE, TEXT_PIECES + 2 * HTML_PIECES),
    "tex": text_file("\\begin{tabular}{c}" + lines("&").replace("\n", "\\\\\n") + "\\end{tabular}", LATEX_PIECES),
    "xlsx": workbook,
    **{extension: saved(extension) for extension in ("xls", "ods", "docx")},
    "json": records,
    "zip": archive,
    "pdf": document,
}


def read(data: bytes, name: str) -> Content:
    if not is_pdf(data):
        return read_document(data, name)
    content = pdf.read_pdf(data, name)  # Without OCR, which is no parser of ours.
    pdf.read_again(data, name, [1])
    return content


def check(content: Content) -> None:
    for grid in (block for block in content.blocks if isinstance(block, Grid)):
        places = [(cell.row, cell.column) for cell in grid.cells]
        slots = [(c.row + y, c.column + x) for c in grid.cells for y in range(c.row_span) for x in range(c.column_span)]
        assert places and places == sorted(places), "cells out of order"
        assert len(set(slots)) == len(slots), "cells overlap"
        assert all(cell.text and cell.row_span > 0 and cell.column_span > 0 for cell in grid.cells), "an empty cell"


def fuzz(seeds: range, keep: Path | None) -> int:
    outcomes: Counter[str] = Counter()
    places: set[tuple[str, int | None]] = set()
    for seed in seeds:
        for extension, make in MAKERS.items():
            data = make(random.Random(f"{extension} {seed}"))
            try:
                check(read(data, f"a.{extension}"))
                outcomes["read"] += 1
            except RollbookError:
                outcomes["refused"] += 1
            except Exception as error:
                outcomes["crashed"] += 1
                frames = traceback.extract_tb(error.__traceback__)
                frame = next((f for f in reversed(frames) if "rollbook" in f.filename), frames[-1])
                if (frame.filename + extension, frame.lineno) not in places:
                    places.add((frame.filename + extension, frame.lineno))
                    print(f"{extension}, seed {seed}: {error!r} at {Path(frame.filename).name}:{frame.lineno}")
                    if keep:
                        keep.mkdir(parents=True, exist_ok=True)
                        (keep / f"{seed}.{extension}").write_bytes(data)
    print(", ".join(f"{outcomes[outcome]:,} {outcome}" for outcome in ("read", "refused", "crashed")))
    return outcomes["crashed"]


def growth() -> int:
    def cost(text: str, name: str) -> float:
        start = time.process_time()
        with suppress(RollbookError):
            read_document(text.encode(), name)
        return time.process_time() - start

    found = 0
    for piece in (*TEXT_PIECES, *HTML_PIECES, *LATEX_PIECES):
        for name, start, unit in (("a.md", "</a>", f"{piece}1"), ("a.txt", "a", piece), ("a.html", PAGE[:-8], piece)):
            small, large = (cost(f"{start}{unit * count}a", name) for count in (1000, 4000))
            if large > SUPERLINEAR * max(small, 0.01):
                found += 1
                print(f"{name}, {unit!r}: {small:.2f} s, and {large:.2f} s for four times as much")
    print(f"{found} pieces cost more than their length")
    return found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=500, help="files of each format")
    parser.add_argument("--seed", type=int, default=0, help="the first")
    parser.add_argument("--keep", type=Path, help="a folder for the files that crash")
    parser.add_argument("--growth", action="store_true")
    options = parser.parse_args()
    sys.exit(bool(growth() if options.growth else fuzz(range(options.seed, options.seed + options.runs), options.keep)))
