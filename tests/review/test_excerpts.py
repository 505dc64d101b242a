"""What the page shows of a catalog for a finding that has no cell."""

from pathlib import Path

from rollbook.review.excerpts import lines_at


def test_a_text_shows_its_lines_with_their_numbers():
    shown = lines_at("".join(f"row {number}\n" for number in range(1, 30)).encode(), 5)
    assert (shown[0], shown[-1]) == ("    3  row 3", "   15  row 15")


def test_a_word_file_shows_its_paragraphs_and_rows():
    data = (Path(__file__).parents[1] / "read/formats/saved/rings.docx").read_bytes()
    assert "    5  XR 5013  50  80  12.5^(1)  0.5" in lines_at(data, 5)
