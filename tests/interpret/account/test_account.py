"""Every figure is read, set aside for a reason, or unread."""

from dataclasses import replace

import pytest

from catalogs import HEADER, checks_of, of_kind, parts_of, sizes, table
from rollbook.interpret import readers, selection
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Document, SourceTable

ROWS = sizes()
XR = table(ROWS)


def unread(source):
    (document,) = of_kind(Document, source)
    return document.figures_unread


def html(rows):
    return "<table>{}</table>\n\n".format(
        "".join(f"<tr>{''.join(f'<td>{c}</td>' for c in row)}</tr>" for row in (HEADER, *rows))
    )


def as_line(row):
    return " ".join(map(str, row)) + "\n\n"


def test_a_table_that_is_read_leaves_nothing():
    (document,) = of_kind(Document, XR)
    assert (document.figures, document.figures_unread) == (6 * 7 + 1, 0)


def test_titles_sentences_examples_labels_and_page_numbers_are_not_unread():
    source = f"Table 71 Sizes\n{XR}\nUse them below 72 degrees, and keep them dry.\n\nL = 73 h\n\nφ74\n\n- 75 -\n"
    assert unread(source) == 0 and unread(source + "\nThe end.\n\n76 81 97 55\n") >= 4


def test_a_table_that_a_step_drops_is_left_over(monkeypatch):
    monkeypatch.setattr(selection, "tables_in", lambda *_: [])
    assert unread(XR) == 6 * 7 and checks_of(XR) == ["no_crossed_rollers"]


def test_a_row_that_a_reader_forgets_is_left_over(monkeypatch):
    read = readers.read_dimension_tables
    monkeypatch.setattr(
        readers,
        "read_dimension_tables",
        lambda tables, ledger: read([replace(t, rows=t.rows[:-1]) for t in tables], ledger),
    )
    assert unread(XR) >= 6 and checks_of(XR) == ["missing_parts"]


@pytest.mark.parametrize(
    "source",
    [
        html(ROWS[:3]) + as_line(ROWS[3]) + html(ROWS[4:]),
        html(ROWS[:4]) + "- 12 -\n\nAcme Ltd\n\n" + as_line(ROWS[4]) + as_line(ROWS[5]),
        html(ROWS[:4]) + as_line(ROWS[4]).strip() + "\n" + as_line(ROWS[5]),
    ],
    ids=["between", "next page", "two lines"],
)
def test_a_row_that_came_out_as_text_is_read_where_its_columns_are_plain(source):
    assert (parts_of(source), checks_of(source)) == (parts_of(XR), [])


@pytest.mark.parametrize("row", [ROWS[5][:-1], [*ROWS[5], 7], ["XR 10013", 13, 100, 130, *ROWS[5][4:]]])
def test_and_is_flagged_where_they_are_not(row):
    source = html(ROWS[:5]) + as_line(row)
    assert "XR10013" not in parts_of(source) and len(checks_of(source)) == 1 and unread(source) >= len(row)


def test_lone_lines_after_a_table_are_flagged_once():
    source = html(ROWS[:5]) + "".join(f"{cell}\n\n" for cell in ROWS[5][:-1])
    assert checks_of(source) == ["missing_parts"]


def test_a_box_in_a_code_makes_no_form():
    data = "Genre|Alpha|Beta\nXR 5013□|12|14.5\nXR 6013□|13|17\n"
    form = "Load|□ radial|□ axial\nSpeed|____|1/min\n"
    assert [account.status for account in of_kind(SourceTable, data)] == ["unread"]
    assert [account.kind for account in of_kind(SourceTable, form)] == ["form"]


def test_the_labels_of_graphs_and_formulas_raise_nothing():
    graph = "Fig. 2\nMoment: M|(kN·m)\nTilt: rad\n0\nXR5013\n|XR6013\nXR7013\n1\n2\n3\n0.1|0.2|0.3|0.4\n\n"
    key = "L|: Rating life|(rev)\nC|: Dynamic load rating|(N)\nL|10 6\n\nXR5013|UU|CC0|P5\n\n"
    assert checks_of(graph + key + XR) == []


def test_one_finding_for_one_cause_and_table():
    rows = [[*row, n, 2 * n + 0.5] for n, row in enumerate(ROWS, 3)]
    (finding,) = of_kind(Finding, table(rows, [*HEADER, "Tirage", "Poussée"]))
    assert (
        "Tirage" in finding.message and "Poussée" in finding.message and finding.message.count("vocabulary.toml") == 1
    )


def test_a_figure_that_has_changed_places_with_a_dash_among_the_designations_is_reported():
    rows = [[name, "-" if n == 2 else f"{name} UU", *reversed(rest)] for n, (name, *rest) in enumerate(sizes())]
    header = ["Model", "Sealed model", "Mass (kg)", "C0 (kN)", "C (kN)", "B", "D", "d"]
    assert checks_of(table(rows, header)) == []
    rows[2][1:3] = rows[2][2], "-"
    assert checks_of(table(rows, header)) == ["value_left_out"]


def test_a_last_variant_that_has_become_a_line_of_text_is_reported():
    source = table([[f"{name} A", *rest] for name, *rest in sizes()])
    assert checks_of(source + "\nXR 10013 B\n") == ["missing_parts"]
    assert checks_of(source + "\nXR 10013 B 8-M5\n") == ["missing_parts"]
    assert checks_of(source + "\nXR 10013 A\n") == []


def test_a_variant_that_a_page_break_has_put_into_the_next_header_is_reported():
    rows = [[f"{name} {suffix}", *rest] for name, *rest in sizes() for suffix in "AB"]
    header = "Model|Sizes (mm)|||Ratings (kN)||Mass (kg)\n{}|d|D|B|C|C0|"
    first, rest = table(rows[:5], [header.format("")]), table(rows[6:], [header.format(rows[5][0])])
    assert checks_of(f"{first}\n17\n\n{rest}") == ["missing_parts"]
