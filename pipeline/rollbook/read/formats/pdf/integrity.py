"""Find the damage that pdfium passes over.

pdfium rebuilds a broken index and shows as much of a broken stream as it can decode. A catalog read that way would
lose rows without a word. pikepdf follows each page to its content, forms and character maps, however they are packed
or encrypted. Importing it takes as long as reading ten pages, so a file that is plainly whole is spared that.
"""

import base64
import re
import zlib
from collections.abc import Iterator
from io import BytesIO
from typing import Any

from rollbook.model.errors import UnreadableFile
from rollbook.read.formats.pdf.document import damaged, too_large

MAX_STREAM_BYTES = 500_000_000

_STREAM = re.compile(rb"stream(?<!endstream)\r?\n")
_LENGTH = re.compile(rb"/Length\s+(\d{1,12})\s*[/>]")
_PICTURE = re.compile(rb"/Subtype\s*/Image")
_DEFLATED = re.compile(rb"/Filter\s*\[?\s*/FlateDecode\s*[\]/>]")
_OVERWRITTEN = bytes(16)
"""No text of a PDF has so many zeros on end. A failed copy leaves them."""
_FILTERS = re.compile(rb"/(?:(?:Flate|LZW|ASCII85|ASCIIHex|RunLength|Brotli)Decode|Crypt|Fl|LZW|A85|AHx|RL)")
"""All that may pack content or a font."""
_CHUNK = 1 << 16
_LOSS = re.compile(r"object stream|expected endobj|unknown token|unexpected|stream length|EOF|not found|invalid char")
"""Among qpdf's warnings about an object, those that mean that part of it is gone. A wrong index is harmless."""


def check_ends(data: bytes, name: str) -> None:
    """Refuse a file that does not begin and end as a PDF does."""
    if b"%PDF-" not in data[:1024]:
        raise UnreadableFile(f"{name}: this is not a PDF, as it does not begin with %PDF. Download or copy it again.")
    end = data.rfind(b"%%EOF")
    # An object after the last end mark belongs to a later revision, or to the pages after the first.
    if end < 0 or re.search(rb"\d\s+\d+\s+obj", data[end:]):
        raise UnreadableFile(f"{name}: the PDF is cut off before its end. Download or copy it again.")


def check_pages(data: bytes, name: str, index_is_sound: bool) -> None:
    """Refuse a file in which page content, a font or a character map is broken or missing."""
    if index_is_sound and _is_plainly_whole(data, name):
        return
    import pikepdf

    try:
        with pikepdf.open(BytesIO(data)) as pdf:
            seen: set[tuple[int, int]] = set()
            _refuse_losses([warning for warning in pdf.get_warnings() if "object stream" in warning], name, "its pages")
            for number, page in enumerate(pdf.pages, 1):
                for stream, is_content in _streams(page.obj, seen):
                    if not isinstance(stream, pikepdf.Stream):
                        raise damaged(name, f"content of page {number} is missing")
                    if not _is_whole(stream, is_content, index_is_sound or not pdf.get_warnings(), name):
                        raise damaged(name, f"data of page {number} is broken")
                _refuse_losses([w for w in pdf.get_warnings() if "stream length" not in w], name, f"page {number}")
    except (pikepdf.PdfError, pikepdf.PasswordError):
        raise damaged(name, "its structure cannot be read") from None


def entry(holder: Any, key: str) -> Any:
    """None where the file has no dictionary in the holder's place, so that an error can only be one of ours."""
    import pikepdf

    return holder.get(key) if isinstance(holder, pikepdf.Dictionary | pikepdf.Stream) else None


def entries(holder: Any, key: str) -> list[Any]:
    """The members of an entry that should be a dictionary or an array."""
    import pikepdf

    found = entry(holder, key)
    if isinstance(found, pikepdf.Dictionary):
        return [member for _, member in found.items()]
    return list(found) if isinstance(found, pikepdf.Array) else []


def _refuse_losses(warnings: list[str], name: str, where: str) -> None:
    if any(map(_LOSS.search, warnings)):
        raise damaged(name, f"an object of {where} is broken")


def _streams(page: Any, seen: set[tuple[int, int]]) -> Iterator[tuple[Any, bool]]:
    """What must be a stream for the page's text to be whole, each with whether it is content."""
    import pikepdf

    def is_new(item: Any) -> bool:
        new = item.objgen == (0, 0) or item.objgen not in seen
        seen.add(item.objgen)
        return new

    # qpdf shows an entry whose object is lost as null, and `in` cannot tell that from none.
    if re.search(rb"/Contents\s+\d+ \d+ R", page.unparse(resolved=True)) or "/Contents" in page:
        contents = page.get("/Contents")
        yield from ((part, True) for part in (contents if isinstance(contents, pikepdf.Array) else [contents]))
    waiting = [page]
    while waiting:
        resources = waiting.pop().get("/Resources")
        if not isinstance(resources, pikepdf.Dictionary) or not is_new(resources):
            continue
        for form in entries(resources, "/XObject"):
            if not isinstance(form, pikepdf.Stream):
                yield form, True
            elif form.get("/Subtype") == "/Form" and is_new(form):
                waiting.append(form)
                yield form, True
        for font in entries(resources, "/Font"):
            if isinstance(font, pikepdf.Dictionary) and is_new(font):
                described = [entry(part, "/FontDescriptor") for part in entries(font, "/DescendantFonts") or [font]]
                parts = (
                    font.get("/ToUnicode"),
                    *(entry(one, f"/FontFile{n}") for one in described for n in ("", 2, 3)),
                )
                yield from ((part, False) for part in parts if isinstance(part, pikepdf.Stream))


def _is_whole(stream: Any, is_content: bool, length_is_sure: bool, name: str) -> bool:
    """qpdf forgives a wrong checksum, so the stream is inflated here."""
    import pikepdf

    body, named = stream.read_raw_bytes(), stream.get("/Filter", pikepdf.Array())
    filters = list(named) if isinstance(named, pikepdf.Array) else [named]
    if not all(isinstance(one, pikepdf.Name) and _FILTERS.fullmatch(one.unparse()) for one in filters):
        return False
    if not filters:
        return not is_content or b" ID" in body or (_OVERWRITTEN not in body and length_is_sure)
    if filters[0] == "/ASCII85Decode":
        try:
            body, filters = base64.a85decode(body.strip().removeprefix(b"<~").partition(b"~")[0]), filters[1:]
        except ValueError:
            return False
    return filters[:1] != ["/FlateDecode"] or not body.strip() or _inflates(body, name) or _lacks_only_checksum(body)


def _is_plainly_whole(data: bytes, name: str) -> bool:
    """Whether every object lies in the open, with nothing blanked out, and every stream but a picture inflates."""
    if b"/ObjStm" in data or b"/Encrypt" in data:
        return False
    position, between = 0, []
    while found := _STREAM.search(data, position):
        between.append(data[position : found.end()])
        head = between[-1].rpartition(b" obj")[2]
        if not (length := _LENGTH.search(head)):
            return False
        position = found.end() + int(length[1])
        if b"endstream" not in data[position : position + 13]:
            return False
        if not _PICTURE.search(head):
            body = data[found.end() : position]
            if not (_inflates(body, name) if _DEFLATED.search(head) else _is_plain_text(head, body)):
                return False
    structure = b"".join([*between, data[position:]])
    wanted = set(re.findall(rb"/Contents\s*(\d+)\s+\d+\s+R", structure))
    wanted.update(
        n for refs in re.findall(rb"/Contents\s*\[[^\]]*", structure) for n in re.findall(rb"(\d+) \d+ R", refs)
    )
    written = re.findall(rb"\n(\d+) 0 obj", structure)
    return _OVERWRITTEN not in structure and wanted.issubset(written) and len(written) == structure.count(b"endobj")


def _is_plain_text(head: bytes, body: bytes) -> bool:
    return b"/Filter" not in head and _OVERWRITTEN not in body


def _inflates(body: bytes, name: str) -> bool:
    inflater, size = zlib.decompressobj(), 0
    try:
        for start in range(0, len(body), _CHUNK):
            size += len(inflater.decompress(body[start : start + _CHUNK]))
            if size > MAX_STREAM_BYTES:
                raise too_large(name, f"a stream in the PDF unpacks to more than {MAX_STREAM_BYTES:,} bytes")
    except zlib.error:
        return False
    return inflater.eof


def _lacks_only_checksum(body: bytes) -> bool:
    """Some writers end a sound stream without its checksum. A checksum that is there and wrong means damage."""
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    try:
        inflater.decompress(body[2:], MAX_STREAM_BYTES)
    except zlib.error:
        return False
    return (inflater.eof and not inflater.unused_data.strip(b"\r\n\0")) or body.rstrip().endswith(b"\0\0\xff\xff")
