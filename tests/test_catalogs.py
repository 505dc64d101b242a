"""The five catalogs against the answers in tests/expected/."""

import csv
import re
import tomllib
from pathlib import Path

import pytest

from catalogs import MAIN, records_of, rows, warehouse_of
from rollbook.check.agreement import disagreements
from rollbook.model.schema import STAGED
from rollbook.model.schema.frames import to_frames
from rollbook.project.profile import Profile, load_profile
from rollbook.query.connection import connect, fetch
from rollbook.reconcile import reconcile

RAW = Path(__file__).parents[1] / "raw"
ALSO_FLAGGED = (
    *("LYBN:CSG14", "LYBN:CSG65", "LYBN:ZK130", "UNNAMED:SSH14"),
    *("IKO:CRB80070", "LYBN:BNB30025", "LYBN:BNE30025", "LYBN:BNW228", "LYBN:BSU414", "LYBN:CSG20", "UNNAMED:SSH17"),
    *("UNNAMED:SRB3010", "UNNAMED:SRB4010", "UNNAMED:SRBE3010", "UNNAMED:SRBE4010"),
)
"""Parts that stand out from their series, though no misprint is proved."""


def expected(name):
    with (Path(__file__).parent / "expected" / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def query(published):
    with connect(published) as connection:
        yield lambda sql: fetch(connection, sql)


def differences(parts, attributes=None):
    """Part, attribute and quality of each checked value that is not as expected."""
    by_id = {part["part_id"]: part for part in parts}
    return [
        (row["part_id"], name, part.get(name), part.get("quality"))
        for row in expected("parts")
        for part in [by_id.get(row["part_id"], {})]
        for name, text in list(row.items())[1:]
        if text
        and name in (attributes or row)
        and (not part or part[name] != (None if text == "none" else float(text)))
    ]


def parts_from(folder, configured=True):
    files = sorted(path for path in folder.glob("*/*") if path.suffix != ".toml")
    profile = {f: load_profile(RAW / f.parent.name) if configured else Profile() for f in files}
    staging = to_frames(
        STAGED, [r for f in files for r in records_of(f.read_bytes(), f"{f.parent.name}/{f.name}", profile[f])]
    )
    return reconcile(staging, disagreements(staging), (), {})["parts"].rows(named=True)


def test_every_part_and_value(query):
    parts = query("FROM parts")
    assert sorted(part["part_id"] for part in parts) == sorted(row["part_id"] for row in expected("parts"))
    assert differences(parts) == []


def test_every_limit(query):
    limits = {row["part_id"]: row for row in query("FROM part_limits")}
    for row in expected("limits"):
        wanted = {name: float(row[name]) for name in ("m0_knm", "fa0_kn", "max_speed_rpm")}
        assert {name: limits[row["part_id"]][name] for name in wanted} == pytest.approx(wanted, abs=1e-6)
        assert limits[row["part_id"]]["speed_basis"] == row["speed_basis"]
    assert round(limits["HIWIN:CRBB05013"]["max_speed_rpm"]) == 923


def test_the_one_conflict_about_a_part(query):
    (conflict,) = query("FROM conflicts WHERE subject IN (SELECT part_id FROM parts)")
    chosen = [conflict[name] for name in ("subject", "attribute", "chosen_value", "rule")]
    assert chosen == ["HIWIN:CRBA40035", "c0_kn", 523.9, "corroborated"]
    assert all(text in conflict["explanation"] for text in ("532.9", "line 693", "line 758", "CRBB40035"))


def test_every_value_leads_to_a_line_that_prints_it(query):
    lines = {
        f"{path.parent.name}/{path.name}": path.read_text(encoding="utf-8").split("\n") for path in RAW.glob("*/*.txt")
    }
    assert query("SELECT * FROM part_values ANTI JOIN observations USING (observation_id, value)") == []
    cells = query("SELECT document_id, line, raw_text FROM observations")
    assert [
        cell
        for cell in cells
        if cell["raw_text"] not in lines[cell["document_id"]][cell["line"] - 1].replace('""', '"')
    ] == []


def test_the_sample_of_part_tolerances(query):
    found = {
        tuple(row.values()) for row in query("SELECT part_id, quantity, grade, lower_um, upper_um FROM part_tolerances")
    }
    wanted = {
        (r["part_id"], r["quantity"], r["grade"], float(r["lower_um"]) if r["lower_um"] else None, float(r["upper_um"]))
        for r in expected("part_tolerances")
    }
    assert wanted - found == set()


def test_exactly_the_differences_between_editions_are_conflicts(query):
    found = query("""
        SELECT any_value(c.attribute) AS quantity, any_value(kind) AS kind, list(text ORDER BY o.document_id) AS texts,
               min(line) FILTER (o.document_id LIKE '%2017%') AS old, min(line) FILTER (o.document_id LIKE '%2019%') AS new
        FROM conflicts c JOIN conflict_candidates USING (conflict_id) JOIN observations o USING (observation_id)
        WHERE c.attribute <> 'c0_kn' AND status = 'resolved' GROUP BY conflict_id""")
    wanted = [
        (
            r["quantity"],
            int(r["line_2017"]),
            int(r["line_2019"]),
            *printed,
            "coverage" if "-" in " ".join(printed).split() else "revision",
        )
        for r in expected("hiwin_edition_differences")
        for printed in [(r["printed_2017"], r["printed_2019"])]
    ]
    assert sorted(
        (r["quantity"], r["old"], r["new"], r["texts"][0], r["texts"][-1], r["kind"]) for r in found
    ) == sorted(wanted)


def test_every_known_misprint_is_flagged_and_little_else(query):
    warnings = {
        (f["part_id"], f["attribute"], f["value"]): f for f in query("FROM findings WHERE severity = 'warning'")
    }
    for row in expected("misprints"):
        finding = warnings[row["part_id"], row["attribute"], float(row["printed"])]
        assert not row["likely"] or finding["suggested_value"] == float(row["likely"])
    flagged = {row["part_id"] for row in query("FROM parts WHERE quality <> 'ok'")}
    assert flagged - {row["part_id"] for row in expected("misprints")} == set(ALSO_FLAGGED)


def test_the_warehouse_agrees_with_the_running_text(query):
    claims = tomllib.loads((Path(__file__).parent / "expected" / "engineering.toml").read_text(encoding="utf-8"))[
        "never"
    ]
    assert len(claims) == 8
    assert [claim["because"] for claim in claims if query(claim["query"])] == []


def test_a_split_inner_ring_leaves_the_grades_to_the_outer(query):
    offered = query("""SELECT max(outside_diameter_mm) AS largest FROM part_options JOIN parts USING (part_id)
        WHERE series = 'BNE' AND code = 'P2'""")
    assert offered == [{"largest": 400}]


def test_twins_expose_the_misprint_in_the_newer_edition_alone():
    name = "hiwin/crb-2019-12-ja.txt"
    frames = warehouse_of({name: (RAW / name).read_bytes()}, profile=load_profile(RAW / "hiwin"))
    assert rows(frames, "parts", "part_id", "c0_kn", quality="suspect") == [("HIWIN:CRBA40035", 532.9)]
    assert rows(frames, "findings", "suggested_value", part_id="HIWIN:CRBA40035") == [523.9]


def test_everything_is_accounted_for(query):
    left = query("SELECT document_id, line FROM source_tables WHERE status <> 'read' ORDER BY ALL")
    # One maker's legends of its order code, and its examples of sizes made to order.
    passed_over = (39, 174, 181, 192, 196, 204, 209, 215, 720)
    assert [tuple(row.values()) for row in left] == [("iko/crossed-roller-zh-cn.txt", line) for line in passed_over]
    assert query("FROM findings WHERE check_name IN ('unread_column', 'profile_unused') OR severity = 'error'") == []


def test_variants_have_their_own_holes(query):
    holes = query("""SELECT part_id, kind, thread, diameter_mm FROM mounting_holes
        WHERE ring = 'inner' AND regexp_matches(part_id, 'CRBE08022[AB]|CRBFV8022A[TD]$|SRU124[GX]') ORDER BY part_id""")
    assert [tuple(row.values())[1:] for row in holes] == [
        ("tapped", "M5", None),
        ("counterbored", None, None),
        *[("counterbored", None, 5.5), ("tapped", "M5", None)] * 2,
    ]


def test_a_third_edition_needs_no_change():
    """Lines moved, columns reordered, kN turned into N, a part added and one series' ratings revised."""
    documents = {f"hiwin/{path.name}": path.read_bytes() for path in (RAW / "hiwin").glob("*.txt")}
    lines = documents["hiwin/crb-2019-12-ja.txt"].decode().split("\n")
    body = [line.split("\t") for line in lines if re.search(r"\tCRBC \d", line)]
    body.append(["220", "280", "25", "CRBC 22025", "2.5", "86.3", "183.5", "237", "259", "266", "2"])
    table = ["型番\t静荷重 C0 (N)\t動荷重 C (N)\t幅 B\t外径 D\t内径 d"] + [
        "\t".join([r[3], f"{float(r[6]) * 1040:,.0f}", f"{float(r[5]) * 1000:,.0f}", r[2], r[1], r[0]]) for r in body
    ]
    kept = re.sub(r"2019\s*年\s*12", "2024年6", "\n".join(lines[:822] + lines[852:]))
    documents["hiwin/crb-2024-06-ja.txt"] = ("\n".join(table) + "\n\n" + kept).encode()
    frames = warehouse_of(documents, profile=load_profile(RAW / "hiwin"))
    assert frames["parts"].height == 138 and set(rows(frames, "parts", "quality")) == {"ok"}
    assert rows(frames, "parts", "c_kn", "c0_kn", part_id="HIWIN:CRBC05013") == [(18.9, 24.336)]
    assert rows(frames, "parts", "c0_kn", part_id="HIWIN:CRBA40035") == [523.9]
    assert rows(frames, "conflicts", "kind", attribute="c0_kn").count("revision") == 28
    assert frames["conflicts"].height == 249 + 28
    assert rows(
        frames, "part_tolerances", "upper_um", part_id="HIWIN:CRBC22025", quantity="inner_radial_runout", grade="P4"
    ) == [8]


def test_without_catalog_toml_nearly_all_is_read_and_nothing_wrong_is_ok():
    wrong = differences(parts_from(RAW, configured=False))
    assert {re.sub(r"\d+", "", part_id) for part_id, *_ in wrong} == {"LYBN:BSU"}
    assert [row for row in wrong if row[3] == "ok"] == []


@pytest.mark.parametrize("form", ["full", "pdf-ruled", "pdf-open"])
def test_the_same_parts_from_the_whole_texts_and_from_pdfs(corpus, form):
    parts = parts_from(corpus / "catalogs" / form)
    assert (len(parts), differences(parts)) == (749, [])


@pytest.mark.parametrize("gap", [" ", "\t"])
def test_catalogs_stripped_of_their_columns_give_no_wrong_value_as_ok(tmp_path, gap):
    for path in RAW.glob("*/*.txt"):
        (tmp_path / path.parent.name).mkdir(exist_ok=True)
        (tmp_path / path.parent.name / path.name).write_bytes(re.sub(rb"\t+", gap.encode(), path.read_bytes()))
    parts = parts_from(tmp_path, configured=False)
    assert len(parts) > 400
    assert [row for row in differences(parts, MAIN) if row[2] is not None and row[3] == "ok"] == []
    assert sum(part["quality"] == "ok" for part in parts) > 350, "flagging every part must not pass"
