"""Lists that people keep as CSV."""

import pytest

from rollbook.model.errors import RollbookError
from rollbook.read.listing import decimal_mark, read_listing, read_number


def listing(tmp_path, data):
    (tmp_path / "list.csv").write_bytes(data)
    return read_listing(tmp_path / "list.csv", {"part", "value"}.__contains__, "part, value")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_the_header_is_found_under_a_title_in_any_encoding_and_separator(tmp_path, encoding, separator):
    text = 'sep=|\r\nMy list, of today\r\n\r\npart|value|why\r\nXR1| 2 |"a|\nb"\r\n||\r\n# a note\r\nXR2|3\r\n'
    found = listing(tmp_path, text.replace("|", separator).encode(encoding))
    assert [(row.line, row.cells) for row in found.rows] == [
        (5, ("XR1", "2", f"a{separator}\nb")),
        (9, ("XR2", "3", "")),
    ]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"part,value\nXR1,0,5\n", "line 2: the row has 3 cells.*decimal comma"),
        (b"XR1,5\n", "Begin the file with a header: part, value"),
        (b"", "Begin the file with a header"),
        (b"PK\x03\x04....", "Save its sheet as CSV"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, data, message):
    with pytest.raises(RollbookError, match=message):
        listing(tmp_path, data)


@pytest.mark.parametrize(
    ("texts", "separator", "numbers"),
    [
        (["1,500", "0,45"], ";", [1.5, 0.45]),
        (["1,500", "0.45"], ",", [1500, 0.45]),
        (["1.500", "0,450"], ";", [1500, 0.45]),
        (["1.500", "2"], ",", [1.5, 2]),
        (["1 500,5", "1'200", "１２", "1,5E+03", ",5"], ";", [1500.5, 1200, 12, 1500, 0.5]),
        (["1.234.567", "1.500"], "\t", [1234567, 1500]),
    ],
)
def test_the_numbers_of_a_file_tell_its_decimal_mark(texts, separator, numbers):
    assert [read_number(text, decimal_mark(texts, separator)) for text in texts] == numbers


@pytest.mark.parametrize(
    ("text", "why"), [("1,500", "may be 1500 or 1.500"), ("1.2.3", "no number"), ("nan", "no number")]
)
def test_a_number_is_not_guessed(text, why):
    with pytest.raises(ValueError, match=why):
        read_number(text, decimal_mark([text], ";"))
