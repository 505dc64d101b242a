"""Each table's declared parents are the ones that it is made from."""

from collections import defaultdict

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
NEEDED = {"documents", "source_tables", "observations", "printed_parts"}


def ancestors(table):
    return {above for parent in parents(table) for above in (parent, *ancestors(parent))}


def test_dagster_shows_the_declared_parents_and_every_later_table_has_some():
    shown = {
        spec.key.to_user_string(): {dep.asset_key.to_user_string() for dep in spec.deps}
        for spec in defs.resolve_all_asset_specs()
    }
    assert {table: shown[table] for table in LATER} == {table: set(own) for table, own in PARENTS.items()}
    assert set().union(*shown.values()) <= shown.keys()
    assert "staging/bolt_torques" not in ancestors("calc/part_limits")


def test_emptying_staging_tables_changes_only_their_descendants(published):
    def made_without(names):
        frames = {name: frame.clear() if name in names else frame for name, frame in staged.items()}
        reconciled = reconcile(frames, disagreements(frames), (), profiles)
        made = reconciled | calculate(frames, reconciled, profiles)
        return {table: made[table.partition("/")[2]] for table in LATER}

    project = Project(published)
    stored = STAGING.store(project).approved()
    staged = stored.of(stored.batches[0])
    profiles = {folder.name.upper(): load_profile(folder) for folder in project.raw.iterdir() if folder.is_dir()}
    by_descendants = defaultdict(list)
    for name in STAGED.keys() - NEEDED:
        by_descendants[frozenset(table for table in LATER if f"staging/{name}" in ancestors(table))].append(name)
    whole = made_without(())
    for descendants, names in by_descendants.items():
        changed = {table for table, frame in made_without(names).items() if not frame.equals(whole[table])}
        assert changed <= descendants, names
