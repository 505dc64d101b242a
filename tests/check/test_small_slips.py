"""Slips that only twins, the tie of C to C0, or a whole column give away."""

import pytest

from catalogs import HEADER, rows, sizes, table, warehouse_of
from rollbook.project.decisions import Decision

C, C0 = 4, 5
GROWING = ((30, 10), (50, 13), (80, 16), (110, 20), (150, 25), (200, 30), (260, 35))


def warnings(frames, *columns):
    found = rows(frames, "findings", "part_id", "attribute", *columns, severity="warning")
    return sorted((part_id.partition(":")[2], *rest) for part_id, *rest in found)


def family(names, column=None, factor=1.0):
    """Series with the same ratings, but for one figure of the first."""
    series = [sizes(name) for name in names]
    if column:
        series[0][2][column] = round(series[0][2][column] * factor, 1)
    return "\n".join(table(body) for body in series)


def test_two_twins_outvote_a_slip_of_two_per_cent():
    frames = warehouse_of(family(("XA", "XB", "XC"), C0, 1.02))
    assert warnings(frames, "value", "suggested_value") == [("XA7013", "c0_kn", 27.7, 27.2)]


def test_of_two_twins_the_one_out_of_step_is_blamed():
    assert warnings(warehouse_of(family(("XA", "XB"), C, 0.95)), "suggested_value") == [("XA7013", "c_kn", 19.4)]


def test_two_twins_that_nothing_tells_apart_are_both_doubted_and_nothing_is_suggested():
    assert warnings(warehouse_of(family(("XA", "XB"), C, 1.01)), "suggested_value") == [
        ("XA7013", "c_kn", None),
        ("XB7013", "c_kn", None),
    ]


def test_another_makers_series_is_no_twin():
    assert warnings(warehouse_of({"acme/a.txt": family(("XA",), C0, 1.02), "other/a.txt": family(("XB", "XC"))})) == []


def test_a_revised_rating_is_not_held_against_its_twins():
    newer = family(("XA", "XB", "XC"), C0, 1.02).split("\n\n")[0] + "\n"
    decided = Decision(subject="ACME:XA7013", attribute="c0_kn", value=27.7, printed=("27.2", "27.7"), reason="r")
    frames = warehouse_of({"acme/2020-01.txt": family(("XA", "XB", "XC")), "acme/2022-01.txt": newer}, [decided])
    assert (rows(frames, "parts", "c0_kn", part_id="ACME:XA7013"), warnings(frames)) == ([27.7], [])


def with_circles(circles):
    body = []
    for (d, width), circle in zip(GROWING, circles, strict=True):
        mean, outside = d + 2 * width, d + 4 * width
        c0 = 0.025 * mean * width
        figures = (5 * c0**1.13 * mean**-0.675 * width**0.23, c0, 4.3e-5 * mean * width**2)
        body.append([f"XH {d}{width}", d, outside, width, *(float(f"{f:.3g}") for f in figures), circle, "8-M4"])
    return body


def drilled(ring, circles):
    return table(with_circles(circles), [*HEADER, f"{ring} ring bolt circle", f"{ring} ring holes"])


OUTER, INNER = ([d + share * width for d, width in GROWING] for share in (3.4, 0.6))


@pytest.mark.parametrize("first", [0, 4])
@pytest.mark.parametrize("up", [True, False])
def test_a_column_that_slipped_by_a_row_is_suggested_back(first, up):
    right = OUTER if up else INNER
    moved = [*right[first + 1 :], 190.0] if up else [21.0, *right[first:-1]]
    frames = warehouse_of(drilled("Outer" if up else "Inner", [*right[:first], *moved]))
    suggested = dict(rows(frames, "findings", "part_id", "suggested_value", severity="warning"))
    wanted = {f"ACME:XH{d}{width}": circle for (d, width), circle in list(zip(GROWING, right, strict=True))[first:]}
    wanted[list(wanted)[0 if up else -1]] = None
    assert suggested == pytest.approx(wanted)
    assert set(rows(frames, "mounting_holes", "part_id", pattern_quality="suspect")) == wanted.keys()


def test_unrelated_misprints_in_a_column_are_no_slip_by_a_row():
    frames = warehouse_of(drilled("Outer", [*OUTER[:2], *(10 * circle for circle in OUTER[2:5]), *OUTER[5:]]))
    assert len(warnings(frames)) == 3
    assert not any("slipped by a row" in message for message in rows(frames, "findings", "message"))


def swapped():
    body = sizes()
    body[2][C], body[2][C0] = body[2][C0], body[2][C]
    return table(body)


def test_of_swapped_ratings_both_are_flagged():
    assert warnings(warehouse_of(swapped()), "suggested_value") == [("XR7013", "c0_kn", 27.2), ("XR7013", "c_kn", 19.4)]
