"""The definitions as Dagster's own tools load and run them."""

import threading
import time

import dagster as dg
import pytest
from filelock import FileLock

import rollbook
from rollbook.definitions import defs
from rollbook.defs import assets
from rollbook.defs.instance import dagster_home, open_instance, ui_lock
from rollbook.runner.session import locked

raw_changed = defs.resolve_sensor_def("raw_changed")


@pytest.fixture
def served(site, monkeypatch):
    monkeypatch.setenv("ROLLBOOK_PROJECT", str(site.root))
    return site


def run(selection=None, tags=None, **options):
    """As the UI starts one."""
    config = {"resources": {"steps": {"config": options}}, "loggers": {"console": {"config": {"log_level": "ERROR"}}}}
    job = defs.resolve_job_def("refresh")
    return job.execute_in_process(config, raise_on_error=False, asset_selection=selection, tags=tags)


def failure_of(result):
    (event,) = (event for event in result.all_events if event.is_step_failure or event.is_resource_init_failure)
    return event.event_specific_data.error.to_string()


def test_every_asset_is_described_and_every_table_has_its_columns():
    dg.Definitions.validate_loadable(defs)
    specs = defs.resolve_all_asset_specs()
    assert {spec.group_name for spec in specs} == {"raw", "staging", "reconciled", "calc", "published"}
    assert all(spec.description for spec in specs)
    for spec in (spec for spec in specs if spec.group_name not in ("raw", "published")):
        assert all(column.description for column in spec.metadata["dagster/column_schema"].columns)


def test_a_run_from_the_command_line_is_recorded_while_the_ui_runs(site):
    site.add_maker()
    with ui_lock(site.project):
        summary = site.refresh()
    assert (summary.published, summary.parts, summary.documents_read) == (True, 12, 1)
    with open_instance(site.project) as instance:
        (recorded,) = instance.get_runs()
        event = instance.get_latest_materialization_event(dg.AssetKey(["reconciled", "parts"]))
        assert not instance.telemetry_enabled
    assert (recorded.job_name, recorded.is_success) == ("refresh", True)
    assert event.asset_materialization.metadata["dagster/row_count"].value == 12


def test_no_run_is_recorded_for_nobody_and_damaged_records_stop_nothing(site):
    assert not (site.project.state / "dagster").exists()
    next(dagster_home(site.project).rglob("runs.db")).write_bytes(b"\xff" * 5000)
    with open_instance(site.project) as instance:
        assert instance.get_run_records() == []


def test_a_users_own_dagster_home_gets_the_runs(site, tmp_path, monkeypatch):
    (tmp_path / "dagster.yaml").write_text("telemetry:\n  enabled: false\n")
    monkeypatch.setenv("DAGSTER_HOME", str(tmp_path))
    site.refresh(full=True)
    with dg.DagsterInstance.from_config(str(tmp_path)) as instance:
        assert instance.get_runs_count() == 1


def test_conflicts_and_findings_warn_with_their_worst_rows_and_do_not_block(served):
    served.write("acme/2024-01.txt", (served.project.raw / "acme/2020-01.txt").read_bytes().replace(b"20.8", b"20.9"))
    served.write("acme/letter.txt", "Thank you for your order.")
    result = run()
    failed = {check.check_name: check.metadata for check in result.get_asset_check_evaluations() if not check.passed}
    assert result.success
    assert {name: metadata["count"].value for name, metadata in failed.items()} == {
        "printings_agree": 1,
        "no_open_conflicts": 1,
        "no_open_findings": 1,
    }
    assert failed["no_open_conflicts"]["worst"].records[0].data["subject"] == "ACME:XR5013"


def test_printings_agree_once_their_conflict_is_settled(served, cli):
    served.write("acme/2024-01.txt", (served.project.raw / "acme/2020-01.txt").read_bytes().replace(b"20.8", b"20.9"))
    served.refresh()
    assert cli(served.root, "decide", "XR5013", "c0_kn", 20.9, "--reason", "asked").exit_code == 0
    checks = {check.check_name: check for check in run().get_asset_check_evaluations()}
    assert (checks["printings_agree"].passed, checks["printings_agree"].metadata["settled"].value) == (True, 1)


def test_a_run_from_the_ui_has_the_same_lock_and_gates(served):
    served.edit("XR 5013", "XR 5013 V")
    with locked(served.project):
        assert "Another refresh is already running" in failure_of(run())
    stop = failure_of(run()).partition("The above exception")[0]
    assert "1 part (ACME 1)" in stop
    assert ("`allow_removals` in the run configuration" in stop, "--allow-removals" in stop) == (True, False)
    assert run(allow_removals=True).success
    assert not served.refresh().published


def test_the_warehouse_alone_is_built_only_from_tables_that_are_up_to_date(served):
    unchanged = run([dg.AssetKey("warehouse")])
    assert (unchanged.success, unchanged.get_asset_materialization_events()) == (True, [])
    served.add_maker()
    assert "older than raw/" in failure_of(run([dg.AssetKey("warehouse")]))


def test_one_table_can_be_materialized_with_its_checks(served):
    served.add_maker()
    for table, check in (("staging/observations", "printings_agree"), ("reconciled/findings", "no_open_findings")):
        result = run([dg.AssetKey(table.split("/"))])
        assert result.success
        assert {evaluation.check_name for evaluation in result.get_asset_check_evaluations()} == {"schema", check}


def test_a_draft_is_no_new_warehouse_and_keeps_the_sensor_from_publishing(served):
    served.add_maker()
    made = [event.asset_key for event in run(draft=True).get_asset_materialization_events()]
    assert dg.AssetKey(["reconciled", "parts"]) in made
    assert dg.AssetKey("warehouse") not in made
    served.add_maker("cog")
    context = dg.build_sensor_context()
    request = [raw_changed(context) for _ in range(2)][-1]
    assert request.run_config["resources"]["steps"]["config"] == {"draft": True}


def test_the_sensor_does_not_publish_again_what_was_rolled_back(served):
    served.add_maker()
    served.refresh()
    rollbook.rollback(served.root)
    context = dg.build_sensor_context()
    assert "rolled back" in [raw_changed(context) for _ in range(2)][-1].skip_message


def test_the_sensor_asks_for_one_run_once_raw_has_changed_and_settled(served):
    context = dg.build_sensor_context()

    def runs(looks):
        return [isinstance(raw_changed(context), dg.RunRequest) for _ in range(looks)]

    assert runs(3) == [False, False, False]
    served.add_maker()
    assert runs(1) == [False]
    served.add_maker("cog")
    assert runs(1) == [False]
    with locked(served.project):
        assert runs(1) == [False]
    assert runs(2) == [True, False]


def test_a_change_whose_run_met_the_lock_is_asked_for_again(served):
    context = dg.build_sensor_context()
    served.add_maker()
    request = [raw_changed(context) for _ in range(2)][-1]
    with locked(served.project):
        assert not run(tags=request.tags).success
    assert isinstance([raw_changed(context) for _ in range(2)][-1], dg.RunRequest)


def test_a_run_outlasts_a_second_save_and_a_rival_and_builds_the_last_state(served, monkeypatch):
    def save_and_rival(*arguments, result=assets.checks.schema_result):
        if not rival.ident:
            served.add_maker("cog")
            rival.start()
        return result(*arguments)

    def hold_the_lock():
        with FileLock(served.project.state / "refresh.lock"):
            time.sleep(1)

    rival = threading.Thread(target=hold_the_lock)
    monkeypatch.setattr(assets.checks, "schema_result", save_and_rival)
    served.add_maker()
    assert run().success
    assert served.rows("SELECT count(*) FROM parts") == [(18,)]


def test_a_draft_that_the_sensor_put_in_place_of_a_persons_is_not_published_unseen(served, cli):
    context = dg.build_sensor_context()
    served.add_maker()
    request = [raw_changed(context) for _ in range(2)][-1]
    served.refresh(draft=True)
    served.add_maker("cog")
    assert run(tags=request.tags).success
    assert (cli(served.root, "publish").exit_code, served.rows("SELECT count(*) FROM parts")) == (1, [(6,)])
