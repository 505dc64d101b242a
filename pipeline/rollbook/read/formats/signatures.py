"""Know a file by its first bytes, and say what to do with the kinds that cannot be read."""

import re

from rollbook.model.errors import UnreadableFile

_PICTURE = "a picture in a format that is not read. Save it as PNG or TIFF"
_ARCHIVE = "an archive other than zip. Unpack it and put the catalogs themselves in the folder"
_REFUSED = (
    (rb"GIF8[79]a|BM....\x00{4}|RIFF....WEBP|\x00...ftyp", _PICTURE),
    (rb"\x1f\x8b|Rar!\x1a|7z\xbc\xaf|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar[\x00 ]", _ARCHIVE),
    (rb"\{\\rtf", "an RTF document. Save it as .docx"),
    (rb"(?:From: [^\n]*\n(?:[^\n]+\n){0,6})?MIME-Version:", "a web archive or an e-mail. Save it as .html"),
    (rb"version https://git-lfs", "a Git LFS pointer. Fetch the file itself with `git lfs pull`"),
    (rb".{0,9}<\?xml.{0,400}office:spreadsheet\"", "an XML spreadsheet. Save it as .xlsx"),
)  # fmt: skip
_OFFICE_97 = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_REFUSED_STREAMS = {
    "EncryptedPackage": "an encrypted Office file. Open it with its password and save it without one",
    "WordDocument": "an old Word document (.doc). Save it as .docx",
    "PowerPoint Document": "a PowerPoint file. Save it as PDF",
}


def is_pdf(data: bytes) -> bool:
    """Viewers accept a little debris before the header, but a text that merely mentions it is no PDF."""
    head = data[:1024]
    if head.lstrip(b"\xef\xbb\xbf \t\r\n\x00").startswith(b"%PDF"):
        return True
    return not head.startswith(b"PK") and re.search(rb"%PDF-\d\.\d\s*[\r\n](?:%|\s*\d+ \d+ obj)", head) is not None


def is_picture(data: bytes) -> bool:
    """PNG, JPEG or TIFF, which OCR reads."""
    return data.startswith((b"\x89PNG", b"\xff\xd8\xff", b"II*\x00", b"MM\x00*", b"II+\x00"))


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08"))


def is_old_office(data: bytes) -> bool:
    return data.startswith(_OFFICE_97)


def refuse_other_formats(data: bytes, name: str) -> None:
    kinds = [kind for signature, kind in _REFUSED if re.match(signature, data[:1024], re.DOTALL)]
    if is_old_office(data):
        kinds += [kind for stream, kind in _REFUSED_STREAMS.items() if stream.encode("utf-16-le") in data]
    if kinds:
        raise UnreadableFile(f"{name}: this is {kinds[0]}.")
