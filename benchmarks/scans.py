"""Measure OCR against its targets: `python benchmarks/scans.py [corpus] [variants] [time]`.

`corpus` and `time` need the scans in the folder that ROLLBOOK_TEST_CORPUS names. `variants` makes its own.
The exit status is 1 if a target is missed.
"""

import argparse
import csv
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import polars as pl

import rollbook
from rollbook.project.folder import Project
from rollbook.read.formats import scan

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from catalogs import MAIN, warehouse_of  # noqa: E402
from scan_maker import VARIANTS, model_folder, scan_of, series_rows  # noqa: E402

Result = tuple[str, bool]


def tables_of(root: Path, documents: list[Path]) -> dict[str, list[dict]]:
    """Refresh a project of these documents, each with its maker's catalog.toml."""
    project = Project(root)
    for document in documents:
        folder = project.raw / document.parent.name
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(document, folder / document.name)
        shutil.copyfile(ROOT / "raw" / folder.name / "catalog.toml", folder / "catalog.toml")
    rollbook.refresh(root, jobs=1, allow_removals=True)
    export = project.database.parent / "export"
    return {name: pl.read_parquet(export / f"{name}.parquet").rows(named=True) for name in ("parts", "tolerances")}


def corpus(scans: list[Path], folder: Path) -> Iterator[Result]:
    """The values are those of tests/expected/. The tolerances are those that the same catalogs give as text."""
    found = tables_of(folder / "scans", scans)
    texts = tables_of(folder / "texts", [ROOT / "raw" / path.parent.name / f"{path.stem}.txt" for path in scans])
    with (ROOT / "tests" / "expected" / "parts.csv").open(encoding="utf-8") as file:
        answers = {row["part_id"]: row for row in csv.DictReader(file)}
    printed = {part["part_id"] for part in texts["parts"]}
    wanted = {
        (part, name): None if text == "none" else float(text)
        for part in printed
        for name in MAIN
        if (text := answers[part][name])
    }
    yield from parts_results(found["parts"], wanted, 0.99, 0.85)
    limits = {row["tolerance_id"]: (row["lower_um"], row["upper_um"]) for row in texts["tolerances"]}
    is_right = [limits.get(row["tolerance_id"]) == (row["lower_um"], row["upper_um"]) for row in found["tolerances"]]
    silent = sum(row["quality"] == "ok" for row, right in zip(found["tolerances"], is_right, strict=True) if not right)
    yield f"{sum(is_right)} of {len(limits)} tolerances right", sum(is_right) >= 0.9 * len(limits)
    yield f"{silent} tolerances wrong and unflagged", not silent


def parts_results(parts: list[dict], wanted: dict, least_right: float, least_ok: float) -> Iterator[Result]:
    by_id, printed = {part["part_id"]: part for part in parts}, {part for part, _ in wanted}
    wrong = [part for (part, name), value in wanted.items() if part not in by_id or by_id[part][name] != value]
    ok = {part["part_id"] for part in parts if part["quality"] == "ok"}
    # A value that is missing from an ok part counts as wrong, and so does a part that nothing prints.
    silent = ok & set(wrong) | ok - printed
    yield f"{len(wanted) - len(wrong)} of {len(wanted)} values right", len(wrong) <= (1 - least_right) * len(wanted)
    yield f"{len(ok & printed)} of {len(printed)} parts ok", len(ok & printed) >= least_ok * len(printed)
    yield f"{len(silent)} ok parts wrong {' '.join(sorted(silent))}".strip(), not silent


def variants() -> Iterator[Result]:
    """Here a flag is never a fault, so the only target is that no ok part is wrong."""
    for seed, (name, style) in enumerate(VARIANTS.items()):
        rows = series_rows(12, seed)
        wanted = {
            ("ACME:" + row[0].replace(" ", ""), attribute): float(text)
            for row in rows
            for attribute, text in zip(MAIN, row[1:], strict=True)
        }
        parts = warehouse_of({"acme/scan.png": scan_of(rows, style)})["parts"].rows(named=True)
        results = list(parts_results(parts, wanted, 0, 0))
        yield f"{name}: {', '.join(text for text, _ in results)}", all(met for _, met in results)


def times(scans: list[Path]) -> Iterator[Result]:
    """The bare engine is rapidocr: the same recogniser behind its detector, once, on one thread, at 200 dpi."""
    import numpy as np
    import pypdfium2
    from rapidocr import RapidOCR

    threads = {f"EngineConfig.onnxruntime.{kind}_op_num_threads": 1 for kind in ("intra", "inter")}
    engine = RapidOCR(params={**threads, "Global.log_level": "error", "Global.max_side_len": 4000})
    for path in scans:
        data, document = path.read_bytes(), pypdfium2.PdfDocument(path)
        index = 3 * len(document) // 4
        picture = np.array(document[index].render(scale=200 / 72).to_pil().convert("RGB"))
        start = time.process_time()
        engine(picture)
        bare = time.process_time() - start
        scan.recognise_page(data, path.name, index)
        ours = time.process_time() - start - bare
        yield (
            f"{path.name} page {index + 1}: {ours:.1f} s, {ours / bare:.2f} of the bare {bare:.1f} s",
            ours <= 2 * bare,
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["corpus", "variants", "time"])
    parser.add_argument("--keep", type=Path, help="a folder for the projects, so that a second run repeats no OCR")
    arguments = parser.parse_args()
    os.environ.setdefault("ROLLBOOK_OCR_MODELS", str(model_folder()))
    shared = os.environ.get("ROLLBOOK_TEST_CORPUS")
    scans = sorted(Path(shared).glob("catalogs/scans/*/*.pdf")) if shared else []
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        measures = {
            "corpus": corpus(scans, arguments.keep or Path(folder)),
            "variants": variants(),
            "time": times(scans),
        }
        for part in arguments.parts:
            if part != "variants" and not scans:
                print(f"{part}: skipped, since ROLLBOOK_TEST_CORPUS names no folder with scans")
                continue
            for text, met in measures[part]:
                print(f"{part}: {text}{'' if met else '  MISSED'}", flush=True)
                missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
