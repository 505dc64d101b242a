"""Hand documents, page ranges of large PDFs and pages for OCR to a pool, with only so much under way at a time."""

import hashlib
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from dataclasses import dataclass, field, replace
from pathlib import Path

from rollbook.interpret.scope.skim import Skim
from rollbook.runner.inputs import Source
from rollbook.runner.workers.cluster import Cluster
from rollbook.runner.workers.pages import PageCache, missing_ocr
from rollbook.runner.workers.pools import Pool
from rollbook.runner.workers.tasks import (
    Failed,
    Large,
    NoOcr,
    Order,
    Outcome,
    Pages,
    Scanned,
    Staged,
    attempt,
    join_pages,
    read_range,
    read_whole,
    scan_page,
)

RANGE_PAGES = 50
"""A PDF of more pages is read in ranges. Each range carries the whole file, so they are no shorter than this."""
FILE_BYTES = 1_000_000_000
BYTES_UNDER_WAY = 256_000_000


@dataclass(frozen=True)
class _Task:
    source: Source
    order: Order
    function: Callable[..., Outcome]
    argument: object
    alone: bool = False
    """It was under way when a worker died. Only by itself can it be told from the task that was to blame."""


@dataclass
class _Split:
    expected: int
    skim: Skim
    ranges: list[Pages] = field(default_factory=list)
    scanned: dict[int, bytes] = field(default_factory=dict)
    waiting: set[int] = field(default_factory=set)
    """The pages that OCR has yet to read."""
    no_ocr: NoOcr | None = None


class Dispatch:
    def __init__(
        self,
        pool: Pool,
        orders: Mapping[Source, Order],
        page_folder: Path | None = None,
        on_page: Callable[[int, int], None] = lambda done, total: None,
    ) -> None:
        """OCR's pages are kept in `page_folder`. `on_page` hears how many it has read, of those known to need it."""
        self._pool = pool
        self._pages = PageCache(page_folder)
        self._on_page = on_page
        self._pages_done = 0
        self._no_ocr: tuple[str, str] | None = None
        most_pages = RANGE_PAGES if pool.size > 1 else None
        # The largest first, so that no worker is left with a long one at the end.
        by_size = sorted(orders, key=lambda source: -source.size)
        self._queue = deque(_Task(source, orders[source], read_whole, most_pages) for source in by_size)
        self._running: dict[Future[Outcome], _Task] = {}
        self._splits: dict[Source, _Split] = {}
        self._finished: set[Source] = set()

    def fill(self) -> None:
        """Give the pool as many tasks as there is room for."""
        while self._queue and self._has_room(self._queue[0]):
            task = self._queue.popleft()
            if self._is_wanted(task):
                self._running[self._submit(task)] = task

    def results(self) -> Iterator[tuple[Source, Staged | Failed]]:
        """One for each document, as they come."""
        while self._queue or self._running:
            self.fill()
            done, _ = wait(self._running, timeout=1, return_when=FIRST_COMPLETED)
            if not done:
                self._pool.check()
            for future in done:
                task = self._running.pop(future)
                if self._is_wanted(task) and (result := self._follow_up(task, future)):
                    self._splits.pop(task.source, None)
                    self._finished.add(task.source)
                    yield task.source, result

    def _follow_up(self, task: _Task, future: Future[Outcome]) -> Staged | Failed | None:
        """The document's result, or None where it needs more tasks."""
        if error := CancelledError() if future.cancelled() else future.exception():
            if not self._pool.killed_a_worker(error):
                raise error
            if task.alone:
                cause = "the process that read it died twice. It may be damaged, or need more memory than there is."
                return Failed(f"{task.source.name}: {cause}")
            self._queue.appendleft(replace(task, alone=True))
            return None
        outcome = future.result()
        if isinstance(outcome, Large):
            ranges = _ranges(outcome.skim.to_read, self._pool.size)
            self._splits[task.source] = _Split(len(ranges), outcome.skim)
            self._queue.extendleft(_Task(task.source, task.order, read_range, pages) for pages in reversed(ranges))
        elif isinstance(outcome, Pages):
            if outcome.skim:
                self._splits[task.source] = _Split(1, outcome.skim)
            split = self._splits[task.source]
            split.ranges.append(outcome)
            if len(split.ranges) == split.expected:
                self._start_ocr(task, split)
                self._join_if_whole(task, split)
        elif isinstance(outcome, Scanned | NoOcr):
            self._take_page(task, outcome)
        else:
            return outcome
        return None

    def _start_ocr(self, task: _Task, split: _Split) -> None:
        for index in (index for pages in split.ranges for index in pages.pictured):
            if kept := self._pages.load(task.source.sha256, index):
                split.scanned[index] = kept
            else:
                split.waiting.add(index)
        if not split.waiting:
            return
        if reason := self._missing_ocr(task.source):
            split.no_ocr, split.waiting = NoOcr(reason), set()
        else:
            # Behind all documents, so that the count of pages is soon complete.
            self._queue.extend(_Task(task.source, task.order, scan_page, index) for index in sorted(split.waiting))
            self._report_pages()

    def _missing_ocr(self, source: Source) -> str | None:
        """The model is fetched here, once, so that local workers find it. A cluster's workers fetch their own."""
        if isinstance(self._pool, Cluster):
            return None
        if self._no_ocr is None and (reason := missing_ocr(source.name)):
            self._no_ocr = source.name, reason
        return self._no_ocr and self._no_ocr[1].replace(self._no_ocr[0], source.name, 1)

    def _take_page(self, task: _Task, outcome: Scanned | NoOcr) -> None:
        split = self._splits[task.source]
        if isinstance(outcome, NoOcr):
            split.no_ocr, split.waiting = outcome, set()
        else:
            self._pages.store(task.source.sha256, outcome.index, outcome.packed)
            split.scanned[outcome.index] = outcome.packed
            split.waiting.remove(outcome.index)
            self._pages_done += 1
        self._report_pages()
        self._join_if_whole(task, split)

    def _report_pages(self) -> None:
        self._on_page(self._pages_done, self._pages_done + sum(len(split.waiting) for split in self._splits.values()))

    def _join_if_whole(self, task: _Task, split: _Split) -> None:
        if not split.waiting:
            read = split.skim, split.ranges, split.no_ocr or split.scanned
            self._queue.appendleft(_Task(task.source, task.order, join_pages, read))

    def _is_wanted(self, task: _Task) -> bool:
        return task.source not in self._finished and not (
            task.function is scan_page and self._splits[task.source].no_ocr
        )

    def _has_room(self, candidate: _Task) -> bool:
        tasks = [*self._running.values(), candidate]
        return not self._running or (
            len(tasks) <= self._pool.window
            and sum(task.source.size for task in tasks) <= BYTES_UNDER_WAY
            and not any(task.alone for task in tasks)
        )

    def _submit(self, task: _Task) -> Future[Outcome]:
        data = _load(task.source)
        if isinstance(data, Failed):
            future: Future[Outcome] = Future()
            future.set_result(data)
            return future
        return self._pool.submit(attempt, task.function, task.order, data, task.argument)


def _ranges(pages: Sequence[int], workers: int) -> list[Sequence[int]]:
    step = max(RANGE_PAGES, -(-len(pages) // (4 * workers)))
    return [pages[first : first + step] for first in range(0, len(pages), step)]


def _load(source: Source) -> bytes | Failed:
    if source.size > FILE_BYTES:
        return Failed(f"{source.name}: more than {FILE_BYTES:,} bytes, which is the limit. Split the file.")
    try:
        data = source.path.read_bytes()
    except OSError as error:
        return Failed(f"{source.name}: cannot be opened: {error.strerror}. Check the file, and refresh again.")
    if hashlib.sha256(data).hexdigest() != source.sha256:
        return Failed(f"{source.name}: it changed during the refresh. Refresh again once it is complete.")
    return data
