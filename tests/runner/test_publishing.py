"""Drafts, kept publications, rollbacks and baselines, and the cause of each change."""

import shutil
import stat

import polars as pl
import pytest

import rollbook
from catalogs import sizes, table
from rollbook.model.errors import RollbookError
from rollbook.runner import inputs, publishing
from rollbook.runner.options import Options
from rollbook.runner.session import open_session
from rollbook.warehouse.publications import Files, Publication

PARTS = "SELECT count(*) AS n FROM parts"


def uprated(factors):
    """The six parts with C and C0 multiplied, each by its own factor."""
    return table(
        [*row[:4], round(row[4] * f, 1), round(row[5] * f, 1), row[6]] for row, f in zip(sizes(), factors, strict=True)
    )


def causes(site):
    query = "SELECT DISTINCT split_part(subject, ':', 1), cause, document_id FROM changes SEMI JOIN meta USING (published_at)"
    return sorted(site.rows(query))


def test_a_draft_is_seen_only_by_who_asks_for_it_until_it_is_published(site, cli, as_json):
    assert "there is no draft" in cli(site.root, "--at", "draft", "show", "XR5013").stderr
    before = site.outputs()
    site.add_maker()
    printed = cli(site.root, "refresh", "--draft").stdout
    assert "Because of document raw/bolt/catalog.txt: 6 added" in printed
    assert before.items() <= site.outputs().items()
    assert [as_json(site.root, *at, "sql", PARTS) for at in ((), ("--at", "draft"))] == [[{"n": 6}], [{"n": 12}]]
    drafted = site.outputs()
    assert (site.refresh(draft=True).changes, site.outputs()) == (6, drafted)

    assert cli(site.root, "publish").stdout.startswith("Published 12 parts")
    assert (site.rows(PARTS), site.rows("SELECT publication FROM meta")) == ([(12,)], [(2,)])
    assert not site.project.draft.exists()
    assert not site.refresh().published
    assert not rollbook.publish(site.root).published
    with rollbook.Warehouse(site.root, at=1) as first, rollbook.Warehouse(first_file(site)) as file:
        assert first.table("parts").height == file.table("parts").height == 6


def first_file(site):
    return rollbook.publications(site.root)[0].database


def test_publish_has_the_gates_and_refuses_a_draft_that_is_out_of_date(site, cli):
    site.write("acme/2020-01.txt", table(sizes()[:5]).replace("|20.8|", "|208|"))
    assert "takes --allow-removals" in cli(site.root, "refresh", "--draft").stdout
    with pytest.raises(RollbookError, match=r"1 part \(ACME 1\)"):
        rollbook.publish(site.root)
    with pytest.raises(RollbookError, match="--strict stops"):
        rollbook.publish(site.root, allow_removals=True, strict=True)
    site.write("decisions.toml", "# a comment")
    with pytest.raises(RollbookError, match="has changed since this draft"):
        rollbook.publish(site.root, allow_removals=True)
    (site.project.raw / "decisions.toml").unlink()
    assert rollbook.publish(site.root, allow_removals=True).parts == 5


def test_a_new_part_can_be_decided_on_the_draft_when_strict_stops(site, cli):
    site.write("bolt/catalog.txt", table(sizes("XB")).replace("|20.8|", "|208|"))
    assert cli(site.root, "refresh", "--draft", "--strict").exit_code == 1
    assert cli(site.root, "--at", "draft", "decide", "XB5013", "c0_kn", "20.8", "--reason", "asked").exit_code == 0
    assert site.refresh(strict=True).parts == 12


def test_a_rollback_brings_the_tables_back_and_is_in_the_history(site, cli, as_json):
    assert "no earlier publication" in cli(site.root, "rollback").stderr
    first = site.tables()
    site.add_maker()
    site.refresh()
    second, history = site.tables(), site.rows("FROM changes")
    assert cli(site.root, "rollback").stdout.startswith("Rolled back to publication 1")
    assert (site.tables(), causes(site)) == (first, [("BOLT", "rollback", None)])
    assert site.rows("FROM changes")[: len(history)] == history
    listed = [(row["publication"], row["restores"], row["current"]) for row in as_json(site.root, "publications")]
    assert listed == [(1, None, False), (2, None, False), (3, 1, True)]
    assert "Those kept are 1, 2, 3" in cli(site.root, "rollback", 7).stderr
    assert (rollbook.rollback(site.root, 2).publication, site.tables()) == (4, second)
    assert not site.refresh().published


def test_each_rollback_goes_further_back_and_no_empty_refresh_stands_in_its_way(site):
    for maker in ("bolt", "cog"):
        site.add_maker(maker)
        site.refresh()
    before = site.outputs()
    assert not site.refresh(full=True).published
    site.write("acme/catalog.toml", "# only a comment")
    assert not site.refresh().published
    assert (site.refresh(progress=pytest.fail).publication, site.outputs()) == (3, before)
    assert [rollbook.rollback(site.root).parts for _ in range(2)] == [12, 6]
    with pytest.raises(RollbookError, match="no earlier publication"):
        rollbook.rollback(site.root)
    with open_session(site.project, Options()) as session:
        assert session.is_withdrawn()


def test_publish_takes_the_draft_that_was_named_and_no_other(site, cli):
    site.add_maker()
    seen = site.refresh(draft=True).draft_id
    site.add_maker("cog")
    other = site.refresh(draft=True).draft_id
    refused = cli(site.root, "publish", "--draft", seen)
    assert (refused.exit_code, seen in refused.stderr, site.rows(PARTS)) == (1, True, [(6,)])
    shutil.rmtree(site.project.raw / "cog")
    assert cli(site.root, "publish", "--draft", other).exit_code == 1
    assert site.refresh(draft=True).draft_id == seen
    assert cli(site.root, "publish", "--draft", seen).stdout.startswith("Published 12 parts")
    assert cli(site.root, "publish", "--draft", seen).stdout.startswith("Nothing to do")
    assert cli(site.root, "publish", "--draft", other).exit_code == 1


def test_a_plain_publish_refuses_the_draft_of_the_sensor_until_a_person_has_seen_it(site, cli):
    site.refresh(draft=True)
    site.add_maker()
    assert site.refresh(by_sensor=True).draft
    assert site.refresh(by_sensor=True).draft
    assert "the sensor has put this draft in place of yours" in cli(site.root, "publish").stderr
    site.refresh(draft=True)
    assert rollbook.publish(site.root).parts == 12


def test_a_clone_gets_the_gates_and_the_history_from_a_baseline(site, fresh, cli):
    fresh.write("acme/2020-01.txt", table(sizes()[:4]))
    assert "no such file" in cli(fresh.root, "refresh", "--baseline", site.root / "none.duckdb").stderr
    assert "2 parts (ACME 2)" in cli(fresh.root, "refresh", "--draft", "--baseline", site.project.database).stdout
    assert cli(fresh.root, "publish").exit_code == 1
    assert rollbook.publish(fresh.root, allow_removals=True).publication == 2
    history = site.rows("FROM changes")
    assert fresh.rows("FROM changes")[: len(history)] == history


def test_each_change_has_its_cause_and_the_large_ones_come_first(site, monkeypatch):
    for maker in ("bolt", "cog", "dial"):
        site.add_maker(maker)
    site.refresh()
    site.write("acme/2024-01.txt", uprated([1.05, 1.05, 1.09, 1.05, 1.05, 1.05]))
    site.write("bolt/catalog.toml", "assumed_dmn = 59000")
    site.decide("COG:XB5013", "c0_kn", 20.9, 20.8)
    summary = site.refresh()
    assert causes(site) == [
        ("ACME", "document", "acme/2024-01.txt"),
        ("BOLT", "profile", None),
        ("COG", "decision", None),
    ]
    by_cause = {caused.cause: caused for caused in summary.causes}
    assert by_cause["document"].largest[0].startswith("ACME:XR7013")
    assert list(by_cause) == ["document", "decision", "profile"]
    assert summary.highlights[:2] == ("Ratings changed: 13", f"  {by_cause['document'].largest[0]}")
    assert "the newest edition is raw/acme/2024-01.txt" in summary.editions[0]

    from rollbook.runner import staging, steps

    def slower(*arguments, calculate=steps.calculate):
        frames = calculate(*arguments)
        return frames | {
            "part_limits": frames["part_limits"].with_columns(max_speed_rpm=frames["part_limits"]["max_speed_rpm"] / 2)
        }

    monkeypatch.setattr(steps, "calculate", slower)
    for module in (inputs, staging, publishing):
        monkeypatch.setattr(module, "code_fingerprint", lambda: "another release")
    site.refresh()
    assert {cause for _, cause, _ in causes(site)} == {"software"}


@pytest.mark.parametrize(("attribute", "printed", "parts"), [("mass_kg", sizes()[0][6], 6), ("c0_kn", 20.8, 5)])
def test_what_is_withheld_passes_the_removal_gate(site, cli, attribute, printed, parts):
    assert cli(site.root, "decide", "XR5013", attribute, "withhold", "--reason", "asked").exit_code == 0
    assert (site.refresh().parts, causes(site)) == (parts, [("ACME", "decision", None)])


def test_the_published_paths_are_plain_and_a_read_only_database_stays_so(site):
    site.project.database.chmod(0o440)
    site.add_maker()
    assert site.refresh().publication == 2
    assert Publication.of(Files.served(site.project)).is_intact()
    assert [path for path in site.root.rglob("*") if path.is_symlink()] == []
    assert stat.S_IMODE(site.project.database.stat().st_mode) & 0o222 == 0
    assert pl.read_parquet_metadata(site.project.export / "parts.parquet")["publication"] == "2"
