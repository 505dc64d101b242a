"""Writing decisions.toml."""

import random
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from rollbook.model.errors import RollbookError
from rollbook.project.decisions import Decision, Overtaken, change_decisions, load_decisions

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
        list(pool.map(lambda one: change_decisions(raw, {one.place: one}), wanted))
    assert set(load_decisions(raw)) == set(wanted)


def test_a_misspelt_key_is_named_beside_the_known_ones(raw):
    (raw / "decisions.toml").write_text(WRITTEN.replace("value = 2", "value = 2\nauthor = 'me'"))
    with pytest.raises(RollbookError, match=r"entry 2, author: no such key \(the keys are reason, subject, .* by, at"):
        load_decisions(raw)


def test_a_change_is_refused_where_the_file_has_moved_on(raw):
    first, second = decision("A:X1"), decision("A:X1", 4.0)
    change_decisions(raw, {first.place: first}, seen={first.place: None})
    with pytest.raises(Overtaken, match="decided meanwhile: 3"):
        change_decisions(raw, {second.place: second}, seen={second.place: None})
    assert load_decisions(raw) == (first,)


def test_a_new_entry_takes_its_place_in_order_and_parts_no_comment_from_its_entry(raw):
    (raw / "decisions.toml").write_text(WRITTEN)
    added = {one.place: one for one in map(decision, ("A:X3", "A:X11", "A:X0", "A:X12"))}
    undoing = change_decisions(raw, added)
    assert [one.subject for one in load_decisions(raw)] == ["A:X0", "A:X1", "A:X11", "A:X12", "A:X2", "A:X3"]
    assert '# From the drawing.\n[[decision]]\nsubject = "A:X2"' in (raw / "decisions.toml").read_text()
    change_decisions(raw, undoing)
    assert (raw / "decisions.toml").read_text() == WRITTEN


def merged(raw, ours, theirs):
    """The decisions after git has merged two branches, each of which made its changes."""

    def git(*arguments):
        settings = ("-c", "user.name=Tester", "-c", "user.email=tester@example.invalid", "-c", "commit.gpgsign=false")
        subprocess.run(["git", *settings, *arguments], cwd=raw, check=True, capture_output=True)

    git("init", "--initial-branch=base")
    for branch, changes in (("base", None), ("ours", ours), ("theirs", theirs)):
        if changes:
            git("switch", "--create", branch, "base")
            change_decisions(raw, {one.place: one for one in changes})
        git("add", "--all")
        git("commit", "--allow-empty", "--message", branch)
    git("merge", "--no-edit", "ours")
    return load_decisions(raw)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("start", [None, "# Ours.\n", WRITTEN, WRITTEN.replace("\n", "\r\n")], ids=range(4))
def test_git_merges_decisions_on_different_parts_by_itself(raw, start, seed):
    if start:
        (raw / "decisions.toml").write_bytes(start.encode())
    chance, parts = random.Random(seed), [f"A:Y{number}" for number in range(7)] + ["A:X15"]
    if seed % 2:
        change_decisions(raw, {one.place: one for one in map(decision, chance.sample(parts, 3))})
    wanted = {one.place: one for one in load_decisions(raw)}
    chance.shuffle(parts)
    ours, theirs = ([decision(part, 5.0) for part in own[: chance.randint(1, 4)]] for own in (parts[:4], parts[4:]))
    assert set(merged(raw, ours, theirs)) == set((wanted | {one.place: one for one in ours + theirs}).values())


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_two_branches_that_decide_one_value_differently_are_refused_by_name(raw):
    with pytest.raises(RollbookError, match="A:X1 mass_kg is decided twice"):
        merged(raw, [decision("A:X1", 4.0)], [decision("A:X1", 5.0)])
