"""The findings that only the whole picture gives, and what decisions do to all of them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import polars as pl

from rollbook.check.bands import band_faults
from rollbook.model.places import place
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.design import FitLimit
from rollbook.model.schema.frames import Frames, to_records
from rollbook.model.schema.review import Finding
from rollbook.model.schema.staging import PrintedPart
from rollbook.project.decisions import FILE_NAME, Decision
from rollbook.project.profile import Profile, matches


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


def settled(findings: Iterable[Finding], values: pl.DataFrame) -> Iterator[Finding]:
    """A warning becomes info once its value is decided, or where another printing makes up for a lost cell."""
    findings = list(findings)
    flagged = values.filter(pl.col("part_id").is_in({finding.part_id for finding in findings if finding.part_id}))
    published = set(flagged.select("part_id", "attribute").iter_rows())
    decided = flagged.filter(pl.col("rule") == "decision").select("part_id", "attribute", "observation_id").rows()
    for finding in findings:
        if finding.severity != "warning" or not finding.part_id:
            yield finding
        elif any(
            part_id == finding.part_id and (attribute == finding.attribute or (cell and cell == finding.observation_id))
            for part_id, attribute, cell in decided
        ):
            yield replace(finding, severity="info", message=f"{finding.message} Settled by a decision.")
        elif finding.check_name == "value_left_out" and (finding.part_id, finding.attribute) in published:
            yield replace(finding, severity="info", message=f"{finding.message} Another printing has it.")
        else:
            yield finding


def lapsed(decisions: Sequence[Decision], applied: Sequence[Decision]) -> Iterator[Finding]:
    for decision in (decision for decision in decisions if decision not in applied):
        printed = " and ".join(decision.printed) or "nothing"
        yield Finding(
            severity="warning",
            check_name="decision_lapsed",
            part_id=None if decision.is_about_limits else decision.subject,
            attribute=decision.attribute,
            subject=decision.subject if decision.is_about_limits else None,
            message=(
                f"raw/{FILE_NAME}: the decision on {decision.subject} {decision.attribute} has lapsed. It was made "
                f"when the sources printed {printed}, and they no longer do. Decide again, or delete the entry."
            ),
        )


def idle_entries(
    profiles: Mapping[str, Profile], parts: Sequence[PrintedPart], uses: pl.DataFrame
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
        for section, entries in sections.items():
            idle += [
                f"{pattern} in [[{section}]] entry {n + 1} matches no part"
                for n, patterns in enumerate(entries)
                for pattern in patterns
                if not any(matches((pattern,), *build) for build in builds[maker])
            ]
        for text in idle:
            message = f"catalog.toml of {maker}: {text}. Mend it, or delete it if the catalog no longer needs it."
            yield Finding(severity="warning", check_name="profile_unused", message=message)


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
    """With ids, and each once."""
    seen: Counter[str] = Counter()
    for finding in sorted(dict.fromkeys(findings), key=lambda finding: finding.message):
        stem = content_id(
            "f", finding.check_name, finding.document_id, finding.part_id, finding.subject, finding.attribute
        )
        seen[stem] += 1
        yield replace(finding, finding_id=stem if seen[stem] == 1 else content_id("f", stem, seen[stem]))
