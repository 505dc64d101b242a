"""Split lines into fields at a tab, comma, semicolon or pipe, with quotes as spreadsheets write them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import takewhile

from rollbook.model.content import Cell
from rollbook.read.figures import holds_figures, holds_several_numbers, is_line_of_figures, is_number, is_sentence
from rollbook.read.formats.rows import Row, Rows, doubted
from rollbook.read.markup import cell_text

_PARTING_COMMA = re.compile(r"(?<!\d),|,(?!\d)")
_LONGEST_QUOTE = 12
"""In lines. A quote that stays open for longer is a ditto or inch mark."""


@dataclass(frozen=True, slots=True)
class Record:
    """The fields of a line, or of several where a quoted field holds line breaks."""

    fields: tuple[str, ...]
    line: int

    def row(self) -> Row:
        cells, line = [], self.line
        for column, raw in enumerate(self.fields):
            if text := cell_text(raw):
                cells.append(Cell(0, column, text, raw, line=line))
            line += raw.count("\n")
        return Row(tuple(cells), len(self.fields), self.line)


def records(lines: Sequence[str], delimiter: str, first_line: int = 1) -> Iterator[Record]:
    """Unlike the `csv` module, this takes a stray quote as a character and does not let it swallow the rows below."""
    index = 0
    while index < len(lines):
        if '"' in lines[index]:
            fields = _quoted_fields(lines[index : index + _LONGEST_QUOTE], delimiter)
        else:
            fields = lines[index].split(delimiter)
        yield Record(tuple(fields), first_line + index)
        index += 1 + sum(field.count("\n") for field in fields)


@cache
def _field_pattern(delimiter: str) -> re.Pattern[str]:
    mark = re.escape(delimiter)
    return re.compile(rf' *"((?:[^"]|"")*+)" *(?={mark}|\n|\Z)|[^{mark}\n]*')


def _quoted_fields(lines: Sequence[str], delimiter: str) -> list[str]:
    text, fields, position = "\n".join(lines), [], 0
    while match := _field_pattern(delimiter).match(text, position):
        inner = match[1]
        if inner is None or _joins_ditto_marks(inner, delimiter):
            field = re.split(rf"[{re.escape(delimiter)}\n]", match[0], maxsplit=1)[0]
            position += len(field)
        else:
            field, position = inner.replace('""', '"'), match.end()
        fields.append(field)
        if text[position : position + 1] != delimiter:
            break
        position += 1
    return fields


def _joins_ditto_marks(inner: str, delimiter: str) -> bool:
    """Whether two quotes are cells of their own, or unrelated, rather than the ends of one cell."""
    if re.match(r"\n\d", inner) or (delimiter == "\t" and "\t" in inner and "\n" in inner):
        return True
    return inner[:1] in (delimiter, "\n") and inner[-1:] in (delimiter, "\n")


def find_delimiter(lines: Sequence[str], extension: str) -> str | None:
    """The comma, semicolon or pipe that parts the fields of a whole file, if one does."""
    sample = [line for line in lines[:5000] if line.strip()]
    scores = {delimiter: _rows_parted(sample, delimiter) for delimiter in "\t;|,"}
    best = max(scores, key=lambda delimiter: scores[delimiter])
    # Commas inside the cells of another format are decimal or thousands marks, however regular they are.
    for delimiter in "\t;|":
        if best == "," and 2 * scores[delimiter] >= scores[","]:
            best = delimiter
    if best == "\t" or not scores[best]:
        return None
    if extension == ".csv":
        return best
    found = [record.fields for record in records(sample, best)]
    rows = [fields for fields in (_under_headers(found) if best == "," else found) if _field_count(fields, best) > 1]
    if scores[best] >= 2 and 3 * scores[best] >= len(sample) and any(is_number(f.strip()) for row in rows for f in row):
        return best
    # Amid much running text, it is the rows of figures that show how the tables are written.
    parted = sum(len(fields) > 2 and holds_figures(fields) and not _is_sentence_with_commas(fields) for fields in rows)
    return best if parted > 1 + sum(is_line_of_figures(line.split()) for line in sample) else None


def _under_headers(rows: Sequence[Sequence[str]]) -> Iterator[Sequence[str]]:
    """Decimal commas part figures too, but only in CSV do such rows follow one whose commas part as many words."""
    width = 0
    for fields in rows:
        if width and len(fields) >= width and holds_figures(map(str.strip, fields)):
            yield fields
        else:
            width = len(fields) if _PARTING_COMMA.search(",".join(fields)) else 0


def _rows_parted(lines: Sequence[str], delimiter: str) -> int:
    """How many records have as many fields as a neighbour, or nearly, and do not look like words parted by spaces."""
    if not any(delimiter in line for line in lines):
        return 0
    counts = [_field_count(record.fields, delimiter) for record in records(lines, delimiter)]
    seen = Counter(counts)
    return sum(count > 1 and (seen[count] > 1 or count > 2) for count in counts)


def _field_count(fields: Sequence[str], delimiter: str) -> int:
    if delimiter == "\t":
        return len(fields)
    spaced = sum(holds_several_numbers(field.strip()) for field in fields)
    in_numbers = delimiter == "," and all(field[:1].isdigit() for field in fields[1:]) and 3 * spaced >= len(fields)
    words = [word for field in fields for word in field.split()]
    is_heading = not any(map(is_number, words)) and not (_is_sentence_with_commas(fields) and "." in fields[-1])
    wordy = len(words) >= (5 if is_heading else 3) * len(fields) or any("。" in field for field in fields)
    opens_with_a_row = len(fields[0].split()) > 3 and sum(map(is_number, fields[0].split())) > 1
    return 1 if wordy or in_numbers or opens_with_a_row else len(fields)


def _is_sentence_with_commas(fields: Sequence[str]) -> bool:
    return len(fields) > 1 and all(field.startswith(" ") for field in fields[1:])


def csv_records(lines: Sequence[str], delimiter: str) -> list[Record]:
    """A title or a note is seldom quoted, but a space follows its commas, as none does in the tables."""
    found = list(records(lines, delimiter))
    tight = sum(
        len(record.fields) > 1 and holds_figures(record.fields) and not _is_sentence_with_commas(record.fields)
        for record in found
    )
    loose = [_is_sentence_with_commas(record.fields) for record in found]
    widths = {len(record.fields) for record, flag in zip(found, loose, strict=True) if not flag}
    return [
        Record((delimiter.join(record.fields),), record.line)
        if flag and tight > 1 and (len(record.fields) not in widths or is_sentence(record.fields[-1]))
        else record
        for record, flag in zip(found, loose, strict=True)
    ]


def doubt_overlong(table: Rows) -> Rows:
    """An unquoted decimal or thousands comma makes two fields of one number, and pushes the rest past the header."""
    header = list(takewhile(lambda row: not row.has_figures, table))
    widths = {row.slots for row in header}
    width = widths.pop() if len(widths) == 1 else 0
    doubt = "the row has more fields than the header, so an unquoted comma may have split a number"
    return [doubted(row, doubt) if 1 < width < row.reach else row for row in table]
