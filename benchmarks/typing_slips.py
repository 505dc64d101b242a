"""How many slips in a transcription are flagged or listed: type whole catalogs, spoil the typing, and reconcile.

The bundled catalogs are typed from their own reading. With ROLLBOOK_TEST_CORPUS, the makers' real ones are typed from
their keys. Each kind of slip is put into one row in eight, among the parts that are `ok` when typed rightly. It counts
if that part is then not `ok`, or is listed as missing. A row that the reader itself gives is not left out.
"""

import argparse
import csv
import os
import random
import re
import shutil
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from rollbook.check.agreement import disagreements
from rollbook.interpret.coverage.mentions import plain_key
from rollbook.interpret.typed.starting import COLUMNS
from rollbook.model.schema import STAGED
from rollbook.model.schema.frames import Frames, to_frames
from rollbook.project.folder import Project
from rollbook.project.transcriptions import Span
from rollbook.reconcile import reconcile
from rollbook.runner.transcribing import Typing

RAW = Path(__file__).parents[1] / "raw"
ONE_IN = 8
ATTRIBUTES = {heading: attribute for attribute, (heading, *_) in COLUMNS.items()}
Rows = list[list[str]]


def wrong_digit(rows: Rows, row: int, column: int, chance: random.Random) -> str:
    text = rows[row][column]
    at = chance.choice([n for n, char in enumerate(text) if char.isdigit()])
    return text[:at] + chance.choice("0123456789".replace(text[at], "")) + text[at + 1 :]


def swapped_digits(rows: Rows, row: int, column: int, chance: random.Random) -> str:
    text = rows[row][column]
    at = chance.choice([n for n in range(len(text) - 1) if text[n : n + 2].isdigit()] or [len(text)])
    return text[:at] + text[at : at + 2][::-1] + text[at + 2 :]


def from_next_row(rows: Rows, row: int, column: int, chance: random.Random) -> str:
    return rows[row + 1 if row + 1 < len(rows) else row - 1][column] if len(rows) > 2 else ""


SLIPS: dict[str, Callable[[Rows, int, int, random.Random], str] | None] = {
    "a wrong digit": wrong_digit,
    "two digits swapped": swapped_digits,
    "a row left out": None,
    "the next row's figure": from_next_row,
}


def typed_tables(typing: Typing, key: dict[str, dict[str, str]]) -> Iterator[tuple[Span, Rows]]:
    for span in dict.fromkeys(typing.span_at(name.page, name.line) for name in typing.names):
        header, *rows = typing.starting_rows(span, everything=True)
        rows = rows[: rows.index([])] if [] in rows else rows
        for column, (heading, unit) in enumerate((re.findall(r"(.*) \((.*)\)", text)[0] for text in header[1:]), 1):
            for row in rows if key else ():
                value = key.get(plain_key(row[0]), {}).get(ATTRIBUTES[heading], "").replace("none", "")
                row[column] = value and f"{float(value) * (1000 if unit in ('N', 'g') else 1):.10g}"
        yield span, [header, *(row for row in rows if any(row[1:]))]


def published(document: Path, tables: list[tuple[Span, Rows]], typing: Typing) -> Frames:
    shutil.rmtree(typing.folder / "typed", ignore_errors=True)
    (typing.folder / "catalog.toml").unlink(missing_ok=True)
    for span, rows in tables:
        typing.save(span, rows, reason="a benchmark")
    staging = to_frames(STAGED, Typing(Project(document.parents[2]), str(document)).records)
    return reconcile(staging, disagreements(staging), (), {})


def sound(frames: Frames) -> set[str]:
    return {plain_key(part.partition(":")[2]) for part in frames["parts"].filter(quality="ok")["part_id"]}


def measure(source: Path, key: dict[str, dict[str, str]], chance: random.Random) -> Counter[str]:
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        document = Path(folder, "raw", source.parent.name, source.name)
        document.parent.mkdir(parents=True)
        shutil.copyfile(source, document)
        typing = Typing(Project(folder), str(document))
        tables = list(typed_tables(typing, key))
        unread = {plain_key(name.designation) for name in typing.names if name.outcome == "unread"}
        ok = sound(published(document, tables, typing))
        checks = [check for span, rows in tables for check in typing.check(span, rows)]
        counts.update(cells=len(checks), doubted=sum(bool(check.doubt) for check in checks))
        for kind, slip in SLIPS.items():
            spoiled, hit = [(span, [list(row) for row in rows]) for span, rows in tables], set()
            for (_, right), (_, rows) in zip(tables, spoiled, strict=True):
                for row in range(1, len(rows)):
                    name = plain_key(rows[row][0])
                    if name not in ok or chance.randrange(ONE_IN) or not (slip or name in unread):
                        continue
                    column = chance.choice([n for n, text in enumerate(rows[row]) if n and text])
                    if not slip:
                        rows[row] = []
                    elif (text := slip(right, row, column, chance)) and float(text) != float(rows[row][column]):
                        rows[row][column] = text
                    hit |= {name} if rows[row] != right[row] else set()
            frames = published(document, [(span, list(filter(None, rows))) for span, rows in spoiled], typing)
            listed = set(map(plain_key, frames["coverage"].filter(status="missing")["designation"]))
            counts.update({kind: len(hit), f"caught {kind}": len(hit - sound(frames) if slip else hit & listed)})
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    chance = random.Random(parser.parse_args().seed)
    corpus = Path(os.environ.get("ROLLBOOK_TEST_CORPUS", RAW), "outside", "crossed-rollers")
    for title, documents in (("bundled", RAW.glob("*/*.txt")), ("real", corpus.glob("*/raw/*/*"))):
        counts: Counter[str] = Counter()
        for document in sorted(documents):
            keys = document.parents[2] / "expected.csv"
            rows = csv.DictReader(keys.read_text(encoding="utf-8").splitlines() if title == "real" else [])
            counts += measure(document, {plain_key(row["part_id"].partition(":")[2]): row for row in rows}, chance)
        print(f"{title}: of {counts['cells']:,} cells typed rightly, {counts['doubted']} are doubted")
        for kind in (kind for kind in SLIPS if counts[kind]):
            caught = counts[f"caught {kind}"]
            print(f"  {kind:24}{caught:4} of {counts[kind]:4}{caught / counts[kind]:8.1%}")


if __name__ == "__main__":
    main()
