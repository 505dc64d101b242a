"""`explain`, `conflicts`, `findings` and `changes`."""

import pytest


@pytest.fixture
def text(cli):
    def run(root, *arguments):
        result = cli(root, *arguments)
        assert result.exit_code == 0, result.output
        return " ".join(result.output.split())

    return run


def test_explain_shows_each_printing_in_its_row(text, published):
    output = text(published, "explain", "crba40035", "c0_kn")
    for expected in ("corroborated", "zh-tw.txt line 693", "ja.txt line 758", "[523.9]", "[532.9]", "静荷重 C0"):
        assert expected in output


def test_explain_gives_a_formula_and_then_its_inputs(as_json, published):
    found = as_json(published, "explain", "crba40035", "m0_knm")
    assert found[0]["reasons"][0] == "M0 = C0 · Dpw / 2 = 523.9 kN · 440 mm / 2 = 115.26 kN·m"
    assert [entry["attribute"] for entry in found[1:]] == ["c0_kn", "bore_mm", "outside_diameter_mm"]


def test_explain_leads_a_speed_to_its_figure_or_says_that_it_is_assumed(text, published):
    assert "60000 / ((50 + 80) / 2) = 923.08 rpm" in text(published, "explain", "crbb05013", "max_speed_rpm")
    assert "dmn assumed" in text(published, "explain", "srb11020", "max_speed_rpm")


@pytest.mark.parametrize("attribute", ["counterbore_depth_mm", "outer_holes_1a_counterbore_depth_mm"])
def test_explain_takes_a_holes_field_short_or_long(as_json, published, attribute):
    flagged = [entry for entry in as_json(published, "explain", "sru228", attribute) if entry["findings"]]
    assert [(entry["value"], entry["findings"][0]["suggested_value"]) for entry in flagged] == [(40.5, 10.5)]
    assert flagged[0]["printings"][0]["observation"]["repair"]


def test_explain_keeps_the_case_of_a_symbol(as_json, published, query):
    (both,) = query(
        "SELECT part_id FROM part_values WHERE attribute IN ('dimension_d1_mm', 'dimension_D1_mm') "
        "GROUP BY part_id HAVING count(*) = 2 ORDER BY part_id LIMIT 1"
    )
    for symbol in ("d1", "D1"):
        found = as_json(published, "explain", both["part_id"], symbol)
        assert [entry["attribute"] for entry in found] == [f"dimension_{symbol}_mm"]


def test_explain_follows_a_tolerance_to_both_editions(as_json, published):
    (entry,) = as_json(published, "explain", "CRBA 15025 P5", "bore")
    assert (entry["text"], entry["conflicts"][0]["kind"]) == ("0 / -25 µm", "revision")
    printed = [(printing["observation"]["value"], printing["chosen"]) for printing in entry["printings"]]
    assert printed == [(-4, False), (-18, False), (0, True), (-25, True)]


def test_explain_without_an_attribute_covers_every_value(as_json, published, query):
    values = {row["attribute"] for row in query("FROM part_values WHERE part_id = 'HIWIN:CRBE08022A'")}
    found = {entry["attribute"]: entry for entry in as_json(published, "explain", "crbe08022a")}
    assert all(found[name]["printings"] for name in values)
    assert {"m0_knm", "fa0_kn", "max_speed_rpm"} <= found.keys()


def test_explain_tells_what_is_not_printed_from_what_does_not_exist(cli, text, published):
    assert "mass_kg: not printed" in text(published, "explain", "crba40035", "mass")
    result = cli(published, "explain", "crba40035", "colour")
    assert (result.exit_code, "c0_kn" in result.stderr) == (1, True)


def test_explain_shows_what_is_printed_of_a_part_that_was_set_aside(text, troubled, markup):
    output = text(troubled, "explain", "XR 12013")
    for expected in ("part: set aside", "c_kn: not published", '"24.4"', markup):
        assert expected in output


def test_conflicts_folds_revised_tables_so_that_the_misprint_stands_out(cli, published):
    lines = cli(published, "conflicts").output.splitlines()
    assert lines[0].startswith("HIWIN:CRBA40035 c0_kn = 523.9")
    assert sum(int(line.split()[1]) for line in lines if line.startswith("  t-")) == 248
    assert len(lines) < 15


def test_every_conflict_can_be_listed_and_explained_by_its_id(as_json, text, published):
    found = as_json(published, "conflicts")
    listing = text(published, "conflicts", "--all")
    assert len(found) == 249
    assert all(conflict["conflict_id"] in listing and conflict["candidates"] for conflict in found)
    last = found[-1]
    assert last["explanation"] in text(published, "explain", last["conflict_id"])
    of_table = [conflict for conflict in found if conflict["table_id"] == last["table_id"]]
    assert as_json(published, "conflicts", "--table", last["table_id"]) == of_table


def test_an_open_conflict_comes_with_the_way_to_settle_it(text, published, troubled):
    assert text(published, "conflicts", "--open") == "No open conflicts."
    output = text(troubled, "conflicts", "--open")
    assert "ACME:XR7013 c0_kn = 28.1" in output
    assert "rollbook decide" in output


def test_findings_come_worst_first(as_json, published, troubled):
    assert as_json(troubled, "findings")[0]["severity"] == "error"
    found = as_json(published, "findings")
    assert found[0]["part_id"] == "UNNAMED:SRAU8005"
    severities = [finding["severity"] for finding in found]
    assert severities == sorted(severities, key=["error", "warning", "info"].index)
    assert as_json(published, "findings", "--severity", "warning") == found[: severities.count("warning")]


def test_folded_findings_still_name_every_flagged_part(as_json, text, published):
    found, folded, whole = (
        as_json(published, "findings"),
        text(published, "findings"),
        text(published, "findings", "--all"),
    )
    assert all(finding["part_id"] in folded for finding in found if finding["part_id"])
    assert not all(finding["finding_id"] in folded for finding in found)
    assert all(finding["finding_id"] in whole for finding in found)


def test_changes_lists_the_last_publication_or_all(as_json, text, troubled):
    output = text(troubled, "changes")
    assert "changed ACME:XR7013 c0_kn 27.2 28.1" in output
    assert "added ACME:XR11013 part" in output
    assert "ACME:XR5013" not in output
    assert len(as_json(troubled, "changes", "--history")) == len(as_json(troubled, "changes")) + 6


def test_a_long_list_of_changes_is_cut_and_says_so(cli, published):
    lines = cli(published, "changes").output.splitlines()
    assert len(lines) < 50
    assert "--all" in lines[-1]
