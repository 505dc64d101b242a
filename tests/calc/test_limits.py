"""Which limit holds, and how sure a tolerance is."""

import pytest

import rollbook
from catalogs import HEADER, rows, sizes, table, warehouse_of

BORES = "XR series bore tolerance (μm)\nBore d||P0|\nOver|Incl.|Upper|Lower\n30|80|0|-15\n80|120|0|-20\n"


def test_a_tolerance_that_is_looked_up_by_a_doubted_diameter_is_doubted():
    body = sizes()
    body[2][1] = 17
    frames = warehouse_of(table(body) + "\n" + BORES.replace("30|80", "10|80"))
    assert "bore_mm" in rows(frames, "findings", "attribute", part_id="ACME:XR7013", severity="warning")
    qualities = dict(rows(frames, "part_tolerances", "part_id", "quality"))
    assert (qualities["ACME:XR7013"], qualities["ACME:XR6013"]) == ("suspect", "ok")


def test_a_printed_limit_governs_the_limits_and_the_duty(cli, make_project):
    """The formulas give 47.3 kN and 0.676 kN·m for the first size, whose printed limits are lower."""
    body = [[*row, round(row[5] * 2.05, 1), round(row[5] * (row[1] + 15) / 2200, 2)] for row in sizes()]
    body[3][4:6], body[3][7:] = ["-", "-"], ["-", "-"]
    text = table(body, [*HEADER, "Static axial load rating C0a (kN)", "Permissible static moment (kN·m)"])
    root = make_project({"acme/a.txt": text.replace("|", "\t")})
    rollbook.refresh(root)
    with rollbook.Warehouse(root) as warehouse:
        limits = warehouse.part("XR5013").limits
        assert (limits.fa0_kn, limits.fa0_basis, limits.m0_knm, limits.m0_basis) == (42.6, "printed", 0.61, "printed")
        (axial,), (moment,) = (warehouse.duty("XR5013", 0, *loads).to_dicts() for loads in ((45, 0), (0, 0.61)))
        assert (axial["static_safety"], moment["static_safety"]) == pytest.approx((42.6 / 45, 1))
        assert "static_overload" in axial["cautions"]
        assert warehouse.part("XR8013").limits is None
        with pytest.raises(rollbook.RollbookError, match="prints no load rating for ACME:XR8013"):
            warehouse.duty("XR8013", 1)
    assert "prints no rating" in cli(root, "show", "XR8013").output
    assert [cli(root, command, "XR8013", "--json").exit_code for command in ("show", "explain", "mount")] == [0] * 3
    assert "M0 = 0.61 kN·m, as printed" in cli(root, "explain", "XR5013", "m0_knm").output


def test_the_stricter_of_a_makers_text_and_table_sets_the_caution(cli, published):
    output = cli(published, "duty", "BNB10020", "--radial", 40).output
    assert "below_makers_static_safety" in output
    assert "It asks 1.5 by its text and 1 by its table." in output


@pytest.mark.parametrize("call", ["duty('HIWIN:CRBA15025', NULL, 1, 1)", "part_duties(NULL, NULL, NULL)"])
def test_a_null_load_is_an_error(query, call):
    with pytest.raises(Exception, match="radial_kn is missing"):
        query(f"FROM {call}")
