"""Seeded dimension tables in the ways that converters dump them: how many values come back right, flagged or wrong.

    python benchmarks/dumped_tables.py [TABLES [SEED]]

The figures are those of tests/expected/parts.csv under invented names. Column order, symbols, units, decimal mark,
merged cells and the order of the header's words are drawn at random.
"""

import csv
import random
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from rollbook.interpret import interpret
from rollbook.interpret.vocabulary import Vocabulary, load_vocabulary
from rollbook.model.schema.sources import Observation
from rollbook.project.profile import Profile
from rollbook.read import read_document

MAIN = ("bore_mm", "outside_diameter_mm", "width_mm", "c_kn", "c0_kn", "mass_kg")
Part = dict[str, float]


@dataclass
class Column:
    group: str
    words: str
    symbol: str
    unit: str
    cells: list[str]
    merges: bool = False


def real_series() -> list[list[Part]]:
    series = defaultdict(list)
    with (Path(__file__).parents[1] / "tests" / "expected" / "parts.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            name = row.pop("part_id")
            if all(row[key] not in ("", "none") for key in MAIN) and not name.endswith(("UU", "G", "V")):
                series[re.sub(r"\d+", "#", name)].append({k: float(v) for k, v in row.items() if v not in ("", "none")})
    found = [sorted(parts, key=lambda p: (p["bore_mm"], p["outside_diameter_mm"])) for parts in series.values()]
    return [parts for parts in found if len(parts) >= 6]


def draw_table(rng: random.Random, parts: list[Part]) -> tuple[list[Column], dict[str, Part]]:
    comma, spelled = rng.random() < 0.3, rng.random() < 0.7 and all(p["width_mm"].is_integer() for p in parts)
    force, factor = rng.choice([("kN", 1), ("kN", 1), ("N", 1000)])
    spaces = rng.random() < 0.6

    def cells(value: Callable[[Part], float], grouped: bool = False) -> list[str]:
        texts = [f"{value(p):_.0f}".replace("_", " ") if grouped else f"{value(p):.10g}" for p in parts]
        return [text.replace(".", ",") if comma else text for text in texts]

    def own(key: str, times: float = 1) -> list[str]:
        return cells(lambda part: part[key] * times, spaces and times > 1)

    def mean(part: Part) -> float:
        return (part["bore_mm"] + part["outside_diameter_mm"]) / 2

    sizes = [f"{p['bore_mm']:.0f}{p['width_mm']:02.0f}" if spelled else f"{mean(p):.0f}" for p in parts]
    names = [f"QZ{rng.choice([' ', ' ', '']) if not n else '~'}{size}" for n, size in enumerate(sizes)]
    names = [name.replace("~", " " if " " in names[0] else "") for name in names]
    heading = rng.choice(["Model No.", "Designation", "Identification number", "Bearing number"])
    main = rng.choice(["Main dimensions", "Boundary dimensions", "Dimensions"])
    worded = rng.random() < 0.5
    dimensions = [
        Column(main, "Inner diameter" * worded, "d", "mm", own("bore_mm"), merges=spelled),
        Column(main, "Outer diameter" * worded, "D", "mm", own("outside_diameter_mm")),
        *[Column(main, "Roller pitch circle diameter" * worded, "dp", "mm", cells(mean))] * (rng.random() < 0.4),
        Column(main, "Width" * worded, rng.choice("BBTH"), "mm", own("width_mm")),
        *[Column(main, "Greasing hole" * worded, "a", "mm", cells(lambda p: p["width_mm"] // 8 + 1), merges=True)]
        * (rng.random() < 0.4),
        *[Column(main, "", "r min", "mm", cells(lambda p: (p["width_mm"] // 10 + 1) / 2))] * (rng.random() < 0.7),
    ]
    shoulders = [
        Column(
            "Mounting dimensions", "", symbol, "mm", cells(lambda p, s=side: round(mean(p) + s * p["width_mm"] / 4, 1))
        )  # type: ignore[misc]
        for symbol, side in zip(rng.choice([("da", "Da"), ("ds", "Dh")]), (-1, 1), strict=True)
    ]
    rating = rng.choice(["Basic load rating", "Load ratings"])
    symbols = rng.choice([("C", "C0"), ("Cr", "C0r"), ("Cr", "Cor"), ("C", "C 0")])
    loads = [
        Column(rating, word * worded, symbol, force, own(key, factor))
        for word, symbol, key in zip(("dynamic", "static"), symbols, ("c_kn", "c0_kn"), strict=True)
    ]
    speed = [Column("Limiting speed", "", "n", "rpm", cells(lambda part: round(60000 / mean(part), -1)))]
    mass = [Column(rng.choice(["Mass", "Weight"]), "", "", "kg", own("mass_kg"))]
    named = [Column(heading, "", "", "", names)]
    shaft = [Column("Shaft diameter", "", "", "mm", own("bore_mm"), merges=True)] * (spelled and rng.random() < 0.5)
    shoulders, speed = shoulders * (rng.random() < 0.7), speed * (rng.random() < 0.3)
    groups = rng.choice(
        [
            (shaft, named, dimensions, shoulders, loads, speed, mass),
            (shaft, named, mass, dimensions, shoulders, loads, speed),
            (named, dimensions, loads, speed, shoulders, mass),
            (dimensions, named, loads, shoulders, mass),
            (dimensions, loads, speed, named, shoulders, mass),
            (dimensions, loads, mass, named),
        ]
    )
    wanted = {name.replace(" ", ""): part for name, part in zip(names, parts, strict=True)}
    return [column for group in groups for column in group], wanted


def tiers(columns: list[Column]) -> list[list[str]]:
    found = [[group for group, _ in groupby(column.group for column in columns)]]
    found += [[getattr(c, tier) for c in columns if getattr(c, tier)] for tier in ("words", "symbol", "unit")]
    return [tier for tier in found if tier]


def header_cells(rng: random.Random, columns: list[Column]) -> list[str]:
    """Tier by tier, group by group, or the groups in any order."""
    if rng.random() < 0.4:
        return [cell for tier in tiers(columns) for cell in tier]
    groups = [list(group) for _, group in groupby(columns, key=lambda column: column.group)]
    if rng.random() < 0.3:
        rng.shuffle(groups)
    return [
        t for group in groups for t in (group[0].group, *(t for c in group for t in (c.words, c.symbol, c.unit))) if t
    ]


def printed_rows(columns: list[Column]) -> Iterator[list[tuple[str, bool]]]:
    """The cells that begin in each row, and whether each reaches into the next."""
    for row in range(len(columns[0].cells)):
        yield [
            (c.cells[row], c.merges and c.cells[row + 1 : row + 2] == [c.cells[row]])
            for c in columns
            if not (c.merges and row and c.cells[row - 1] == c.cells[row])
        ]


def ragged(rng: random.Random, columns: list[Column]) -> list[str]:
    gap = rng.choice([" ", " \t"])
    lines = [gap.join(tier) for tier in tiers(columns)]
    for row in printed_rows(columns):
        lines += [gap.join(text for text, _ in cells) for _, cells in groupby(row, key=lambda cell: cell[1])]
    return lines


def by_row(rng: random.Random, columns: list[Column]) -> list[str]:
    header, body = header_cells(rng, columns), [text for row in printed_rows(columns) for text, _ in row]
    return [*header, *body] if rng.random() < 0.7 else [*body, *header]


def names_apart(rng: random.Random, columns: list[Column]) -> list[str]:
    named = next(column for column in columns if column.cells[0].startswith("QZ"))
    body = [text for row in printed_rows([c for c in columns if c is not named]) for text, _ in row]
    parts = [body, named.cells, header_cells(rng, columns)]
    rng.shuffle(parts)
    return [line for part in parts for line in part]


def by_column(rng: random.Random, columns: list[Column]) -> list[str]:
    def down(own: list[Column]) -> list[str]:
        return [text for c in own for text in ([text for text, _ in groupby(c.cells)] if c.merges else c.cells)]

    cut = rng.choice([0, *(n for n in range(1, len(columns)) if columns[n].group != columns[n - 1].group)])
    return [line for own in (columns[:cut], columns[cut:]) if own for line in (*header_cells(rng, own), *down(own))]


FORMS = (ragged, by_row, names_apart, by_column)


def outcomes(text: str, wanted: dict[str, Part], vocabulary: Vocabulary) -> Counter[str]:
    """Wrong is a value that differs and has no doubt, before any plausibility rule has seen it."""
    records = interpret(read_document(text.encode(), "a/a.md"), "a/a.md", "", Profile(), vocabulary).records
    found = {(r.subject.partition(":")[2], r.attribute): r for r in records if isinstance(r, Observation)}
    score: Counter[str] = Counter()
    for name, part in wanted.items():
        for key in MAIN:
            cell = found.get((name, key))
            if not cell or cell.value is None or cell.doubt:
                score["flagged" if cell else "unread"] += 1
            else:
                score["right" if abs(cell.value - part[key]) < 1e-6 else "wrong"] += 1
    return score


def documents(count: int, seed: int) -> Iterator[tuple[str, str, dict[str, Part]]]:
    series = real_series()
    for number in range(count):
        rng = random.Random(f"{seed} {number}")
        parts = rng.choice(series)
        length = rng.randint(4, 16)
        start = rng.randrange(max(len(parts) - length, 1))
        columns, wanted = draw_table(rng, parts[start : start + length])
        form = FORMS[number % len(FORMS)]
        if len(wanted) == len(columns[0].cells):
            lines = ["Crossed roller bearings", "Series QZ", *form(rng, columns), "", "---", ""]
            yield form.__name__, "\n".join(lines), wanted


def main(count: int = 400, seed: int = 1) -> None:
    vocabulary = load_vocabulary()
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for form, text, wanted in documents(count, seed):
        totals[form] += outcomes(text, wanted, vocabulary)
    for form, score in totals.items():
        shares = (f"{score[kind] / score.total():6.1%} {kind}" for kind in ("right", "flagged", "unread", "wrong"))
        print(f"{form:12} {score.total():5} values", *shares)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
