"""`rollbook explain`."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

import click
from rich.cells import cell_len

from rollbook.cli.output import cell_text, heading, line_width, print_json, print_table, say
from rollbook.model.places import place
from rollbook.project.folder import Project
from rollbook.query import provenance
from rollbook.query.connection import connect
from rollbook.query.provenance import Explanation, Printing
from rollbook.query.source_rows import SourceRow, is_converted
from rollbook.query.wording import number


@click.command()
@click.argument("part")
@click.argument("attribute", required=False)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.pass_obj
def explain(project: Project, part: str, attribute: str | None, as_json: bool) -> None:
    """Show where a value came from, and why it won.

    ATTRIBUTE is a printed value (c0_kn), a computed one (m0_knm), a size of the holes (counterbore_depth_mm) or a
    tolerance (inner_radial_runout). Without it, all printed and computed values are explained. Quote a PART that has
    spaces. The id of a conflict or finding may stand for PART.
    """
    with connect(project) as connection:
        explanations = provenance.explain(connection, part, attribute)
    if as_json:
        print_json(explanations)
        return
    for index, (subject, group) in enumerate(groupby(explanations, key=lambda explanation: explanation.subject)):
        own = list(group)
        if index:
            say()
        heading(subject)
        for explanation in own:
            _print_explanation(explanation)
        printings = [printing for explanation in own for printing in explanation.printings]
        _print_rows(printings, mark=attribute is not None or len(own) == 1)


def _print_explanation(explanation: Explanation) -> None:
    say()
    heading(f"{' '.join(filter(None, (explanation.attribute, explanation.grade)))}: {explanation.text}")
    rule = f"Rule {explanation.rule}: " if explanation.rule else ""
    for index, reason in enumerate(explanation.reasons):
        say(reason if index else rule + reason, 2)
    contested = len({printing.chosen for printing in explanation.printings}) > 1
    for printing in explanation.printings:
        cell = printing.observation
        under = f" under {cell.heading}" if cell.heading else ""
        chosen = " (chosen)" if contested and printing.chosen else ""
        say(f'{place(cell.document_id, cell.page, cell.line)}: "{cell.raw_text}"{under}{chosen}', 2)
        if cell.read_by == "transcription":
            say("typed from this place in the print; the source row below is the transcription's", 4)
        if cell.value is not None and is_converted(cell):
            say(f"converted from {cell.printed_unit} to {number(cell.value)} {cell.unit}", 4)
        for label, note in (("repair", cell.repair), ("doubt", cell.doubt), ("box on the page", cell.box)):
            if note:
                say(f"{label}: {note}", 4)
    for conflict in explanation.conflicts:
        say(f"Conflict {conflict.conflict_id} ({conflict.kind}, {conflict.status}): {conflict.explanation}", 2)
    for finding in explanation.findings:
        say(f"{finding.severity.capitalize()} {finding.check_name}: {finding.message}", 2)


def _print_rows(printings: Sequence[Printing], *, mark: bool) -> None:
    """Each source row once, however many values it gave."""
    rows: dict[tuple[str, SourceRow], set[int | None]] = defaultdict(set)
    for printing in printings:
        if printing.row:
            cell = printing.observation
            rows[place(cell.document_id, cell.page, cell.line), printing.row].add(cell.column_index)
    for (where, row), columns in rows.items():
        say()
        heading(f"Source row, {where}")
        cells = [f"[{text}]" if mark and index in columns else text for index, text in enumerate(row.cells)]
        _print_in_blocks([*row.header, cells])


def _print_in_blocks(lines: Sequence[Sequence[str]]) -> None:
    """A row that is wider than the terminal goes on below, header and all."""
    blocks: list[list[tuple[str, ...]]] = [[]]
    used = 0
    for column in filter(any, zip(*lines, strict=True)):
        width = max(cell_len(cell_text(text)) for text in column) + 2
        if blocks[-1] and used + width > line_width():
            blocks.append([])
            used = 0
        blocks[-1].append(column)
        used += width
    for index, block in enumerate(blocks):
        if index:
            say()
        print_table(None, filter(any, zip(*block, strict=True)), 2)
