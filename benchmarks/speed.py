"""Measure rollbook against its targets: `python benchmarks/speed.py [NAME ...]`.

The names are commands, pdf, other-products, one-changed, scale and long-pdf.
Every figure is of whole processes, and every target but those on memory is a ratio of two figures from one run.
The PDF comparison needs the folder that ROLLBOOK_TEST_CORPUS names. The exit status is 1 if a target is missed.
"""

import argparse
import os
import platform
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import duckdb
from costs import ROLLBOOK, Cost, cost_of
from general import as_pdf, other_products
from generated import PARTS_PER_PAGE, long_pdf, write_catalogs

from rollbook.project.folder import Project, initialize

UNIT = (sys.executable, "-c", "import dagster, pandera.polars, duckdb")
PDFPLUMBER = """
import sys, pdfplumber
with pdfplumber.open(sys.argv[1]) as pdf:
    for page in pdf.pages:
        page.extract_tables()
        page.close()
"""
ROUNDS = 5


@dataclass(frozen=True)
class Result:
    what: str
    figure: float
    unit: str
    target: float
    detail: str
    at_least: bool = False

    @property
    def is_met(self) -> bool:
        return self.figure >= self.target if self.at_least else self.figure <= self.target

    def __str__(self) -> str:
        target = f"{'at least' if self.at_least else 'at most'} {self.target:g}"
        verdict = "met" if self.is_met else "MISSED"
        return f"{self.what:<38}{self.figure:6.2f} {self.unit:<6}{target:<13}{verdict:<8}{self.detail}"


def commands(folder: Path) -> Iterator[Result]:
    projects = [Project(folder / str(number)) for number in range(ROUNDS)]
    targets = {"first refresh": 3.3, "refresh with nothing to do": 0.1, "show": 0.2}
    rounds = []
    # In turns, so that whatever else the machine does falls on all of them alike.
    for project in projects:
        initialize(project)
        rollbook = (*ROLLBOOK, "-C", project.root)
        costs = [cost_of(*UNIT), cost_of(*rollbook, "refresh"), cost_of(*rollbook, "refresh")]
        costs.append(cost_of(*rollbook, "show", _value(project, "SELECT min(part_id) FROM parts")))
        rounds.append(costs)
    medians = [
        (median(c.seconds for c in own), median(c.cpu_seconds for c in own)) for own in zip(*rounds, strict=True)
    ]
    unit, cpu_unit = medians.pop(0)
    for (what, target), (seconds, cpu) in zip(targets.items(), medians, strict=True):
        yield Result(
            what, seconds / unit, "I", target, f"{seconds:.2f} s; I = {unit:.2f} s; {cpu / cpu_unit:.2f} I of CPU"
        )


def pdf(_: Path) -> Iterator[Result]:
    corpus = os.environ.get("ROLLBOOK_TEST_CORPUS")
    if not (files := sorted(Path(corpus, "catalogs").glob("pdf-*/*/*.pdf")) if corpus else []):
        print("pdfplumber comparison skipped: ROLLBOOK_TEST_CORPUS names no folder with PDFs under catalogs/")
        return
    ours = theirs = 0.0
    for file in files:
        ours += cost_of(*ROLLBOOK, "tables", file, "--json").cpu_seconds
        theirs += cost_of(sys.executable, "-c", PDFPLUMBER, file).cpu_seconds
    together = cost_of(*ROLLBOOK, "tables", *files, "--json").cpu_seconds
    detail = f"{theirs:.1f} and {ours:.1f} CPU s for {len(files)} PDFs; {theirs / together:.1f} times in one call"
    yield Result("pdfplumber against tables --json", theirs / ours, "times", 7, detail, at_least=True)


def others(folder: Path) -> Iterator[Result]:
    project = Project(folder)
    (project.raw / "maker").mkdir(parents=True)
    (file := project.raw / "maker" / "general.pdf").write_bytes(as_pdf(other_products(500)))
    ours = cost_of(*ROLLBOOK, "-C", folder, "refresh", "--jobs", 1).cpu_seconds
    if _value(project, "SELECT count(*) FROM parts"):
        sys.exit("Other products were published as parts.")
    theirs = cost_of(sys.executable, "-c", PDFPLUMBER, file).cpu_seconds
    detail = f"{theirs:.1f} and {ours:.1f} CPU s for 500 pages"
    yield Result("pdfplumber against refresh --jobs 1", theirs / ours, "times", 15, detail, at_least=True)


def one_changed(folder: Path) -> Iterator[Result]:
    project = Project(folder)
    full = _first_refresh(project, write_catalogs(project.raw, 200))
    files = sorted(project.raw.glob("*/*.txt"))
    changed = files[len(files) // 2]
    changed.write_bytes(changed.read_bytes().replace(b"\t0.6\t", b"\t0.5\t"))
    again = cost_of(*ROLLBOOK, "-C", folder, "refresh")
    if not _value(project, "SELECT count(*) FROM changes WHERE change = 'changed'"):
        sys.exit("The changed catalog changed nothing, so the figure would mean nothing.")
    detail = f"{again.seconds:.1f} and {full.seconds:.0f} s; {again.cpu_seconds / full.cpu_seconds:.2f} in CPU time"
    yield Result("one of 200 catalogs against all", again.seconds / full.seconds, "times", 0.15, detail)


def scale(folder: Path) -> Iterator[Result]:
    costs = []
    for count in (50, 500):
        project = Project(folder / str(count))
        parts = write_catalogs(project.raw, count)
        costs.append(_first_refresh(project, parts))
    few, many = costs
    detail = f"{many.seconds:.0f} and {few.seconds:.1f} s"
    yield Result("500 catalogs against 50", many.seconds / few.seconds, "times", 11, detail)
    yield Result("memory for 500 catalogs", many.gigabytes, "GB", 1.7, f"{parts:,} parts")


def long(folder: Path) -> Iterator[Result]:
    project, pages = Project(folder), 1000
    (project.raw / "maker").mkdir(parents=True)
    (project.raw / "maker" / "catalog.pdf").write_bytes(long_pdf(pages))
    cost = _first_refresh(project, pages * PARTS_PER_PAGE)
    detail = f"{pages * PARTS_PER_PAGE:,} parts in {cost.seconds:.0f} s"
    yield Result("memory for a PDF of 1,000 pages", cost.gigabytes, "GB", 0.9, detail)


def _first_refresh(project: Project, parts: int) -> Cost:
    cost = cost_of(*ROLLBOOK, "-C", project.root, "refresh", watch_memory=True)
    if (published := _value(project, "SELECT count(*) FROM parts")) != parts:
        sys.exit(f"{published} of {parts} generated parts were published, so the figures would mean nothing.")
    return cost


def _value(project: Project, query: str) -> object:
    with duckdb.connect(project.database, read_only=True) as connection:
        return connection.sql(query).fetchall()[0][0]


def main() -> int:
    benchmarks = {"commands": commands, "pdf": pdf, "other-products": others, "one-changed": one_changed}
    benchmarks |= {"scale": scale, "long-pdf": long}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help="the benchmarks to run; all of them by default")
    names = parser.parse_args().names or list(benchmarks)
    if unknown := set(names) - set(benchmarks):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    os.environ.pop("DAGSTER_HOME", None)
    print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores")
    missed = 0
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            for result in benchmarks[name](Path(folder)):
                print(result, flush=True)
                missed += not result.is_met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
