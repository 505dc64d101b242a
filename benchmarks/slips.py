"""How many misprints are flagged: put single slips into the printed cells of raw/, and reconcile.

Each round spoils one cell in every dimension table, in the newest edition alone, so that no second printing gives the
slip away. A slip counts as flagged if every part that reads the cell is set aside or no longer `ok`.
"""

import argparse
import random
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path

import polars as pl

from rollbook.check.agreement import disagreements
from rollbook.interpret import interpret, maker_of
from rollbook.interpret.vocabulary import load_vocabulary
from rollbook.model.schema import STAGED
from rollbook.model.schema.frames import Frames, to_frames
from rollbook.project.profile import load_profile
from rollbook.read import read_document
from rollbook.reconcile import reconcile

RAW = Path(__file__).parents[1] / "raw"
TARGETS = {
    "ratings": ("c_kn", "c0_kn", "ca_kn", "c0a_kn"),
    "masses": ("mass_kg",),
    "diameters": ("bore_mm", "outside_diameter_mm", "pitch_diameter_mm", "shaft_abutment_mm", "housing_abutment_mm"),
}


def decimal_point(text: str, rng: random.Random) -> float:
    return float(text) * rng.choice((10, 0.1))


def digits_swapped(text: str, rng: random.Random) -> float:
    chars, places = list(text), [place for place, char in enumerate(text) if char.isdigit()]
    if len(places) > 1:
        at = rng.randrange(len(places) - 1)
        chars[places[at]], chars[places[at + 1]] = chars[places[at + 1]], chars[places[at]]
    return float("".join(chars))


def one_digit(text: str, rng: random.Random) -> float:
    place = rng.choice([place for place, char in enumerate(text) if char.isdigit()])
    return float(text[:place] + rng.choice("0123456789") + text[place + 1 :])


def just_a_quarter(text: str, rng: random.Random) -> float:
    """The hardest case: no slip of the pen, but 25 to 30 % off."""
    return float(text) * (1 + rng.choice((1, -1)) * rng.uniform(0.2501, 0.3))


SLIPS: tuple[Callable[[str, random.Random], float], ...] = (decimal_point, digits_swapped, one_digit, just_a_quarter)


def newest_editions() -> Frames:
    vocabulary = load_vocabulary()
    records: list[object] = []
    for folder in sorted(path for path in RAW.iterdir() if path.is_dir()):
        path = max(folder.glob("*.txt"))
        content = read_document(path.read_bytes(), path.name)
        records += interpret(content, f"{folder.name}/{path.name}", "", load_profile(folder), vocabulary).records
    staging = to_frames(STAGED, records)
    return staging | {"printed_tolerances": staging["printed_tolerances"].clear()}


def sound_parts(staging: Frames) -> set[str]:
    profiles = {maker_of(folder.name): load_profile(folder) for folder in RAW.iterdir() if folder.is_dir()}
    parts = reconcile(staging, disagreements(staging), (), profiles)["parts"]
    return set(parts.filter(pl.col("quality") == "ok")["part_id"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rounds", type=int, default=3, help="for each kind of slip and of value")
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    staging = newest_editions()
    sound, printed = sound_parts(staging), staging["observations"]
    cells = printed.group_by("table_id", "row_index", "column_index", maintain_order=True).agg(
        "observation_id", "subject", pl.col("attribute", "value").first()
    )
    counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for slip, (target, attributes), _ in (
        (s, t, n) for s in SLIPS for t in TARGETS.items() for n in range(arguments.rounds)
    ):
        spoiled: dict[str, float] = {}
        victims: list[set[str]] = []
        for table in cells.filter(pl.col("attribute").is_in(attributes)).partition_by("table_id"):
            for cell in (rng.choice(table.rows(named=True)) for _ in range(20)):
                value, parts = slip(f"{cell['value']:g}", rng), set(cell["subject"])
                if value and abs(value / cell["value"] - 1) >= 0.25 and parts <= sound.difference(*victims):
                    # A comparison table prints a few cells twice; spoiling one of the two would be a conflict.
                    twins = printed.filter(pl.col("subject").is_in(parts) & (pl.col("attribute") == cell["attribute"]))
                    spoiled |= dict.fromkeys(twins["observation_id"], value)
                    victims.append(parts)
                    break
        values = pl.col("observation_id").replace_strict(spoiled, default=pl.col("value"))
        still = sound_parts(staging | {"observations": printed.with_columns(value=values)})
        outcome = Counter(
            slips=len(victims),
            flagged=sum(not parts & still for parts in victims),
            accused=len((sound - still).difference(*victims)),
        )
        for key in ((slip.__name__, target), ("all", "all")):
            counts[key] += outcome
    print("| Slip | In | Slips | Flagged | Sound parts flagged per slip |\n|---|---|--:|--:|--:|")
    for (name, target), count in sorted(counts.items(), key=lambda item: item[0][0] == "all"):
        share, accused = count["flagged"] / count["slips"], count["accused"] / count["slips"]
        print(f"| {name.replace('_', ' ')} | {target} | {count['slips']} | {share:.1%} | {accused:.3f} |")


if __name__ == "__main__":
    main()
