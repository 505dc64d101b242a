"""How many misprints are flagged: put single slips into the printed cells of raw/, and reconcile.

Each round spoils one cell in every dimension table, in the newest edition alone, so that no second printing gives the
slip away. A slip counts as flagged if every part that reads the cell is set aside or no longer `ok`.

The first table is of gross slips. The second is of load ratings that are 5 to 25 % off, apart for the makers on whose
catalogs the leeways were set and for the others.
"""

import argparse
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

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
SET_ON = ("HIWIN", "IKO")
"""The makers to whose catalogs `trend.STEP_EXPONENTS` and their leeways were fitted."""

Slip = Callable[[str, random.Random], float]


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


def slightly(text: str, rng: random.Random) -> float:
    """5 to 25 % off, with as many decimals as were printed."""
    return round(float(text) * (1 + rng.choice((1, -1)) * rng.uniform(0.05, 0.25)), len(text.partition(".")[2]))


SLIPS: tuple[Slip, ...] = (decimal_point, digits_swapped, one_digit, just_a_quarter)


def newest_editions() -> Frames:
    vocabulary = load_vocabulary()
    records: list[object] = []
    for folder in sorted(path for path in RAW.iterdir() if path.is_dir()):
        path = max(folder.glob("*.txt"))
        content = read_document(path.read_bytes(), path.name)
        records += interpret(content, f"{folder.name}/{path.name}", "", load_profile(folder), vocabulary).records
    staging = to_frames(STAGED, records)
    return staging | {"printed_tolerances": staging["printed_tolerances"].clear()}


@dataclass(frozen=True)
class Outcome:
    maker: str
    cells: int
    """How many cells of its table might have been spoiled instead."""
    flagged: bool
    named: bool
    """Whether a finding is about the very attribute that was spoiled."""
    accused: float
    """Its share of the sound parts that were flagged in its round."""


class Catalogs:
    def __init__(self) -> None:
        self._staging = newest_editions()
        self._profiles = {maker_of(folder.name): load_profile(folder) for folder in RAW.iterdir() if folder.is_dir()}
        self._sound, _ = self._judged(self._staging)
        self._cells = (
            self._staging["observations"]
            .group_by("table_id", "row_index", "column_index", maintain_order=True)
            .agg("subject", pl.col("attribute", "value").first())
        )

    def spoil(self, slip: Slip, attributes: tuple[str, ...], least: float, rng: random.Random) -> Iterator[Outcome]:
        """One round. A slip counts only if it changes the value by the share `least`."""
        printed = self._staging["observations"]
        spoiled: dict[str, float] = {}
        victims: list[tuple[set[str], str, int]] = []
        for table in self._cells.filter(pl.col("attribute").is_in(attributes)).partition_by("table_id"):
            untouched = self._sound.difference(*(parts for parts, _, _ in victims))
            for cell in (rng.choice(table.rows(named=True)) for _ in range(20)):
                value, parts = slip(f"{cell['value']:g}", rng), set(cell["subject"])
                if value and abs(value / cell["value"] - 1) >= least and parts <= untouched:
                    # A comparison table prints a few cells twice; spoiling one of the two would be a conflict.
                    both = printed.filter(pl.col("subject").is_in(parts) & (pl.col("attribute") == cell["attribute"]))
                    spoiled |= dict.fromkeys(both["observation_id"], value)
                    victims.append((parts, cell["attribute"], table.height))
                    break
        values = pl.col("observation_id").replace_strict(spoiled, default=pl.col("value"))
        still, named = self._judged(self._staging | {"observations": printed.with_columns(value=values)})
        accused = len((self._sound - still).difference(*(parts for parts, _, _ in victims))) / len(victims)
        for parts, attribute, cells in victims:
            first = min(parts)
            yield Outcome(first.partition(":")[0], cells, not parts & still, (first, attribute) in named, accused)

    def _judged(self, staging: Frames) -> tuple[set[str], set[tuple[str, str]]]:
        frames = reconcile(staging, disagreements(staging), (), self._profiles)
        return set(frames["parts"].filter(quality="ok")["part_id"]), set(
            frames["findings"]["part_id", "attribute"].rows()
        )


def gross_slips(catalogs: Catalogs, rounds: int, rng: random.Random) -> None:
    found = {
        (slip.__name__, target): [o for _ in range(rounds) for o in catalogs.spoil(slip, attributes, 0.25, rng)]
        for slip in SLIPS
        for target, attributes in TARGETS.items()
    }
    found["all", "all"] = [outcome for outcomes in found.values() for outcome in outcomes]
    print("| Slip | In | Slips | Flagged | Sound parts flagged per slip |\n|---|---|--:|--:|--:|")
    for (name, target), outcomes in found.items():
        share, accused = fmean(o.flagged for o in outcomes), fmean(o.accused for o in outcomes)
        print(f"| {name.replace('_', ' ')} | {target} | {len(outcomes)} | {share:.1%} | {accused:.3f} |")


def small_slips(catalogs: Catalogs, rounds: int, rng: random.Random) -> None:
    found = [o for _ in range(rounds) for o in catalogs.spoil(slightly, TARGETS["ratings"], 0.05, rng)]
    groups = {
        "leeways set on": [o for o in found if o.maker in SET_ON],
        "the others": [o for o in found if o.maker not in SET_ON],
        "all": found,
    }
    print(
        "| Makers | Slips | Flagged, cells alike | Flagged, tables alike | Right rating named |\n|---|--:|--:|--:|--:|"
    )
    for name, outcomes in groups.items():
        flagged = [o.flagged for o in outcomes]
        by_cell, named = fmean(flagged, [o.cells for o in outcomes]), fmean(o.named for o in outcomes if o.flagged)
        print(f"| {name} | {len(outcomes)} | {by_cell:.1%} | {fmean(flagged):.1%} | {named:.1%} |")
    print(f"\nSound parts flagged per slip: {fmean(o.accused for o in found):.3f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rounds", type=int, default=3, help="for each kind of gross slip and of value; 0 for none")
    parser.add_argument("--small-rounds", type=int, default=30, help="of small slips in ratings; 0 for none")
    arguments = parser.parse_args()
    catalogs = Catalogs()
    for measure, rounds in ((gross_slips, arguments.rounds), (small_slips, arguments.small_rounds)):
        if rounds:
            measure(catalogs, rounds, random.Random(arguments.seed))
            print()


if __name__ == "__main__":
    main()
