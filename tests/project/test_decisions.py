"""Writing decisions.toml."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from rollbook.model.errors import RollbookError
from rollbook.project.decisions import Decision, change_decisions, load_decisions, save_decision

WRITTEN = """\
# Our decisions.
format_version = 1

# Asked by telephone.
[[decision]]
subject = "A:X1"
attribute = "mass_kg"
value = 1  # twice weighed
printed = ["10"]
reason = "Slipped."

# From the drawing.
[[decision]]
subject = "A:X2"
attribute = "mass_kg"
value = 2
printed = ["20"]
reason = "Slipped."
# The end.
"""


def decision(subject, value=3.0):
    return Decision(subject=subject, attribute="mass_kg", value=value, printed=("30",), reason="Slipped.")


@pytest.fixture
def raw(tmp_path):
    (tmp_path / "raw").mkdir()
    return tmp_path / "raw"


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("gone", ["A:X1", "A:X2"])
def test_deleting_an_entry_keeps_the_comments_and_can_be_undone(raw, gone, newline):
    (raw / "decisions.toml").write_bytes(WRITTEN.replace("\n", newline).encode())
    before = load_decisions(raw)
    undoing = change_decisions(raw, {(gone, "mass_kg"): None})
    text = (raw / "decisions.toml").read_bytes().decode()
    assert [one.subject for one in load_decisions(raw)] == [one.subject for one in before if one.subject != gone]
    assert [line for line in text.split(newline) if line.startswith("#")] == [
        line for line in WRITTEN.split("\n") if line.startswith("#")
    ]
    change_decisions(raw, undoing)
    assert set(load_decisions(raw)) == set(before)


def test_entries_written_inline_can_be_changed(raw):
    (raw / "decisions.toml").write_text(
        'decision = [{subject = "A:X1", attribute = "mass_kg", value = 1, printed = [], reason = "r"}]\n'
    )
    change_decisions(raw, {("A:X1", "mass_kg"): None, ("A:X3", "mass_kg"): decision("A:X3")})
    assert load_decisions(raw) == (decision("A:X3"),)


def test_many_deciding_at_once_lose_nothing(raw):
    wanted = [decision(f"A:X{number}") for number in range(16)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda one: save_decision(raw, one), wanted))
    assert set(load_decisions(raw)) == set(wanted)


def test_a_misspelt_key_is_named_beside_the_known_ones(raw):
    (raw / "decisions.toml").write_text(WRITTEN.replace("value = 2", "value = 2\nauthor = 'me'"))
    with pytest.raises(RollbookError, match=r"entry 2, author: no such key \(the keys are reason, subject, .* by, at"):
        load_decisions(raw)
