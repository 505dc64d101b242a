"""File -> lines and grids of located cells. Knows nothing about bearings."""

from functools import partial
from pathlib import PurePath

from rollbook.model.content import Content, Grid
from rollbook.model.errors import UnreadableFile
from rollbook.read import limits
from rollbook.read.formats.signatures import is_old_office, is_pdf, is_picture, is_zip, refuse_other_formats
from rollbook.read.withheld import as_seen

__all__ = ["is_paged", "is_pdf", "is_picture", "read_document"]

_NEVER_TEXT = (".pdf", ".xlsx", ".ods", ".docx", ".zip")


def is_paged(data: bytes) -> bool:
    """Whether it is a PDF or an image file, which can be read page by page."""
    return is_picture(data) or is_pdf(data)


def read_document(data: bytes, name: str) -> Content:
    """Read a file's bytes. `name` hints at the format and names the file in an `UnreadableFile` error."""
    if is_paged(data):
        from rollbook.read.formats.scan import read_paged

        return read_paged(data, name)
    if is_zip(data):
        from rollbook.read.formats.zipped import read_zipped

        content = read_zipped(data, name, read_document)
    else:
        refuse_other_formats(data, name)
        limits.refuse_above(limits.FILE_BYTES, len(data), "bytes", name)
        content = as_seen(_read_old_workbook(data, name) if is_old_office(data) else _read_as_text(data, name))
    grids = [block for block in content.blocks if isinstance(block, Grid)]
    limits.refuse_sparse(sum(grid.height * grid.width for grid in grids), sum(len(grid.cells) for grid in grids), name)
    if not content.blocks and not content.notices and not content.pictures:
        raise UnreadableFile(
            f"{name}: the file is empty or holds no text. Copy it again, or move it out of the folder."
        )
    return content


def _read_old_workbook(data: bytes, name: str) -> Content:
    from rollbook.read.formats.package import refusing_damage
    from rollbook.read.formats.sheet import read_workbook, xls

    with refusing_damage(name, "old Office file"):
        return read_workbook(xls.sheets_of(data, name), "xls", name)


def _read_as_text(data: bytes, name: str) -> Content:
    from rollbook.read.formats.decoding import decode
    from rollbook.read.formats.records import is_json, read_json
    from rollbook.read.formats.text import read_plain, read_text
    from rollbook.read.formats.web import is_page, read_page
    from rollbook.read.formats.web.embedded import read_markdown

    extension = PurePath(name).suffix.lower()
    text, plain = decode(data, name), partial(read_plain, name=name)
    if is_json(text, extension):
        content = read_json(text, name)
    elif is_page(text, extension):
        content = read_page(text, name, plain)
    else:
        content = read_markdown(text, name, plain, partial(read_text, name=name, extension=extension))
    # A failed download leaves an error page under the name of the catalog.
    if extension in _NEVER_TEXT and content.blocks and not any(isinstance(b, Grid) for b in content.blocks):
        raise UnreadableFile(
            f"{name}: despite its name this is not a {extension} file, but text without any table. "
            "The download may have failed; fetch it again."
        )
    return content
