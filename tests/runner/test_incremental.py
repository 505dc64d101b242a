"""Makers' results are kept between refreshes, and what comes of that is what a full refresh gives."""

import os
import random
import shutil

import pytest

from catalogs import HEADER, sizes, table
from refreshes import TOLERANCES
from rollbook.runner import staging, steps
from rollbook.runner.options import Options
from rollbook.runner.publishing import publish_tables
from rollbook.runner.session import open_session
from rollbook.runner.staging import Readers

MAKERS = ("acme", "bolt", "cog", "dial")
ROUNDS = 4


def refresh(site, **options):
    """The steps of a refresh, also where it would find nothing to do."""
    with open_session(site.project, Options(jobs=1, allow_removals=True, skip_unreadable=True, **options)) as session:
        staged = steps.stage(session, Readers(session).read()).tables
        reconciled = steps.reconcile_tables(session, staged).tables
        publish_tables(session, reconciled, steps.calculate_tables(session, staged, reconciled).tables)


@pytest.fixture
def makers(fresh, monkeypatch):
    monkeypatch.setattr(staging, "MOST_BATCH_BYTES", 1)
    for maker in MAKERS[1:]:
        fresh.write(f"{maker}/2020-01.txt", table(sizes()) + TOLERANCES)
    refresh(fresh)
    return fresh


def documents(site):
    return sorted(site.project.raw.glob("*/*.txt"))


def edit(site, chance):
    rows = sizes()
    chance.choice(rows)[5] *= chance.choice((1.02, 1.3, 10))
    site.write(f"{chance.choice(MAKERS)}/{chance.choice((2020, 2022))}-01.txt", table(rows[chance.randrange(2) :]))


def rename(site, chance):
    target = site.project.raw / chance.choice(MAKERS) / f"{chance.randrange(2010, 2025)}-05.txt"
    chance.choice(documents(site)).replace(target)


def delete(site, chance):
    if len(documents(site)) > 1:
        chance.choice(documents(site)).unlink()


def decide(site, chance):
    site.decide(f"{chance.choice((*MAKERS, 'gone')).upper()}:XR5013", "c0_kn", chance.choice((20.8, 21.0)), 20.8)


def set_profile(site, chance):
    entry = chance.choice(("assumed_dmn = 30000", '[[series]]\nmatch = ["NONE"]\nreason = "matches nothing"'))
    site.write(f"{chance.choice(MAKERS)}/catalog.toml", entry)


def distribute(site, chance):
    rows = [[maker.upper(), *row] for maker in chance.sample((*MAKERS, "other"), 2) for row in sizes()[:3]]
    site.write("dealer/list.txt", table(rows, ["Manufacturer", *HEADER]))


def add_unreadable(site, chance):
    site.write(f"{chance.choice(MAKERS)}/scan.bin", bytes(range(256)) * 4)


@pytest.mark.parametrize("seed", range(int(os.environ.get("ROLLBOOK_TEST_SEQUENCES", "1"))))
def test_an_incremental_refresh_gives_the_tables_and_changes_of_a_full_one(makers, tmp_path, monkeypatch, seed):
    chance = random.Random(seed)
    deeds = chance.sample([edit, edit, rename, delete, decide, set_profile, distribute, add_unreadable], 2 * ROUNDS)
    for number in range(ROUNDS):
        for deed in deeds[number::ROUNDS]:
            deed(makers, chance)
        anew = type(makers)(shutil.copytree(makers.root, tmp_path / str(number), symlinks=True))
        shutil.rmtree(anew.project.state)
        refresh(makers)
        with monkeypatch.context() as patch:
            patch.setattr(staging, "MOST_BATCH_BYTES", 10**9)
            refresh(anew, full=True)
        assert makers.tables() == anew.tables()
        history = "SELECT * EXCLUDE published_at FROM changes"
        assert makers.rows(history) == anew.rows(history)


def test_only_the_maker_that_changed_or_whose_results_are_damaged_is_reconciled_again(makers, monkeypatch):
    seen, reconcile = [], steps.reconcile
    monkeypatch.setattr(steps, "reconcile", lambda *given: seen.extend(given[3]) or reconcile(*given))
    makers.edit("|20.8|", "|20.9|", "cog/2020-01.txt")
    refresh(makers)
    assert seen == ["COG"]
    expected = makers.tables()
    next(steps.RECONCILING.store(makers.project).folder.glob("*/parts.parquet")).write_bytes(b"PAR1")
    refresh(makers)
    assert (len(seen), makers.tables()) == (2, expected)
