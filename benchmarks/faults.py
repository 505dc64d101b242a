"""Stop each writing command at every rename and flush, and fill its disk: `python benchmarks/faults.py [--quick]`.

After each fault every served path must be whole, and of one publication once any command has run. No decision and no
tagged publication may be lost, and the same command must succeed.
Commands are forked from this process, which has imported everything and run nothing. The quick ones are killed with
SIGKILL. The slow ones run once and are held at each point while the folder is copied, which gives what a kill there
leaves; `--kill-all` kills those too. It needs POSIX. The exit status is 1 if anything was lost.
"""

import argparse
import errno
import hashlib
import io
import os
import pickle
import random
import resource
import shutil
import signal
import sys
import tempfile
import threading
import traceback
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path

import click

import rollbook
from rollbook.cli.main import main as cli
from rollbook.model.errors import RollbookError
from rollbook.project.decisions import Decision, change_decisions, load_decisions
from rollbook.project.folder import Project
from rollbook.warehouse.publications import DATABASE, EXPORT, REPORT, Files, Publication, disk, draft_of, kept
from rollbook.warehouse.publications.ledger import Ledger
from rollbook.warehouse.publications.receipt import read_receipt

OTHER_POINTS = 6
"""For each command, beside all its renames and flushes: a seeded choice of its creations and removals."""
FULL_DISKS = 3

_EVENTS = ("os.rename", "os.remove", "os.rmdir", "os.mkdir", "os.symlink", "os.link", "os.chmod", "open")
_NEEDS_ROOM = ("os.mkdir", "os.symlink", "os.link")
_HEADER = "Model\td\tD\tB\tC (kN)\tC0 (kN)\n"
_ROWS = "XR 5013\t50\t80\t13\t16.9\t20.8\nXR 6013\t60\t90\t13\t18.2\t24\nXR 7013\t70\t100\t13\t19.4\t27.2\n"

Command = Callable[[Path], object]
AtPoint = Callable[[int, str], None]


@dataclass(frozen=True)
class Scenario:
    name: str
    start: str
    """The project that it begins with."""
    command: Command
    makers: tuple[int, int]
    """How many are published before it, and after."""
    is_slow: bool = False


def decide(root: Path, bore: int = 60, maker: str = "M1") -> None:
    subject = f"{maker}:XR{bore}13"
    decision = Decision(subject=subject, attribute="bore_mm", value=bore, printed=(str(bore),), reason="r")
    change_decisions(root / "raw", {decision.place: decision})


def command_line(*arguments: object) -> None:
    """The project comes last."""
    *words, root = map(str, arguments)
    try:
        with redirect_stdout(io.StringIO()):
            cli.main(["-C", root, *words], standalone_mode=False)
    except click.ClickException as error:
        raise RollbookError(error.message) from error


refresh = partial(rollbook.refresh, jobs=1)
SCENARIOS = (
    Scenario("publish", "drafted", partial(rollbook.publish, keep=1), (2, 3)),
    Scenario("publish over the links of schema version 2", "linked", rollbook.publish, (2, 3), is_slow=True),
    Scenario("tag", "drafted", partial(command_line, "tag", "second"), (2, 2)),
    Scenario("decide", "drafted", decide, (2, 2)),
    Scenario("publish over one that is not kept", "unkept", rollbook.publish, (2, 3), is_slow=True),
    Scenario("rollback", "drafted", partial(rollbook.rollback, number=1), (2, 1), is_slow=True),
    Scenario("first refresh", "new", refresh, (0, 1), is_slow=True),
    Scenario("refresh", "drafted", refresh, (2, 3), is_slow=True),
    Scenario("draft", "drafted", partial(refresh, draft=True, full=True), (2, 2), is_slow=True),
)


def forked(work: Callable[[], object]) -> object:
    """What it returns or raises in a process of its own; None if that was killed."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            outcome = work()
        except RollbookError as error:
            outcome = error
        except BaseException:
            outcome = AssertionError(traceback.format_exc())
        with os.fdopen(writing, "wb") as pipe:
            pickle.dump(outcome, pipe)
        os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        data = pipe.read()
    os.waitpid(child, 0)
    return pickle.loads(data) if data else None


def watched(scenario: Scenario, root: Path, at_point: AtPoint) -> list[str]:
    """Run the command, and call `at_point` before each thing that it does to the disk. Returns what those were."""
    points: list[str] = []
    inside = threading.local()

    def point(kind: str) -> None:
        if threading.current_thread() is threading.main_thread() and not getattr(inside, "busy", False):
            inside.busy = True
            try:
                points.append(kind)
                at_point(len(points) - 1, kind)
            finally:
                inside.busy = False

    def audit(event: str, arguments: tuple[object, ...]) -> None:
        is_ours = event in _EVENTS and any(str(root) in str(argument) for argument in arguments[:2])
        if is_ours and (event != "open" or int(str(arguments[2])) & (os.O_WRONLY | os.O_RDWR)):
            point(event)

    fsync, exchange = os.fsync, disk._exchange
    os.fsync = lambda descriptor: (point("flush"), fsync(descriptor))[1]
    disk._exchange = lambda *names: (point("os.rename"), exchange(*names))[1]
    sys.addaudithook(audit)
    scenario.command(root)
    return points


def make_projects(folder: Path) -> None:
    def add_maker(root: Path, number: int) -> None:
        (root / "raw" / f"m{number}").mkdir(parents=True)
        (root / "raw" / f"m{number}" / "catalog.txt").write_text(_HEADER + _ROWS, encoding="ascii")

    def publish_twice_and_draft(root: Path) -> None:
        refresh(root)
        command_line("tag", "first", root)
        add_maker(root, 2)
        refresh(root)
        add_maker(root, 3)
        refresh(root, draft=True)

    add_maker(folder / "new", 1)
    decide(folder / "new", 50)
    drafted = shutil.copytree(folder / "new", folder / "drafted")
    if failure := forked(partial(publish_twice_and_draft, drafted)):
        sys.exit(str(failure))
    shutil.copytree(drafted, folder / "unkept", ignore=shutil.ignore_patterns("publications"))
    linked = Project(shutil.copytree(drafted, folder / "linked"))
    (served := linked.warehouse / ".served" / "current").mkdir(parents=True)
    for name, place in Files.served(linked).by_name.items():
        place.symlink_to(os.path.relpath(place.rename(served / name), place.parent))


def state_of(root: Path) -> str:
    """Names, sizes and links. Dagster's records differ at every event, and are taken as they come."""
    paths = sorted(path for path in root.rglob("*") if "dagster" not in path.relative_to(root).parts)
    marks = [(path.relative_to(root), path.readlink() if path.is_symlink() else path.lstat().st_size) for path in paths]
    return hashlib.sha256(repr(marks).encode()).hexdigest()


def torn_in(root: Path) -> Iterator[str]:
    """Straight after a fault, each served path is that of one publication or another."""
    project = Project(root)
    receipts = (read_receipt(path) for path in project.warehouse.rglob("*receipt.json"))
    known = [receipt for receipt in receipts if receipt]
    for name in (DATABASE, EXPORT, REPORT):
        is_due = Files.served(project).receipt.exists() or Files.served(project).by_name[name].exists()
        if is_due and not any(Publication(Files.served(project), receipt).is_intact(name) for receipt in known):
            yield f"{name} is not whole"


def damage_in(scenario: Scenario, root: Path, makers: Sequence[int]) -> Iterator[str]:
    project = Project(root)
    served, everything = Publication.of(Files.served(project)), kept(project)
    if (served.receipt.tally.makers if served else 0) not in makers:
        yield "neither the old nor the new publication is served"
    if not served and any(path.exists() for path in Files.served(project).by_name.values()):
        yield "files are served without a receipt"
    if served and not served.is_intact():
        yield "what is served is not of one piece"
    if scenario.start in ("drafted", "linked") and (Ledger.of(project).tags["first"], everything[0].number) != (1, 1):
        yield "the tagged publication is lost"
    yield from (f"publication {own.number} is not whole" for own in everything if not own.is_intact())
    if (draft := draft_of(project)) and not draft.is_intact():
        yield "the draft is not whole"
    if not any(decision.subject == "M1:XR5013" for decision in load_decisions(project.raw)):
        yield "a decision is lost"


def faults_after(scenario: Scenario, root: Path) -> list[str]:
    found = list(torn_in(root))
    if isinstance(outcome := forked(partial(command_line, "publications", root)), Exception):
        return [*found, f"a reading command fails: {outcome}"]
    found += damage_in(scenario, root, scenario.makers)
    if isinstance(outcome := forked(partial(scenario.command, root)), Exception):
        return [*found, f"the next command fails: {outcome}"]
    found += [f"after the next command {text}" for text in damage_in(scenario, root, scenario.makers[1:])]
    left = (path for path in root.rglob(".*") if path.name in (".incoming", ".next", disk.DISCARDED))
    return found + [f"{path.relative_to(root)} is left over" for path in left]


class Trial:
    """One scenario, in a folder of its own."""

    def __init__(self, scenario: Scenario, folder: Path, *, quick: bool) -> None:
        self.scenario, self.folder, self.root = scenario, folder, folder / "project"
        points = self.run(lambda *_: None)
        assert isinstance(points, list), points
        chance = random.Random(scenario.name)
        always = {n for n, kind in enumerate(points) if kind == "os.rename" or (kind == "flush" and not quick)}
        others = sorted(set(range(len(points))) - always)
        self.chosen = sorted(always.union(chance.sample(others, min(len(others), 2 if quick else OTHER_POINTS))))
        self.filled = chance.sample(range(len(points)), min(len(points), 1 if quick else FULL_DISKS))
        self.kinds = Counter(points[number] for number in self.chosen)

    def run(self, at_point: AtPoint) -> object:
        shutil.rmtree(self.root, ignore_errors=True)
        shutil.copytree(self.folder / self.scenario.start, self.root, symlinks=True)
        return forked(partial(watched, self.scenario, self.root, at_point))

    def killed(self) -> Iterator[tuple[int, Path]]:
        for chosen in self.chosen:
            outcome = self.run(
                lambda number, _, at=chosen: os.kill(os.getpid(), signal.SIGKILL) if number == at else None
            )
            assert outcome is None, f"point {chosen} was not reached: {outcome}"
            yield chosen, self.root

    def held(self) -> Iterator[tuple[int, Path]]:
        """A flush changes nothing that a kill could show, so points that leave the same files are tried once."""
        copies, seen = self.folder / "held", set()

        def hold(number: int, _: str) -> None:
            if number in self.chosen and (state := state_of(self.root)) not in seen:
                seen.add(state)
                with suppress(shutil.Error):  # another thread has removed a file meanwhile
                    shutil.copytree(self.root, copies / str(number), symlinks=True)

        assert isinstance(outcome := self.run(hold), list), outcome
        for copy in sorted(copies.iterdir(), key=lambda path: int(path.name)):
            yield int(copy.name), copy
            shutil.rmtree(copy)

    def on_a_full_disk(self, start: int) -> list[str]:
        """From one point on, no file can grow and no name can be made."""

        def fill(number: int, kind: str) -> None:
            if number == start:
                resource.setrlimit(resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
            if number >= start and kind in _NEEDS_ROOM:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

        outcome = self.run(fill)
        is_told = isinstance(outcome, list | RollbookError)
        return ([] if is_told else [f"it crashed: {outcome}"]) + faults_after(self.scenario, self.root)


def decisions_lost_among_rivals(root: Path, rivals: int = 4, each: int = 10) -> int:
    children = []
    for rival in range(rivals):
        if not (child := os.fork()):
            for bore in range(1, each + 1):
                decide(root, bore, f"R{rival}")
            os._exit(0)
        children.append(child)
    for child in children:
        os.waitpid(child, 0)
    return rivals * each - sum(decision.subject.startswith("R") for decision in load_decisions(root / "raw"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="only the quick commands, at their renames")
    parser.add_argument("--kill-all", action="store_true", help="kill the slow commands too")
    parser.add_argument("--only", action="append", choices=[scenario.name for scenario in SCENARIOS])
    options = parser.parse_args()
    os.environ.pop("DAGSTER_HOME", None)
    for module in ("rollbook.defs.launch", "rollbook.api", "rollbook.cli.running.publishing", "tomlkit"):
        import_module(module)
    totals: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as name:
        make_projects(folder := Path(name))
        for scenario in SCENARIOS:
            if (options.quick and scenario.is_slow) or scenario.name not in (options.only or [scenario.name]):
                continue
            trial = Trial(scenario, folder, quick=options.quick)
            how = trial.held if scenario.is_slow and not options.kill_all else trial.killed
            faults = [f"point {number}: {text}" for number, root in how() for text in faults_after(scenario, root)]
            faults += [
                f"full from {number}: {text}" for number in trial.filled for text in trial.on_a_full_disk(number)
            ]
            counts = {"points": len(trial.chosen), "renames": trial.kinds["os.rename"], "flushes": trial.kinds["flush"]}
            counts |= {how.__name__: len(trial.chosen), "full disks": len(trial.filled), "faults": len(faults)}
            totals.update(counts)
            print(f"{scenario.name}: {_listed(counts)}", *(f"\n  {text}" for text in faults), flush=True)
        totals["faults"] += decisions_lost_among_rivals(folder / "new")
    print(f"In all: {_listed(totals)}")
    return 1 if totals["faults"] else 0


def _listed(counts: dict[str, int]) -> str:
    return ", ".join(f"{count} {name}" for name, count in counts.items())


if __name__ == "__main__":
    sys.exit(main())
