"""Find the damage that pdfium passes over.

pdfium rebuilds a broken index and shows as much of a broken stream as it can decode. A catalog read that way would
lose rows without a word.
"""

import base64
import ctypes
import re
import zlib
from typing import Any

import pypdfium2.raw as pdfium

from rollbook.model.errors import UnreadableFile
from rollbook.read.formats.pdf.document import Handle, damaged, too_large

MAX_STREAM_BYTES = 500_000_000

_STREAM = re.compile(rb">>\s*stream(?:\r\n|\n|\r)")
_FILTERS = re.compile(rb"/Filter\s*(\[[^\]]*\]|/\w+)")
_LENGTH = re.compile(rb"/Length\s+(\d+)\s*[/>]")
_NOT_TEXT = re.compile(rb"/Subtype\s*/(?:Image|XML)|/EmbeddedFile")
_CONTENTS = re.compile(rb"/Contents\s*(\[[\d\sR]*\]|\d+\s+\d+\s+R)")
_CHUNK = 1 << 16


def check_ends(data: bytes, name: str) -> None:
    """Refuse a file that does not begin and end as a PDF does."""
    if b"%PDF-" not in data[:1024]:
        raise UnreadableFile(f"{name}: this is not a PDF, as it does not begin with %PDF. Download or copy it again.")
    end = data.rfind(b"%%EOF")
    # An object after the last end mark belongs to a later revision, or to the pages after the first.
    if end < 0 or re.search(rb"\d\s+\d+\s+obj", data[end:]):
        raise UnreadableFile(f"{name}: the PDF is cut off before its end. Download or copy it again.")


def check_streams(document: Handle, data: bytes, name: str) -> None:
    """Refuse a file in which page content, a font or a character map is broken or missing."""
    index_is_sound = bool(pdfium.FPDF_DocumentHasValidCrossReferenceTable(document))
    if pdfium.FPDF_GetSecurityHandlerRevision(document) != -1:
        data = _decrypted(document)
    position = 0
    while found := _STREAM.search(data, position):
        head = data[max(data.rfind(b"obj", position, found.start()), position) : found.end()]
        length = _LENGTH.search(head)
        stated_end = found.end() + int(length[1][:12]) if length else None
        fits = stated_end is not None and b"endstream" in data[max(stated_end - 2, 0) : stated_end + 13]
        position = data.find(b"endstream", max(stated_end - 2, found.end()) if stated_end and fits else found.end())
        if position < 0:
            raise damaged(name, "a stream has no end")
        if _NOT_TEXT.search(head):
            continue
        body = data[found.end() : position]
        filters = _FILTERS.search(head)
        if filters:
            whole = _decodes(body, re.findall(rb"\w+", filters[1]), name)
        else:
            is_content = b"BT" in body[:4096] and body[:64].isascii() and b"/Length1" not in head
            whole = not is_content or (bytes(32) not in body and (fits or not length or index_is_sound))
        if not whole:
            raise damaged(name, f"the data at byte {found.end():,} is broken")
    _check_contents(data, name)


def _check_contents(data: bytes, name: str) -> None:
    # An array of streams may itself be packed in an object stream, where it cannot be seen from here.
    if b"/ObjStm" in data:
        return
    wanted = {number for refs in _CONTENTS.findall(data) for number in re.findall(rb"(\d+)\s+\d+\s+R", refs)}
    # Nearly every writer starts an object on a new line, and that is much the quicker search.
    missing = wanted.difference(re.findall(rb"\n(\d+) \d+ obj", data))
    if missing and missing.difference(re.findall(rb"(?<!\d)0*(\d{1,10})\s+\d+\s+obj", data)):
        raise damaged(name, "the content of a page is missing")


def _decodes(body: bytes, filters: list[bytes], name: str) -> bool:
    try:
        if filters[:1] == [b"ASCII85Decode"]:
            body, filters = base64.a85decode(body.strip().removeprefix(b"<~").partition(b"~")[0]), filters[1:]
        if filters[:1] != [b"FlateDecode"] or not body.strip():
            return True
        inflater = zlib.decompressobj()
        size = 0
        for start in range(0, len(body), _CHUNK):
            size += len(inflater.decompress(body[start : start + _CHUNK]))
            if size > MAX_STREAM_BYTES:
                raise too_large(name, f"a stream in the PDF unpacks to more than {MAX_STREAM_BYTES:,} bytes")
    except (ValueError, zlib.error):
        return _lacks_only_checksum(body)
    return inflater.eof or _lacks_only_checksum(body)


def _lacks_only_checksum(body: bytes) -> bool:
    """Some writers end a sound stream without its checksum. A checksum that is there and wrong means damage."""
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    try:
        inflater.decompress(body[2:], MAX_STREAM_BYTES)
    except zlib.error:
        return False
    return (inflater.eof and not inflater.unused_data.strip(b"\r\n\0")) or body.rstrip().endswith(b"\0\0\xff\xff")


def _decrypted(document: Handle) -> bytes:
    chunks: list[bytes] = []

    def write(_: Any, pointer: int, size: int) -> int:
        chunks.append(ctypes.string_at(pointer, size))
        return 1

    writer = pdfium.FPDF_FILEWRITE(version=1)
    writer.WriteBlock = type(writer.WriteBlock)(write)
    pdfium.FPDF_SaveAsCopy(document, writer, pdfium.FPDF_REMOVE_SECURITY)
    return b"".join(chunks)
