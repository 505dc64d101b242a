"""Typed tables go through the ordinary reader, and the print must bear them out."""

import pytest

from catalogs import HEADER, NO_PROFILE, VOCABULARY, rows, sizes, table
from rollbook.check.agreement import disagreements
from rollbook.check.schemas import breaches
from rollbook.interpret import interpret
from rollbook.model.schema import RECONCILED, STAGED
from rollbook.model.schema.frames import to_frames
from rollbook.project.transcriptions import Transcription, TranscriptionEntry
from rollbook.read import read_document
from rollbook.reconcile import reconcile

TITLE = "Crossed roller bearings\n"
ROWS = sizes()
BY_ROW = TITLE + "".join(f"{cell}\n" for row in ROWS for cell in row)
BY_COLUMN = TITLE + "".join(f"{cell}\n" for column in zip(*ROWS, strict=True) for cell in column)
IN_LINES = TITLE + "".join(" ".join(map(str, row)) + "\n" for row in ROWS)
LIMITS = (
    "Table 3 Runout of XR\nBore over (mm)|Bore up to (mm)|Inner ring radial runout P5 (μm)|Inner ring axial runout P5 (μm)\n"
    "30|50|5|6\n50|80|7|8\n80|120|9|11\n"
)


def published(printed, *typed, lines="1-500", checksum=None):
    sources = [
        Transcription(
            TranscriptionEntry(file=f"{n}.csv", document="a.md", lines=lines, reason="scattered", checksum=checksum),
            f"raw/acme/{n}.csv",
            text if isinstance(text, bytes) else text.replace("|", ",").encode(),
        )
        for n, text in enumerate(typed)
    ]
    content = read_document(printed.replace("|", "\t").encode(), "a.md")
    staging = to_frames(STAGED, interpret(content, "acme/a.md", "", NO_PROFILE, VOCABULARY, None, sources).records)
    return reconcile(staging, disagreements(staging), (), {})


def warnings(frames):
    return rows(frames, "findings", "check_name", "part_id", severity="warning")


def changed(row, column, value):
    return [[value if (r, c) == (row, column) else cell for c, cell in enumerate(own)] for r, own in enumerate(ROWS)]


@pytest.mark.parametrize(
    ("printed", "line"), [(BY_ROW, 19), (BY_COLUMN, 22), (IN_LINES, 4)], ids=["row", "column", "line"]
)
def test_each_typed_figure_leads_to_its_own_place_in_the_print(printed, line):
    frames = published(printed, table(ROWS))
    assert rows(frames, "parts", "quality") == ["ok"] * 6 and warnings(frames) == []
    width = rows(frames, "observations", "document_id", "line", "read_by", subject="ACME:XR7013", attribute="width_mm")
    assert width == [("acme/a.md", line, "transcription")]


def test_figures_are_compared_as_numbers():
    printed = TITLE + "".join(
        f"{n}\n{d}\n{o}\n{b},0\n{c * 1000:_.0f}\n{c0 * 1000:_.0f}\n{m}\n" for n, d, o, b, c, c0, m in ROWS
    )
    typed = table([[*row[:4], row[4] * 1000, row[5] * 1000, f"{row[6]}0"] for row in ROWS]).replace("kN", "N")
    assert warnings(published(printed.replace("_", " ").replace(".", ","), typed)) == []


def test_a_figure_that_the_print_lacks_flags_its_part():
    frames = published(BY_COLUMN, table(changed(2, 4, 19.5)))
    assert warnings(frames) == [("not_in_print", "ACME:XR7013")]
    assert "raw/acme/0.csv line 4: 19.5 is not printed" in rows(frames, "findings", "message")[0]
    assert rows(frames, "parts", "part_id", quality="suspect") == ["ACME:XR7013"]


def test_so_does_a_designation():
    assert ("not_in_print", "ACME:XR7013V") in warnings(published(BY_ROW, table(changed(2, 0, "XR 7013 V"))))


@pytest.mark.parametrize("printed", [BY_ROW, BY_COLUMN, IN_LINES], ids=["row", "column", "line"])
def test_a_figure_of_the_next_row_is_doubted(printed):
    found = warnings(published(printed, table(changed(2, 6, ROWS[3][6]))))
    assert [part for check, part in found if check == "doubtful_reading"] == ["ACME:XR7013"]


def test_a_misprint_that_is_typed_as_printed_is_caught_like_any_other():
    frames = published(BY_COLUMN.replace("27.2", "72.2"), table(changed(2, 5, 72.2)))
    assert {part for _, part in warnings(frames)} == {"ACME:XR7013"} and "not_in_print" not in dict(warnings(frames))


def test_an_empty_row_stays_missing_and_an_empty_column_is_passed_over():
    typed = table([*ROWS[:2], [ROWS[2][0], *[""] * 6], *ROWS[3:]], [*HEADER, "Pitch diameter (mm)"])
    frames = published(BY_COLUMN, typed)
    assert rows(frames, "coverage", "designation", status="missing") == ["XR 7013"]
    assert warnings(frames) == [("missing_parts", None)]


def test_the_typing_takes_the_place_of_the_reading_of_its_parts():
    misread = TITLE + table(ROWS, [*HEADER[:4], "C0 (kN)", "C (kN)", "Mass (kg)"])
    frames = published(misread, table(ROWS))
    assert set(rows(frames, "observations", "read_by")) == {"transcription"}
    assert not frames["conflicts"].height and warnings(frames) == []


def test_typed_holes_add_to_parts_that_were_read():
    holes = [[name, bore + 8, "6-M3"] for name, bore, *_ in ROWS]
    printed = TITLE + table(ROWS) + "\n" + "".join(f"{row[column]}\n" for column in (1, 2) for row in holes)
    frames = published(printed, table(holes, ["Model", "Inner ring bolt circle (mm)", "Inner ring mounting holes"]))
    assert rows(frames, "parts", "c0_kn", part_id="ACME:XR5013") == [20.8] and frames["mounting_holes"].height == 6
    assert rows(frames, "parts", "quality") == ["ok"] * 6 and breaches(RECONCILED, frames) == []


def test_a_typed_tolerance_table_settles_its_warning_and_is_checked_too():
    printed = TITLE + table(ROWS) + "\n---\nTable 3 Runout of XR\n" + "11\n80\n5\n50\n8\n120\n30\n9\n7\n50\n6\n80\n"
    assert warnings(published(printed)) == [("unread_table", None)]
    frames = published(printed, LIMITS, lines="9-30")
    assert rows(frames, "tolerances", "quality") == ["ok"] * 6 and warnings(frames) == []
    frames = published(printed, LIMITS.replace("|11", "|12"), lines="9-30")
    assert rows(frames, "tolerances", "upper_um", quality="suspect") == [12] and "not_in_print" in dict(
        warnings(frames)
    )


@pytest.mark.parametrize("typed", [table(ROWS, list("abcefgh")), table(ROWS).replace("|", "/"), "Stuff|Things\n1|2\n"])
def test_typing_that_gives_nothing_is_reported(typed):
    frames = published(BY_COLUMN, typed)
    said = frames["findings"].filter(frames["findings"]["severity"] != "info")
    assert any("0.csv" in row["message"] or row["part_id"] for row in said.iter_rows(named=True))


def test_a_tolerance_of_the_next_band_is_doubted_though_the_print_has_it_often():
    bands = [(30, 50, 5, 6), (50, 80, 6, 8), (80, 120, 8, 10), (120, 150, 10, 13), (150, 180, 13, 15)]
    printed = TITLE + table(ROWS) + "".join(f"\n{cell}" for column in zip(*bands, strict=True) for cell in column)
    typed = "".join(LIMITS.splitlines(keepends=True)[:2]) + table(bands[1:], bands[0]).replace("120|8|", "120|10|")
    suspect = rows(published(printed, typed, lines="9-40"), "tolerances", "quantity", "up_to_mm", quality="suspect")
    assert suspect == [("inner_radial_runout", 120)]


def test_typing_from_a_picture_is_flagged_once():
    frames = published(f"{TITLE}\nTable 1 Dimensions\n\n![table](t.png)\n", table(ROWS))
    assert rows(frames, "parts", "quality") == ["suspect"] * 6
    (message,) = rows(frames, "findings", "message", severity="warning")
    assert "cannot be checked" in message


@pytest.mark.parametrize(("options", "cause"), [({"checksum": "0"}, "has changed"), ({"lines": "90-99"}, "line 43")])
def test_it_lapses_where_the_print_is_not_as_it_was(options, cause):
    frames = published(BY_COLUMN, table(ROWS), **options)
    assert "transcription" not in rows(frames, "observations", "read_by")
    assert cause in rows(frames, "findings", "message", check_name="transcription_lapsed")[0]


@pytest.mark.parametrize(
    ("mark", "comma", "encoding"),
    [(";", ",", "cp1252"), ("\t", ",", "utf-16"), (",", ".", "utf-8-sig"), (",", ".", "cp932")],
)
def test_files_as_excel_saves_them(mark, comma, encoding):
    typed = table(ROWS).replace(".", comma).replace("|", mark).replace("\n", f"{mark * 2}\r\n") + f"{mark * 8}\r\n"
    frames = published(BY_COLUMN, typed.encode(encoding))
    assert warnings(frames) == [] and rows(frames, "parts", "mass_kg", part_id="ACME:XR5013") == [0.275]
