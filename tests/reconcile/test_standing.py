"""What becomes of a decision as editions come and go, and how a decided value is judged."""

import pytest

from catalogs import rows, sizes, table, warehouse_of
from rollbook.project.decisions import Decision

PART = "ACME:XR7013"


def edition(mass, *more):
    body = sizes() + [row for series in more for row in sizes(series)]
    body[2][6] = mass
    return table(body)


def outcome(documents, value=0.36, printed=("3.6",), attribute="mass_kg", **keys):
    decision = Decision(subject=PART, attribute=attribute, value=value, printed=printed, reason="Asked.", **keys)
    frames = warehouse_of({f"acme/{name}.txt": text for name, text in documents.items()}, [decision])
    return frames, (*rows(frames, "parts", attribute, "quality", part_id=PART), *rows(frames, "decisions", "status"))


@pytest.mark.parametrize(
    ("documents", "expected"),
    [
        ({"2020-01": edition(3.6)}, ((0.36, "ok"), "applies")),
        ({"2020-01": edition(3.6), "2022-01": edition(0.36)}, ((0.36, "ok"), "fulfilled")),
        ({"2022-01": edition(0.36)}, ((0.36, "ok"), "fulfilled")),
        ({"2022-01": edition(0.36), "copy": edition(3.6, "XB")}, ((0.36, "ok"), "fulfilled")),
        ({"2020-01": edition(3.6), "2015-01": edition(0.37)}, ((0.36, "ok"), "applies")),
        ({"2020-01": edition(3.6), "2022-01": edition(0.37)}, ((0.37, "suspect"), "lapsed")),
    ],
)
def test_a_decision_lapses_only_on_news(documents, expected):
    assert outcome(documents)[1] == expected


def test_a_lapse_names_the_new_printing_and_keeps_the_misprint_out():
    frames, result = outcome({"2020-01": edition(0.39), "copy": edition(0.37)}, printed=("0.39",))
    assert result == ((0.37, "disputed"), "lapsed")
    assert (
        "raw/acme/copy.txt line 4 prints 0.37" in rows(frames, "findings", "message", check_name="decision_lapsed")[0]
    )


def test_a_lapse_says_when_the_part_is_gone():
    frames, _ = outcome({"2020-01": table(sizes("XB"))})
    assert rows(frames, "decisions", "explanation") == ["No catalog lists this part any more."]


@pytest.mark.parametrize(
    ("value", "force", "quality"), [(360, False, "suspect"), (0.036, False, "suspect"), (360, True, "ok")]
)
def test_a_value_written_by_hand_is_judged_like_a_printed_one(value, force, quality):
    assert outcome({"2020-01": edition(3.6)}, value, force=force)[1] == ((value, quality), "applies")


def test_a_withheld_value_is_null():
    assert outcome({"2020-01": edition(3.6)}, "withhold")[1] == ((None, "ok"), "applies")


def test_withholding_the_static_rating_sets_the_part_aside_with_no_error():
    frames, result = outcome({"2020-01": edition(0.36)}, "withhold", ("27.2",), "c0_kn")
    assert result == ("applies",)
    assert rows(frames, "findings", "severity", part_id=PART) == ["info"]


def test_many_parts_set_aside_for_one_cause_give_one_error():
    frames = warehouse_of(table([*([*row[:5], "—", row[6]] for row in sizes()[:4]), *sizes()[4:]]))
    aside = rows(frames, "findings", "severity", "finding_id", "folded_into", check_name="part_set_aside")
    [head] = [finding_id for severity, finding_id, _ in aside if severity == "error"]
    assert [into for severity, _, into in aside if severity == "info"] == [head] * 3


@pytest.mark.parametrize("force", [False, True])
def test_settling_conflicts_one_by_one_never_makes_a_mixture_ok(force):
    right, misread = sizes(), sizes()
    misread[2][1:4], misread[2][6] = (20, 50, 40), 0.45
    documents = {"acme/right.txt": table(right), "acme/misread.txt": table(misread)}
    choices = {"bore_mm": (70, 20), "outside_diameter_mm": (100, 50), "width_mm": (13, 40), "mass_kg": (0.36, 0.45)}
    for wrong in ((), ("bore_mm",), ("width_mm",), ("bore_mm", "outside_diameter_mm"), tuple(choices)):
        decisions = [
            Decision(subject=PART, attribute=name, value=own[name in wrong], printed=printed, reason="r", force=force)
            for name, own in choices.items()
            for printed in [tuple(map(str, own))]
        ]
        quality = rows(warehouse_of(documents, decisions), "parts", "quality", part_id=PART)
        assert quality == ["suspect" if wrong else "ok"], wrong
