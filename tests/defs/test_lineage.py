"""Each table's declared parents are the ones that it is made from."""

import pytest

from rollbook.calc.calculate import calculate
from rollbook.check.agreement import disagreements
from rollbook.definitions import defs
from rollbook.defs.lineage import PARENTS, parents
from rollbook.model.schema import STAGED
from rollbook.project.folder import Project
from rollbook.project.profile import load_profile
from rollbook.reconcile import reconcile
from rollbook.runner.steps import CALCULATING, RECONCILING, STAGING

LATER = [f"{step.name}/{name}" for step in (RECONCILING, CALCULATING) for name in step.tables]
# Other rows refer to these, so they cannot be taken away by themselves.
NEEDED = ("documents", "source_tables", "observations")


def ancestors(table):
    return {above for parent in parents(table) for above in (parent, *ancestors(parent))}


def test_dagster_shows_the_declared_parents_and_every_later_table_has_some():
    shown = {spec.key.to_user_string(): {dep.asset_key.to_user_string() for dep in spec.deps} for spec in defs.resolve_all_asset_specs()}
    assert {table: shown[table] for table in LATER} == {table: set(own) for table, own in PARENTS.items()}
    assert set().union(*shown.values()) <= shown.keys()
    assert "staging/bolt_torques" not in ancestors("calc/part_limits")


@pytest.fixture(scope="module")
def made_without(published):
    """The later tables of one bundled maker, with one staging table left empty."""
    project = Project(published)
    stored = STAGING.store(project).approved()
    staged = stored.of(stored.batches[0])
    profiles = {folder.name.upper(): load_profile(folder) for folder in project.raw.iterdir() if folder.is_dir()}

    def make(name):
        frames = {key: frame.clear() if key == name else frame for key, frame in staged.items()}
        reconciled = reconcile(frames, disagreements(frames), (), profiles)
        made = reconciled | calculate(frames, reconciled, profiles)
        return {table: made[table.partition("/")[2]] for table in LATER}

    whole = make(None)
    return lambda name: [table for table, frame in make(name).items() if not frame.equals(whole[table])]


@pytest.mark.parametrize("name", [name for name in STAGED if name not in NEEDED])
def test_emptying_a_staging_table_changes_only_its_descendants(made_without, name):
    print(name, changed := made_without(name))
    assert [table for table in changed if f"staging/{name}" not in ancestors(table)] == []
