"""A file that cannot be read whole is refused with its name and the cause."""

import pytest
from reportlab.lib.pdfencrypt import StandardEncryption

from pdf_maker import PAGE_BREAK, grids_of, make_pdf, printed, slots_of, table
from rollbook.model.errors import UnreadableFile
from rollbook.read.formats.pdf import document, read_pdf, words

SIZES = table("Model|d|D\nXR 20|20|36\nXR 25|25|41")


def scan(canvas):
    from PIL import Image

    canvas.drawInlineImage(Image.new("L", (8, 8), 128), 50, 50, 700, 500)


def refusal(data):
    with pytest.raises(UnreadableFile, match=r"^raw/a\.pdf: ") as caught:
        read_pdf(data, "raw/a.pdf")
    return str(caught.value)


def test_scan():
    assert "no text layer" in refusal(make_pdf(scan))


def test_scan_with_only_page_numbers():
    assert "no text layer" in refusal(
        make_pdf(scan, "1", PAGE_BREAK, scan, lambda canvas: canvas.drawString(400, 20, "2"))
    )


def test_scanned_page_among_others_is_a_notice():
    content = read_pdf(make_pdf(SIZES, PAGE_BREAK, scan), "a.pdf")
    assert [(notice.check_name, notice.page) for notice in content.notices] == [("page_without_text", 2)]


def test_scanned_page_with_a_page_number_is_a_notice():
    content = read_pdf(make_pdf(SIZES, PAGE_BREAK, scan, "2"), "a.pdf")
    assert [notice.page for notice in content.notices] == [2]


def test_password():
    assert "needs a password" in refusal(make_pdf(SIZES, encrypt="secret"))


def test_empty_user_password_just_opens():
    data = make_pdf(SIZES, encrypt=StandardEncryption("", "owner", canCopy=0))
    assert slots_of(grids_of(data)[0]) == printed(SIZES)


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9, 0.99])
def test_cut_off(share):
    data = make_pdf(SIZES, PAGE_BREAK, SIZES)
    assert "cut off" in refusal(data[: int(share * len(data))])


def test_cut_off_inside_a_later_revision():
    assert "cut off" in refusal(make_pdf(SIZES) + b"\n99 0 obj\n<< /Length 500 >>\nstream\nBT")


@pytest.mark.parametrize("compressed", [0, 1])
@pytest.mark.parametrize("filler", [b"", bytes(40)], ids=["lost", "zeroed"])
def test_damage_inside_a_page(compressed, filler):
    data = make_pdf(SIZES, PAGE_BREAK, SIZES, pageCompression=compressed)
    at = data.rindex(b"endstream") - 120
    assert "damaged" in refusal(data[:at] + filler + data[at + 40 :])


def test_filter_whose_name_is_garbled():
    assert "damaged" in refusal(make_pdf(SIZES, pageCompression=1).replace(b"/FlateDecode", b"/Flate\xf9ecode"))


def test_page_whose_content_is_gone():
    data = make_pdf(SIZES, PAGE_BREAK, SIZES)
    start, end = data.rindex(b"endobj", 0, data.rindex(b"endstream")) + 7, data.rindex(b"endobj") + 6
    assert "page 2 is broken" in refusal(data[:start] + b" " * (end - start) + data[end:])


def test_wrong_index_and_trailing_padding_do_no_harm():
    data = make_pdf(SIZES).replace(b"startxref\n", b"startxref\n1") + bytes(5000)
    assert slots_of(grids_of(data)[0]) == printed(SIZES)


@pytest.mark.parametrize("data", [b"", b"<html>Not found</html>"])
def test_not_a_pdf(data):
    assert "not a PDF" in refusal(data)


@pytest.mark.parametrize(
    ("module", "limit"), [(document, "MAX_PAGES"), (document, "MAX_BYTES"), (words, "MAX_GLYPHS_PER_PAGE")]
)
def test_limits(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1)
    assert "the limit is 1." in refusal(make_pdf(SIZES, PAGE_BREAK, SIZES))
