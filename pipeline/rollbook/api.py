"""The Python API. docs/queries.md shows it in use."""

from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Self

from rollbook.model.errors import RollbookError
from rollbook.model.schema import PUBLISHED
from rollbook.project.folder import Project
from rollbook.query.connection import Connection, Row, connect
from rollbook.query.datasheet import DataSheet, data_sheets, find_parts
from rollbook.query.design.builds import Build
from rollbook.query.design.cycles import Cycle, steps_of
from rollbook.query.design.duties import duties_of, order_code, selection
from rollbook.query.design.index import PartIndex
from rollbook.query.design.mounting import MountingSheet, mounting_sheets
from rollbook.query.names import shared_name
from rollbook.query.purchasing.replacements import COLUMNS, equivalents_of
from rollbook.warehouse.macros import VIEWS
from rollbook.warehouse.publications import kept

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

    from rollbook.runner.options import Summary


class Warehouse:
    """A warehouse, read-only. It keeps showing the publication that it was opened on.

    `root` is a project folder, a DuckDB file, or the folder or zip that `rollbook export` wrote. `at` is "draft", the
    number of a kept publication, a tag, or a date: the publication that was current at the end of that day, in UTC.
    """

    def __init__(self, root: Project | Path | str = ".", at: int | str | date | None = None) -> None:
        self.connection: Connection = connect(root, at)
        """The DuckDB connection, for whatever the methods do not cover."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.connection.close()

    @property
    def tables(self) -> list[str]:
        """The names of the tables and views."""
        return [*PUBLISHED, *(view.name for view in VIEWS)]

    def table(self, name: str) -> "pl.DataFrame":
        """A table or view as a polars frame, sorted by its key."""
        return self.sql(self._whole(name))

    def table_pandas(self, name: str) -> "pd.DataFrame":
        """A table or view as a pandas frame, sorted by its key."""
        return self.connection.sql(self._whole(name)).df()

    def sql(self, query: str, *values: object) -> "pl.DataFrame":
        """The result of a query, with the values bound to its `?` marks."""
        return _polars(self.connection, query, *values)

    def part(self, name: str) -> DataSheet:
        """The data sheet of a part, by its name as typed or a full order code. A name that makers share is an error."""
        sheets = data_sheets(self.connection, name)
        if len(sheets) > 1:
            raise shared_name(name, [sheet.part.part_id for sheet in sheets])
        return sheets[0]

    def parts(self, name: str) -> list[DataSheet]:
        """The data sheets of all parts that a name, an order code or a size such as `80x165x22` means."""
        return data_sheets(self.connection, name)

    def duty(
        self, name: str, radial_kn: float = 0, axial_kn: float = 0, moment_knm: float = 0, **motion: float | str | None
    ) -> "pl.DataFrame":
        """Loads, life, static safety and cautions, one row for each part of this name or order code.

        `motion` holds the further parameters of the macro `duty`.
        """
        import polars as pl

        given = _duty(radial_kn, axial_kn, moment_knm, None) | motion
        return pl.concat(duties_of(self.connection, name, _polars, given))

    def duty_cycle(self, name: str, steps: Cycle, load_factor: float = 1, **build: bool | str | None) -> "pl.DataFrame":
        """`duty` over a cycle: a CSV file, or steps of radial_kn, axial_kn, moment_knm, speed_rpm and share."""
        import polars as pl

        given = {"steps": steps_of(steps), "load_factor": load_factor, **build}
        return pl.concat(duties_of(self.connection, name, _polars, given))

    def select(
        self,
        radial_kn: float = 0,
        axial_kn: float = 0,
        moment_knm: float = 0,
        *,
        order_by: Literal["size", "mass"] = "size",
        cycle: Cycle | None = None,
        nearest: bool = False,
        **demands: float | str | None,
    ) -> "pl.DataFrame":
        """The parts that carry a duty or a cycle. `demands` are the further parameters of the macro `select_bearings`.

        With `nearest`, every part with the demands that it leaves `unmet`, the nearest first.
        """
        given = {**_duty(radial_kn, axial_kn, moment_knm, cycle), "order_by": order_by, **demands}
        return selection(self.connection, _polars, given, nearest=nearest)

    def mount(
        self,
        name: str,
        *,
        rotating: Literal["inner", "outer"] | None = None,
        sealed: bool | None = None,
        clearance: str | None = None,
        grade: str | None = None,
        radial_kn: float = 0,
        axial_kn: float = 0,
        moment_knm: float = 0,
    ) -> MountingSheet:
        """What the maker says on mounting one part. Loads are needed only for the friction torque."""
        loads = _duty(radial_kn, axial_kn, moment_knm, None)
        sheets = mounting_sheets(self.connection, name, Build(sealed, clearance, grade), rotating, loads)
        if len(sheets) > 1:
            raise shared_name(name, [sheet.part_id for sheet in sheets])
        return sheets[0]

    def match(self, texts: Iterable[object]) -> "pl.DataFrame":
        """A row for each line of a purchasing list: its status, its part and order code, or else its candidates."""
        from rollbook.query.purchasing.matching import MATCH_COLUMNS, Matcher

        matcher, lines = Matcher(PartIndex(self.connection)), [texts] if isinstance(texts, str) else texts
        rows = [matcher.match("" if line is None else str(line)).row() for line in lines]
        return _frame(rows, MATCH_COLUMNS)

    def equivalents(self, name: str) -> "pl.DataFrame":
        """What could replace a part or a full order code, best first, each with its verdict and its order code."""
        return _frame(equivalents_of(PartIndex(self.connection), name), COLUMNS)

    def order_code(
        self, name: str, *, sealed: bool | None = None, clearance: str | None = None, grade: str | None = None
    ) -> str:
        """The order code of one part in a build, and in the plainest where a choice is left open.

        `clearance` is a class, "preload" or "positive". A build that the catalog does not list is an error.
        """
        found = find_parts(PartIndex(self.connection), name)
        if len(found) > 1:
            raise shared_name(name, [named.part.part_id for named in found])
        return order_code(self.connection, found[0], Build(sealed, clearance, grade))

    def _whole(self, name: str) -> str:
        if name not in self.tables:
            raise RollbookError(f'The warehouse has no table "{name}". It has {", ".join(self.tables)}.')
        order = ", ".join(f'"{column}"' for column in PUBLISHED[name].key) if name in PUBLISHED else "ALL"
        return f"SELECT * FROM {name} ORDER BY {order}"


def _duty(radial_kn: float, axial_kn: float, moment_knm: float, cycle: Cycle | None) -> dict[str, object]:
    if cycle is None:
        return {"radial_kn": radial_kn, "axial_kn": axial_kn, "moment_knm": moment_knm}
    if radial_kn or axial_kn or moment_knm:
        raise RollbookError("A cycle holds its own loads. Give the loads or the cycle, not both.")
    return {"steps": steps_of(cycle)}


def _polars(connection: Connection, query: str, *values: object) -> "pl.DataFrame":
    import polars as pl

    result = connection.sql(query, params=values or None)
    return pl.DataFrame(None if result is None else result.to_arrow_table())


def _frame(rows: Sequence[Row], columns: Sequence[str]) -> "pl.DataFrame":
    """With the same types whatever the rows hold. A column that is not named here is text."""
    import polars as pl

    types: dict[str, pl.DataType] = dict.fromkeys(("candidates", "differences", "claims"), pl.List(pl.String))
    types |= {"c_ratio": pl.Float64(), "c0_ratio": pl.Float64(), "same_bolt_pattern": pl.Boolean()}
    return pl.DataFrame(rows, schema={name: types.get(name, pl.String()) for name in columns})


def refresh(
    root: Path | str = ".",
    *,
    full: bool = False,
    strict: bool = False,
    no_new_findings: bool = False,
    allow_removals: bool = False,
    skip_unreadable: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    draft: bool = False,
    baseline: Path | str | None = None,
    keep: int | None = None,
) -> "Summary":
    """Do what `rollbook refresh` does, with the same options, and print nothing."""
    from rollbook.defs.refresh import run_refresh

    return run_refresh(
        root,
        full=full,
        strict=strict,
        no_new_findings=no_new_findings,
        allow_removals=allow_removals,
        skip_unreadable=skip_unreadable,
        jobs=jobs,
        scheduler=scheduler,
        draft=draft,
        baseline=baseline,
        keep=keep,
    )


def publish(
    root: Path | str = ".",
    *,
    draft: str | None = None,
    strict: bool = False,
    no_new_findings: bool = False,
    allow_removals: bool = False,
    keep: int | None = None,
) -> "Summary":
    """Publish the draft, through the gates. Raises if raw/ has changed since it was made.

    With `draft`, the `draft_id` of a summary, it publishes that draft and no other.
    """
    from rollbook.runner.options import Options
    from rollbook.runner.publishing import publish_draft

    options = Options(strict=strict, no_new_findings=no_new_findings, allow_removals=allow_removals, keep=keep)
    return publish_draft(Project(Path(root)), options, draft)


def rollback(root: Path | str = ".", number: int | None = None) -> "Summary":
    """Publish the tables of a kept publication again, by default those of the one before the current one."""
    from rollbook.runner.publishing import roll_back

    return roll_back(Project(Path(root)), number)


def publications(root: Path | str = ".") -> "list[Summary]":
    """The kept publications, the current one last."""
    from rollbook.runner.options import Summary

    return [Summary.of(own.receipt, own.files, published=True) for own in kept(Project(Path(root)))]
