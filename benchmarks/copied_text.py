"""How much of the five catalogs survives `pdftotext`, in each of its three modes.

The PDFs are those under catalogs/pdf-ruled and catalogs/pdf-open in the folder that ROLLBOOK_TEST_CORPUS names. Main
values are scored against tests/expected/parts.csv, and tolerances against those that the same code reads from raw/.
The exit status is 1 if a mode gives too few values, or if an `ok` part or tolerance is wrong in any mode.
"""

import csv
import os
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from rollbook.calc.calculate import calculate
from rollbook.check.agreement import disagreements
from rollbook.interpret import interpret, maker_of
from rollbook.interpret.vocabulary import load_vocabulary
from rollbook.model.schema import STAGED
from rollbook.model.schema.frames import to_frames
from rollbook.project.profile import load_profile
from rollbook.read import read_document
from rollbook.reconcile import reconcile

ROOT = Path(__file__).parents[1]
MAIN = ("bore_mm", "outside_diameter_mm", "width_mm", "c_kn", "c0_kn", "mass_kg")
LEAST_RIGHT = {"-layout": 0.95, "plain": 0.8}
MODES = {"-layout": ["-layout"], "-raw": ["-raw"], "plain": []}

Tables = dict[str, list[dict[str, Any]]]


def tables_of(files: Iterable[Path], text_of: Callable[[Path], bytes]) -> Tables:
    vocabulary = load_vocabulary()
    records, profiles = [], {}
    for file in sorted(files):
        name = f"{file.parent.name}/{file.stem}.txt"
        profile = profiles[maker_of(name)] = load_profile(ROOT / "raw" / file.parent.name)
        records += interpret(read_document(text_of(file), name), name, name, profile, vocabulary).records
    staging = to_frames(STAGED, records)
    frames = reconcile(staging, disagreements(staging), (), profiles)
    frames |= calculate(staging, frames, profiles)
    return {name: frames[name].rows(named=True) for name in ("parts", "part_tolerances", "findings")}


def converter(options: list[str]) -> Callable[[Path], bytes]:
    return lambda file: subprocess.run(["pdftotext", *options, file, "-"], capture_output=True, check=True).stdout


def score_parts(parts: list[dict[str, Any]]) -> Counter[str]:
    found = {part["part_id"]: part for part in parts}
    with (ROOT / "tests" / "expected" / "parts.csv").open(encoding="utf-8") as file:
        expected = {row.pop("part_id"): row for row in csv.DictReader(file)}
    score = Counter({"silent": sum(found[name]["quality"] == "ok" for name in found.keys() - expected.keys())})
    for name, row in expected.items():
        part = found.get(name, {})
        score["ok"] += part.get("quality") == "ok"
        for column, text in ((column, text) for column, text in row.items() if text):
            right = part.get(column) == (None if text == "none" else float(text))
            score["values"] += column in MAIN and text != "none"
            score["right"] += column in MAIN and text != "none" and right
            score["silent"] += not right and part.get(column) is not None and part["quality"] == "ok"
    return score


def score_tolerances(found: list[dict[str, Any]], reference: list[dict[str, Any]]) -> Counter[str]:
    def limits(rows: list[dict[str, Any]]) -> dict[str, tuple[Any, ...]]:
        return {r["part_tolerance_id"]: (r["lower_um"], r["upper_um"]) for r in rows}

    wanted, unflagged = limits(reference), limits([row for row in found if row["quality"] == "ok"])
    return Counter(
        values=len(wanted),
        right=len(wanted.items() & limits(found).items()),
        silent=sum(wanted.get(key, value) != value for key, value in unflagged.items()),
    )


def main(corpus: Path) -> int:
    missed = False
    reference = tables_of((ROOT / "raw").glob("*/*.txt"), Path.read_bytes)["part_tolerances"]
    print("mode     PDFs       main values  ok parts  wrong on ok  tolerances  wrong unflagged")
    for mode, options in MODES.items():
        for style in ("pdf-ruled", "pdf-open"):
            tables = tables_of((corpus / "catalogs" / style).glob("*/*.pdf"), converter(options))
            parts, limits = score_parts(tables["parts"]), score_tolerances(tables["part_tolerances"], reference)
            print(
                f"{mode:8} {style:10} {parts['right'] / parts['values']:11.1%} {parts['ok']:9} {parts['silent']:12}"
                f" {limits['right'] / limits['values']:11.1%} {limits['silent']:16}"
            )
            missed |= parts["silent"] + limits["silent"] > 0
            missed |= parts["right"] < LEAST_RIGHT.get(mode, 0) * parts["values"]
    return int(missed)


if __name__ == "__main__":
    if folder := os.environ.get("ROLLBOOK_TEST_CORPUS"):
        sys.exit(main(Path(folder)))
    print("skipped, since ROLLBOOK_TEST_CORPUS names no folder")
