"""Makers' own catalogs, as converters dumped them, with no settings and nothing typed in. The scores are a floor."""

import csv
import math
import re
from collections import Counter

import pytest

from catalogs import warehouse_of


def letters(part_id):
    return re.sub("[^A-Z0-9]", "", part_id.rpartition(":")[2].upper())


def answers(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines())) if path.exists() else []


def verdict(wanted, published):
    if all(published.get(column) is None for column in wanted):
        return "missing"
    if all(math.isclose(float(text), published[column] or 0, rel_tol=1e-5) for column, text in wanted.items()):
        return "right"
    return "silent" if published["quality"] == "ok" else "flagged"


def scored(folder):
    frames = warehouse_of({f"{path.parent.name}/{path.name}": path.read_bytes() for path in folder.glob("raw/*/*")})
    parts = {letters(part["part_id"]): part for part in frames["parts"].rows(named=True)}
    limits = {(letters(r["part_id"]), r["quantity"], r["grade"]): r for r in frames["part_tolerances"].rows(named=True)}
    expected = {letters(row.pop("part_id")): row for row in answers(folder / "expected.csv")}
    values = Counter(
        verdict({column: text}, parts.get(name, {}))
        for name, row in expected.items()
        for column, text in row.items()
        if text not in ("", "none")
    )
    tolerances = Counter(
        verdict(
            {side: row[side] for side in ("lower_um", "upper_um") if row[side]},
            limits.get((letters(row["part_id"]), row["quantity"], row["grade"]), {}),
        )
        for row in answers(folder / "tolerances.csv")
    )
    return values, tolerances, parts.keys() - expected.keys()


@pytest.fixture(scope="module")
def scores(corpus):
    folders = sorted(path.parent for path in (corpus / "outside" / "crossed-rollers").glob("*/expected.csv"))
    assert folders
    return {folder.name: scored(folder) for folder in folders}


def test_most_of_each_catalog_is_read(scores):
    shares = {name: values["right"] / values.total() for name, (values, _, _) in scores.items()}
    assert min(shares.values()) >= 0.8, shares


@pytest.mark.parametrize("kind", [0, 1], ids=["values", "tolerances"])
def test_nine_in_ten_are_right_and_none_is_wrong_without_a_flag(scores, kind):
    counts = sum((score[kind] for score in scores.values()), Counter())
    assert counts["right"] >= 0.9 * counts.total() > 0, counts
    assert counts["flagged"] <= 0.005 * counts.total()
    assert counts["silent"] == 0


def test_no_part_is_invented(scores):
    assert [name for _, _, foreign in scores.values() for name in foreign] == []
