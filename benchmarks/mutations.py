"""Damage the tables of raw/ in each format, and count what comes of it: right, flagged or silent.

    python benchmarks/mutations.py [--count N] [--seed N] [--jobs N] [--verbose]

Each mutation takes one table with the lines above it, and its other half if a fold has parted it. That is read by
itself, so no second edition gives the damage away, and the parts and tolerances are compared with those of the
undamaged table in the same format. It is silent if an `ok` part or tolerance has a wrong value, or if something that
is still printed is missing and no new warning says so. Where the header has lost the name of a series or a grade, and
only their tolerances are missing, a sound table is left: those are counted apart, as unnamed.
The exit status is 1 if too many are silent.
"""

import argparse
import random
import re
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from multiprocessing import get_context
from pathlib import Path

from damage import DAMAGES, FORMATS, Block, Rows, break_page, header_height

from rollbook.check.agreement import disagreements
from rollbook.interpret import interpret, maker_of
from rollbook.interpret.vocabulary import load_vocabulary
from rollbook.model.errors import UnreadableFile
from rollbook.model.schema import STAGED
from rollbook.model.schema.frames import to_frames
from rollbook.project.profile import load_profile
from rollbook.read import read_document
from rollbook.read.markup import clean
from rollbook.reconcile import reconcile

RAW = Path(__file__).parents[1] / "raw"
VOCABULARY = load_vocabulary()
MOST_SILENT = 0.005
IN_HEADER = 0.25
"""The share of mutations that fall on a header."""
VERDICTS = ("right", "flagged", "unnamed", "silent")
"""From the best to the worst."""
CODE = re.compile(r"(?<![A-Za-z\d])[A-Z][A-Z\d]+(?![A-Za-z\d])")
"""A series, a grade or a class."""


@dataclass(frozen=True)
class Excerpt:
    file: Path
    first: int
    last: int
    table: int
    """All three count the file's tables from 0."""


@dataclass(frozen=True)
class Fact:
    value: float
    is_ok: bool
    printed: str


@dataclass(frozen=True)
class Result:
    facts: dict[tuple[str, str], Fact]
    warnings: Counter[str]


@dataclass(frozen=True)
class Outcome:
    verdict: str
    form: str
    damage: str
    detail: str


@cache
def sections_of(file: Path) -> list[tuple[list[str], Rows]]:
    """Each table with the lines since the one before."""
    sections, above = [], []
    for has_tabs, lines in groupby(file.read_text(encoding="utf-8").split("\n"), lambda line: "\t" in line):
        if has_tabs:
            sections.append((above, [[text.strip() for text in line.split("\t")] for line in lines if line.strip()]))
        else:
            above = [line.strip() for line in lines if line.strip()]
    return sections


def blocks_of(excerpt: Excerpt, instead: list[Block] | None = None) -> list[Block]:
    blocks: list[Block] = []
    for index in range(excerpt.first, excerpt.last + 1):
        above, rows = sections_of(excerpt.file)[index]
        blocks += [*above, *(instead if instead and index == excerpt.table else [rows])]
    return blocks


def result_of(file: Path, blocks: list[Block], form: str) -> Result:
    name, profile = f"{file.parent.name}/catalog.{form}", load_profile(file.parent)
    content = read_document(FORMATS[form](blocks), name)
    staging = to_frames(STAGED, interpret(content, name, name, profile, VOCABULARY).records)
    frames = reconcile(staging, disagreements(staging), (), {maker_of(name): profile})
    printed = dict(frames["observations"].select("observation_id", "raw_text").rows())
    quality = dict(frames["parts"].select("part_id", "quality").rows())
    facts = {
        (part, attribute): Fact(value, quality[part] == "ok", printed[cell])
        for part, attribute, value, cell in frames["part_values"][
            "part_id", "attribute", "value", "observation_id"
        ].rows()
        if attribute in frames["parts"].columns
    }
    for row in frames["tolerances"].rows(named=True):
        for bound in ("lower", "upper"):
            if (value := row[f"{bound}_um"]) is not None:
                cell = printed.get(row[f"{bound}_observation_id"], "")
                facts[row["tolerance_id"], bound] = Fact(value, row["quality"] == "ok", cell)
    findings = frames["findings"].select("check_name", "severity", "folded_into").rows()
    warnings = [
        name for name, severity, folded in findings if (severity != "info" or folded) and name != "profile_unused"
    ]
    return Result(facts, Counter(warnings + ["conflict"] * frames["conflicts"].filter(status="open").height))


@cache
def undamaged(excerpt: Excerpt, form: str) -> Result:
    return result_of(excerpt.file, blocks_of(excerpt), form)


def with_other_half(file: Path, table: int) -> Excerpt | None:
    """None for a table that gives no part and no tolerance."""

    def gives(first: int, last: int) -> bool:
        exists = first >= 0 and last < len(sections_of(file))
        return exists and bool(undamaged(Excerpt(file, first, last, first), "txt").facts)

    if gives(table, table):
        return Excerpt(file, table, table, table)
    halves = (other for other in (table + 1, table - 1) if not gives(other, other))
    pairs = (sorted((table, other)) for other in halves)
    return next((Excerpt(file, first, last, table) for first, last in pairs if gives(first, last)), None)


def differences(before: Result, after: Result, gone: list[str], unheaded: list[str]) -> Iterator[tuple[str, str]]:
    """Each with its verdict. `gone` and `unheaded` are the texts that the body and the header have lost."""
    is_told = bool(after.warnings - before.warnings)
    for key, fact in after.facts.items():
        if key not in before.facts or before.facts[key].value != fact.value:
            was = before.facts[key].value if key in before.facts else None
            yield "silent" if fact.is_ok else "flagged", f"{' '.join(key)} is {fact.value}, not {was}"
    texts = {clean(text) for text in gone}
    names = ["".join(text.split()) for text in texts if not text[:1].isdigit() and any(map(str.isdigit, text))]
    codes = set(CODE.findall(" ".join(map(clean, unheaded))))
    for key in sorted(before.facts.keys() - after.facts.keys()):
        if clean(before.facts[key].printed) not in texts and not any(name in key[0] for name in names):
            is_unnamed = key[1] in ("lower", "upper") and codes & set(CODE.findall(key[0].partition(":")[2]))
            yield "flagged" if is_told else "unnamed" if is_unnamed else "silent", f"{' '.join(key)} is missing"


def mutate(seed: str) -> Outcome:
    chance = random.Random(seed)
    tables = [(file, n) for file in sorted(RAW.glob("*/*.txt")) for n in range(len(sections_of(file)))]
    form, damage = chance.choice(list(FORMATS)), chance.choice(DAMAGES)
    in_header = damage is not break_page and chance.random() < IN_HEADER
    while True:
        file, table = chance.choice(tables)
        rows = sections_of(file)[table][1]
        height = header_height(rows)
        if not 0 < height < len(rows) or not (excerpt := with_other_half(file, table)):
            continue
        at = chance.randrange(height) if in_header else chance.randrange(height, len(rows))
        damaged = damage(deepcopy(rows), at, chance)
        if damaged.blocks != [rows] and (before := undamaged(excerpt, form)).facts:
            break
    kind = f"{damage.__name__.replace('_', ' ')} in the {'header' if in_header else 'body'}"
    place = f"{seed}: {file.parent.name}/{file.name} table {table} row {at}"
    try:
        after = result_of(file, blocks_of(excerpt, damaged.blocks), form)
    except UnreadableFile as error:
        return Outcome("flagged", form, kind, f"{place}: {error}")
    lost = ([], damaged.gone) if in_header else (damaged.gone, [])
    found = sorted(differences(before, after, *lost), key=lambda found: -VERDICTS.index(found[0]))
    verdict = found[0][0] if found else "right"
    return Outcome(verdict, form, kind, f"{place}: {len(found)} differ; {found[0][1]}" if found else place)


def print_counts(title: str, outcomes: list[tuple[str, str]]) -> None:
    counts = Counter(outcomes)
    print(f"\n| {title} | {' | '.join(map(str.title, VERDICTS))} |\n|---|{'--:|' * len(VERDICTS)}")
    for name in sorted({name for name, _ in outcomes}):
        print(f"| {name} | {' | '.join(str(counts[name, verdict]) for verdict in VERDICTS)} |")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--verbose", action="store_true", help="list the silent ones")
    options = parser.parse_args()
    with ProcessPoolExecutor(options.jobs, get_context("spawn")) as pool:
        outcomes = list(pool.map(mutate, (f"{options.seed}-{n}" for n in range(options.count)), chunksize=20))
    print_counts("Format", [(outcome.form, outcome.verdict) for outcome in outcomes])
    print_counts("Damage", [(outcome.damage, outcome.verdict) for outcome in outcomes])
    silent = [outcome for outcome in outcomes if outcome.verdict == "silent"]
    for outcome in silent if options.verbose else ():
        print(outcome.form, outcome.damage, outcome.detail, sep=", ")
    unnamed = sum(outcome.verdict == "unnamed" for outcome in outcomes)
    print(f"\n{len(silent)} of {len(outcomes)} are silent: {len(silent) / len(outcomes):.2%}. {unnamed} are unnamed.")
    return int(len(silent) >= MOST_SILENT * len(outcomes))


if __name__ == "__main__":
    sys.exit(main())
