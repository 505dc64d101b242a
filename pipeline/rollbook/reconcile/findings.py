"""The findings that only the whole picture gives, and what decisions do to all of them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import polars as pl

from rollbook.check.bands import band_faults
from rollbook.check.rule import RULES
from rollbook.interpret.dimensions.labels import SIZES
from rollbook.model.places import place
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.design import FitLimit
from rollbook.model.schema.frames import Frames, to_records
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Document
from rollbook.model.schema.staging import PrintedPart
from rollbook.project.decisions import FILE_NAME, NEEDED, Decision, Place
from rollbook.project.profile import Profile, matches
from rollbook.reconcile.standing import Standing

FLAGS = (pl.col("severity") == "warning") | pl.col("folded_into").is_not_null()
"""The findings that make their part suspect."""

_SHORTEST_RUN = 4
"""Fewer findings of one cause are read as quickly as one that stands for them."""
_OF_A_BAND = ("band_overlap", "band_gap")
"""The checks that fault a band, and so every limit in its row."""


def about_values(found: pl.DataFrame, values: pl.DataFrame, cells: pl.DataFrame) -> Iterator[Finding]:
    """Warnings from rows of `part_id`, `source` (the attribute in `part_values`), `attribute`, `check_name`,
    `suggested_value` and `message`, each with the place of its cell."""
    located = found.join(values, left_on=["part_id", "source"], right_on=["part_id", "attribute"]).join(
        cells.select("observation_id", "document_id", "table_id", "page", "line"), on="observation_id", how="left"
    )
    for row in located.iter_rows(named=True):
        at = f"{place(row['document_id'], row['page'], row['line'])}: " if row["document_id"] else ""
        yield Finding(
            severity="warning",
            check_name=row["check_name"],
            document_id=row["document_id"],
            part_id=row["part_id"],
            attribute=row["attribute"],
            value=row["value"],
            suggested_value=row["suggested_value"],
            message=f"{at}{row['part_id']} {row['message']}",
            table_id=row["table_id"],
            page=row["page"],
            line=row["line"],
            observation_id=row["observation_id"],
        )


def doubts(values: pl.DataFrame, cells: pl.DataFrame) -> pl.DataFrame:
    """The published values whose reading is unsure, as `about_values` takes them."""
    unsure = values.join(cells.select("observation_id", "doubt").drop_nulls(), on="observation_id")
    return unsure.select(
        "part_id",
        "attribute",
        source="attribute",
        check_name=pl.lit("doubtful_reading"),
        suggested_value=pl.lit(None, pl.Float64),
        message=pl.format("{} may be misread: {}.", "attribute", "doubt"),
    )


def judged(
    findings: Iterable[Finding], values: pl.DataFrame, holding: Mapping[Place, tuple[Decision, Standing]]
) -> Iterator[Finding]:
    """What the rules say of a decided value stands, unless the decision was made in view of it.

    It cannot have been where another decision has chosen or changed a value that the rule rests on. Such a mixture
    was never printed and never seen, and only accepting the finding itself settles it.
    """
    cells = _decided_cells(values)
    inputs = {rule.name: {*SIZES, *rule.holds.meta.root_names()} for rule in RULES}
    moved = {place for place, (decision, _) in holding.items() if decision.printed != (decision.text,)}
    for finding in findings:
        decided = cells.get(finding.part_id, ())
        own = [place for place, cell in decided if _is_about(finding, place, cell)]
        rests_on = inputs.get(finding.check_name, SIZES)
        others = [place[1] for place, _ in decided if place in moved and place not in own and place[1] in rests_on]
        if not own:
            yield finding
        elif not others and any(holding[place][1].signed for place in own):
            yield _for_the_record(finding, "Settled by a decision.")
        else:
            also = f", like {' and '.join(sorted(others))}" if others else ""
            advice = f"This value is from raw/{FILE_NAME}{also}. Decide again, or accept this finding if it is meant."
            yield replace(finding, message=f"{finding.message} {advice}")


def settled(findings: Iterable[Finding], values: pl.DataFrame, withheld: Collection[Place]) -> Iterator[Finding]:
    """A warning on how a value was read becomes info once it is decided, or another printing makes up for it."""
    findings = list(findings)
    flagged = values.filter(pl.col("part_id").is_in({finding.part_id for finding in findings if finding.part_id}))
    published = set(flagged.select("part_id", "attribute").iter_rows())
    cells = _decided_cells(flagged)
    for finding in findings:
        about = finding.part_id, finding.attribute
        if finding.severity != "warning" or not finding.part_id:
            yield finding
        elif about in withheld or any(_is_about(finding, *decided) for decided in cells.get(finding.part_id, ())):
            yield _for_the_record(finding, "Settled by a decision.")
        elif finding.check_name == "erratum_not_applied" and finding.part_id in cells:
            yield _for_the_record(finding, "A decision on this part has been made.")
        elif finding.check_name == "value_left_out" and about in published:
            yield _for_the_record(finding, "Another printing has it.")
        else:
            yield finding


def withheld_parts(errors: Iterable[Finding], withheld: Collection[Place]) -> Iterator[Finding]:
    """A part that lacks a value because a decision withholds it is set aside with no error."""
    needed = {part_id: attribute for part_id, attribute in withheld if any(attribute in n for n in NEEDED)}
    for error in errors:
        if error.part_id in needed:
            message = f"{error.part_id} is not published, because a decision withholds its {needed[error.part_id]}."
            yield replace(error, severity="info", message=message)
        else:
            yield error


def _decided_cells(values: pl.DataFrame) -> dict[str | None, list[tuple[Place, str | None]]]:
    cells: dict[str | None, list[tuple[Place, str | None]]] = defaultdict(list)
    for part_id, attribute, cell in (
        values.filter(rule="decision").select("part_id", "attribute", "observation_id").rows()
    ):
        cells[part_id].append(((part_id, attribute), cell))
    return cells


def _is_about(finding: Finding, place: Place, cell: str | None) -> bool:
    """A finding names a hole's field short, so it is also found by its cell."""
    return place[1] == finding.attribute or (cell is not None and cell == finding.observation_id)


def _for_the_record(finding: Finding, why: str) -> Finding:
    return replace(finding, severity="info", message=f"{finding.message} {why}")


def idle_entries(
    profiles: Mapping[str, Profile], parts: Sequence[PrintedPart], uses: pl.DataFrame, documents: Sequence[Document]
) -> Iterator[Finding]:
    """Entries of catalog.toml that match nothing in any of the maker's documents."""
    used = {(document_id.partition("/")[0].upper(), entry) for document_id, entry in uses.iter_rows()}
    builds: dict[str, set[tuple[str, str]]] = defaultdict(set)
    for part in parts:
        builds[part.maker].add((part.series, part.suffix))
    for maker, profile in profiles.items():
        idle = [
            f"[[table]] entry {n + 1} matches no table" for n in range(len(profile.table)) if (maker, n) not in used
        ]
        sections = {"series": [e.match for e in profile.series], "footnote": [e.match for e in profile.footnote]}
        sections |= {"code": [e.match for e in profile.code], "mounting": [e.match for e in profile.mounting]}
        for section, entries in sections.items():
            idle += [
                f"{pattern} in [[{section}]] entry {n + 1} matches no part"
                for n, patterns in enumerate(entries)
                for pattern in patterns
                if not any(matches((pattern,), *build) for build in builds[maker])
            ]
        designations = [part.designation for part in parts if part.maker == maker] if profile.cross_reference else []
        idle += [
            f"{name} in [[cross_reference]] entry {n + 1} matches no part"
            for n, entry in enumerate(profile.cross_reference)
            for name in entry.unmatched({series for series, _ in builds[maker]}, designations)
        ]
        own = [document.document_id for document in documents if document.maker == maker]
        idle += [
            f"[[document]] entry {n + 1} matches no file that was read"
            for n, entry in enumerate(profile.document)
            if not any(map(entry.names, own))
        ]
        for text in idle:
            message = f"catalog.toml of {maker}: {text}. Mend it, or delete it if the catalog no longer needs it."
            yield Finding(
                severity="warning", check_name="profile_unused", subject=f"{maker}:catalog.toml", message=message
            )


def fit_bands(frames: Frames) -> Iterator[Finding]:
    columns: dict[tuple[object, ...], list[FitLimit]] = defaultdict(list)
    for row in to_records(FitLimit, frames["fit_limits"].sort("up_to_mm")):
        columns[row.table_id, row.seat, row.fit, row.rotating_ring].append(row)
    faults = {
        column[index].observation_id: (check_name, message)
        for column in columns.values()
        for index, check_name, message in band_faults(column)
    }
    for cell in frames["observations"].filter(pl.col("observation_id").is_in(faults)).iter_rows(named=True):
        check_name, message = faults[cell["observation_id"]]
        yield Finding(
            severity="info",
            check_name=check_name,
            document_id=cell["document_id"],
            message=f"{place(cell['document_id'], cell['page'], cell['line'])}: in this table of fits, {message}.",
            table_id=cell["table_id"],
            page=cell["page"],
            line=cell["line"],
        )


def identified(findings: Iterable[Finding]) -> Iterator[Finding]:
    """With ids, and each once. One that is about no value is told by its place, so that it keeps its id when
    another is mended."""
    seen: Counter[str] = Counter()
    for finding in sorted(dict.fromkeys(findings), key=lambda finding: finding.message):
        about = finding.check_name, finding.document_id, finding.part_id, finding.subject, finding.attribute
        at = () if finding.part_id or finding.subject else (finding.page, finding.line)
        stem = content_id("f", *about, *at)
        seen[stem] += 1
        yield replace(finding, finding_id=stem if seen[stem] == 1 else content_id("f", stem, seen[stem]))


def folded(findings: pl.DataFrame, cells: pl.DataFrame) -> pl.DataFrame:
    """One finding for one cause in one table. The others of its run become info, and still flag."""
    check = pl.col("check_name")
    cause = (
        pl.when(check == "doubtful_reading")
        .then(pl.coalesce("doubt", pl.col("message").str.split(": ").list.last()))
        .when(check == "part_set_aside")
        .then(pl.col("message").str.split(", because ").list.last())
        .when(check == "value_left_out")
        .then(pl.col("attribute"))
        .when(check.is_in(_OF_A_BAND))
        .then(pl.col("row_index").cast(pl.String))
    )
    ordered = findings.join(cells.select("observation_id", "doubt", "row_index"), on="observation_id", how="left")
    ordered = ordered.sort("page", "line", "finding_id").with_columns(cause=cause)
    run = ("table_id", "severity", "check_name", "cause")
    size, head = pl.len().over(run), pl.col("finding_id").first().over(run)
    folds = pl.all_horizontal(pl.col(run).is_not_null()) & (pl.col("severity") != "info") & (size >= _SHORTEST_RUN)
    follows = folds & (pl.col("finding_id") != head)
    counted = pl.format("{} The same holds for {} more in this table.", "message", size - 1)
    return ordered.with_columns(
        severity=pl.when(follows).then(pl.lit("info")).otherwise("severity"),
        message=pl.when(folds & ~follows).then(counted).otherwise("message"),
        folded_into=pl.when(follows).then(head),
    ).select(findings.columns)
