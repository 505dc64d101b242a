"""rollbook's definitions among those of a user's own Dagster project."""

import pickle
import re
import runpy
from pathlib import Path

import dagster as dg
import polars as pl

from rollbook.definitions import build_definitions
from rollbook.project.folder import PACKAGE

QUIET = {"loggers": {"console": {"config": {"log_level": "ERROR"}}}}


def example_for(site, folder):
    """The docs' example as a file, on this project."""
    page = (Path(__file__).parents[2] / "docs" / "operations.md").read_text(encoding="utf-8")
    (code,) = (block for block in re.findall(r"```python\n(.*?)```", page, re.S) if "build_definitions" in block)
    (folder / "host.py").write_text(code.replace('"/data/bearings"', repr(str(site.root))), encoding="utf-8")
    return folder / "host.py"


def test_the_documented_host_takes_a_table_in_the_same_run_and_in_a_later_one(fresh, tmp_path):
    host = runpy.run_path(str(example_for(fresh, tmp_path)))
    everything = host["defs"].resolve_implicit_global_asset_job_def()
    assert everything.execute_in_process(QUIET).output_for_node("slim_parts").height == 6
    fresh.add_maker()
    fresh.refresh()
    later = everything.execute_in_process(QUIET, asset_selection=[dg.AssetKey("slim_parts")])
    assert later.output_for_node("slim_parts").height == 12


def test_one_step_runs_alone_in_another_process_than_the_hosts_asset(site, tmp_path, monkeypatch):
    source = example_for(site, tmp_path)
    tail = "\ndef job():\n    return dg.Definitions.merge(defs, dg.Definitions(jobs=[dg.define_asset_job('all')])).resolve_job_def('all')\n"
    source.write_text(source.read_text(encoding="utf-8") + tail, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    selection = [dg.AssetKey(["bearings", "reconciled", "parts"]), dg.AssetKey("slim_parts")]
    job = dg.reconstructable(__import__("host").job)
    with (
        dg.instance_for_test() as instance,
        dg.execute_job(job, instance, run_config=QUIET, asset_selection=selection) as result,
    ):
        assert [event.asset_key for event in result.get_asset_materialization_events()] == selection
        assert len({event.pid for event in result.get_step_success_events()}) == 2
        (stored,) = Path(instance.storage_directory()).rglob("slim_parts")
        assert pickle.loads(stored.read_bytes()).height == 6


def test_two_projects_and_a_host_with_our_names_stand_side_by_side(site, fresh):
    @dg.asset
    def staging() -> None: ...

    @dg.asset(ins={"parts": dg.AssetIn(["a", "calc", "part_limits"]), "files": dg.AssetIn(["a", "raw", "documents"])})
    def calc(parts: pl.LazyFrame, files: pl.DataFrame) -> tuple:
        return parts.collect().height, files["document_id"].to_list()

    job = dg.define_asset_job("refresh", [staging, calc])
    sensor = dg.SensorDefinition("raw_changed", evaluation_fn=lambda: None, job=job)
    host = dg.Definitions(
        [staging, calc], jobs=[job], sensors=[sensor], resources={"steps": 1}, executor=dg.in_process_executor
    )
    merged = dg.Definitions.merge(host, build_definitions(site.root, "a"), build_definitions(fresh.root))
    dg.Definitions.validate_loadable(merged)
    ours = merged.resolve_job_def("rollbook_a_refresh").asset_layer.executable_asset_keys
    assert {key.path[0] for key in ours} == {"a"}
    assert merged.resolve_job_def("refresh").execute_in_process(QUIET).output_for_node("calc") == (
        6,
        ["acme/2020-01.txt"],
    )


def test_nothing_reaches_into_dagsters_private_modules_or_its_database():
    sources = {path: path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py")}
    assert [
        path for path, text in sources.items() if re.search(r"(from|import) (dagster\w*\._|sqlalchemy)", text)
    ] == []
