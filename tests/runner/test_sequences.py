"""Edits, decisions, drafts, publications and rollbacks in any order. ROLLBOOK_TEST_SEQUENCES sets how many are tried."""

import os
import random

import polars as pl
import pytest

import rollbook
from catalogs import sizes, table, warehouse_of
from refreshes import TOLERANCES
from rollbook.model.schema import PUBLISHED
from rollbook.project.decisions import Decision, change_decisions, load_decisions
from rollbook.warehouse.changes.facts import COMPARED
from rollbook.warehouse.gates import DraftMoved

ROUNDS = 3
DOCUMENT = "acme/2020-01.txt"


def shown(folder):
    """The compared columns of the tables that are exported there."""
    return columns_of({name: pl.read_parquet(folder / f"{name}.parquet") for name in COMPARED})


def columns_of(frames):
    return {name: frames[name].sort(PUBLISHED[name].key).select(columns).rows() for name, columns in COMPARED.items()}


class Model:
    """What a user has done and seen. Each action does the same to the project."""

    def __init__(self, site, chance):
        self.site, self.chance = site, chance
        self.text, self.decisions = table(sizes()) + TOLERANCES, {}
        self.seen = []
        """Of each draft: its id, its inputs, its tables, and the publication that it followed."""
        self.number, self.publications = 1, [shown(site.project.export)]
        """The current one's number, and the tables to go back through, the current ones last."""

    @property
    def inputs(self):
        return {path: path.read_bytes() for path in self.site.project.raw.rglob("*.*")}

    def built(self):
        return columns_of(warehouse_of({DOCUMENT: self.text}, tuple(self.decisions.values())))

    def edit(self):
        rows = sizes()
        self.chance.choice(rows)[5] *= self.chance.choice((1, 1.02, 10))
        self.text = table(rows[self.chance.randrange(2) :]) + TOLERANCES
        self.site.write(DOCUMENT, self.text)

    def decide(self):
        name, *_, rating, _ = self.chance.choice(sizes()[:3])
        value = self.chance.choice((rating + 0.5, "withhold"))
        subject = "ACME:" + name.replace(" ", "")
        decision = Decision(subject=subject, attribute="c0_kn", value=value, printed=(f"{rating:g}",), reason="asked")
        self.decisions[decision.place] = decision
        change_decisions(self.site.project.raw, {decision.place: decision})

    def undo(self):
        if self.decisions:
            del self.decisions[place := self.chance.choice(sorted(self.decisions))]
            change_decisions(self.site.project.raw, {place: None})

    def draft(self):
        summary = self.site.refresh(draft=True)
        self.seen.append((summary.draft_id, self.inputs, shown(summary.export), self.number))

    def publish(self):
        """Any draft that was ever seen, as from a tab that has stayed open."""
        if not self.seen:
            return
        draft_id, inputs, tables, followed = self.chance.choice([self.seen[-1], self.chance.choice(self.seen)])
        try:
            summary = rollbook.publish(self.site.root, draft=draft_id, allow_removals=True)
        except DraftMoved:
            is_waiting = self.site.project.draft.exists() and draft_id == self.seen[-1][0]
            assert not (is_waiting and (inputs, followed) == (self.inputs, self.number))
            return
        assert shown(self.site.project.export) == tables == self.built()
        self.note(summary)

    def sign_off(self):
        self.draft()
        self.publish()

    def note(self, summary):
        if summary.published:
            self.number += 1
            self.publications.append(shown(summary.export))

    def roll_back(self):
        if len(self.publications) == 1:
            with pytest.raises(rollbook.RollbookError, match="no earlier publication"):
                rollbook.rollback(self.site.root)
            return
        rollbook.rollback(self.site.root)
        self.number += 1
        self.publications.pop()

    def check(self):
        assert shown(self.site.project.export) == self.publications[-1]
        assert self.site.rows("SELECT publication FROM meta") == [(self.number,)]
        assert set(load_decisions(self.site.project.raw)) == set(self.decisions.values())


@pytest.mark.parametrize("seed", range(int(os.environ.get("ROLLBOOK_TEST_SEQUENCES", "1"))))
def test_what_is_published_was_seen_is_what_the_inputs_give_and_loses_no_decision(site, seed):
    model = Model(site, chance := random.Random(seed))
    each = [model.edit, model.decide, model.undo, model.draft, model.publish, model.sign_off, model.roll_back]
    for action in chance.sample(each * ROUNDS, len(each) * ROUNDS):
        action()
        model.check()
    assert model.seen
