"""Zip files: office documents, and archives. An archive is one document, whose pages are counted through its files."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath
from typing import TypeVar

from rollbook.model.content import Aside, Cell, Content, Grid, Line, Notice, Picture
from rollbook.model.errors import UnreadableFile
from rollbook.read import limits
from rollbook.read.formats.decoding import decode
from rollbook.read.formats.package import Package, refusing_damage
from rollbook.read.formats.sheet import ods, read_workbook, xlsx
from rollbook.read.formats.signatures import is_zip
from rollbook.read.formats.word import read_word
from rollbook.read.markup import clean
from rollbook.read.withheld import as_seen

Located = TypeVar("Located", Aside, Cell, Line, Notice, Picture)

_MAIN_PART = re.compile(r"(?:xl/workbook|word/document|ppt/presentation)\d*\.(?:xml|bin)|mimetype")
_PASSED_OVER = re.compile(
    r"(?:^|/)(?:__MACOSX/|\.[^./]|~\$|(?:Thumbs\.db|desktop\.ini)$)|[._]files/.*(?<!\.htm)(?<!\.html)$", re.IGNORECASE
)
"""What systems add to a folder, and what a browser saves beside a page."""
_UTF8_NAME = 0x800


def read_zipped(data: bytes, name: str, read: Callable[[bytes, str], Content]) -> Content:
    """`read` reads a file of an archive."""
    package = Package(data, name)
    if not (main := _main_part(package)):
        return _read_archive(package, read)
    with refusing_damage(name, "office file"):
        if main.startswith("word/"):
            return as_seen(read_word(package, main))
        if main.startswith("xl/") and main.endswith(".xml"):
            return as_seen(read_workbook(xlsx.sheets_of(package, main), "xlsx", name))
        if main == "mimetype" and b"spreadsheet" in package.read(main):
            return as_seen(read_workbook(ods.sheets_of(package), "ods", name))
    raise UnreadableFile(f"{name}: this kind of office file is not read. Save it as .xlsx, .docx or PDF.")


def _main_part(package: Package) -> str | None:
    return next(filter(_MAIN_PART.fullmatch, package.members), None)


def _read_archive(package: Package, read: Callable[[bytes, str], Content]) -> Content:
    contents: list[Content] = []
    failures: list[Notice] = []
    pages = cells = 0
    for path, data in _files(package, "", [package]):
        try:
            content = read(data, path)
        except UnreadableFile as error:
            failures.append(Notice("unreadable_in_archive", str(error)))
            continue
        cells += sum(len(block.cells) if isinstance(block, Grid) else 1 for block in content.blocks)
        limits.refuse_above(limits.CELLS, cells, "cells", package.name)
        content, pages = _following(content, path, pages)
        contents.append(content)
    if not contents and failures:
        raise UnreadableFile(f"{package.name}: no file of this archive can be read. {failures[0].message}")
    return Content(
        "zip",
        tuple(block for content in contents for block in content.blocks),
        (*(notice for content in contents for notice in content.notices), *failures),
        tuple(aside for content in contents for aside in content.set_aside),
        tuple(line for content in contents for line in content.furniture),
        tuple(picture for content in contents for picture in content.pictures),
    )


def _files(package: Package, folder: str, opened: list[Package], depth: int = 1) -> Iterator[tuple[str, bytes]]:
    """With those of the archives inside it. The limits hold for all that is `opened` together."""
    name = opened[0].name
    limits.refuse_above(limits.ARCHIVE_DEPTH, depth, "archives inside one another", name)
    files = sum(len(archive.members) for archive in opened if not _main_part(archive))
    limits.refuse_above(limits.ARCHIVE_FILES, files, "files", name)
    for path, member in sorted(zip(_names(package), package.members, strict=True)):
        if _PASSED_OVER.search(path):
            continue
        with refusing_damage(name, "archive"):
            data = package.read(member)
        if is_zip(data):
            opened.append(inner := Package(data, f"{name}, {folder}{path}"))
            limits.refuse_above(limits.UNPACKED_BYTES, sum(own.size for own in opened), "bytes once unpacked", name)
            if not _main_part(inner):
                yield from _files(inner, f"{folder}{path}/", opened, depth + 1)
                continue
        yield folder + path, data


def _names(package: Package) -> list[str]:
    """Most zip programs write names in the code page of their system, and do not say which."""
    names = [" ".join(path.splitlines()) for path in package.members]
    unmarked = [n for n, member in enumerate(package.members.values()) if not member.flag_bits & _UTF8_NAME]
    with suppress(UnreadableFile, ValueError):
        decoded = decode("\n".join(names[n] for n in unmarked).encode("cp437"), "").split("\n")
        for index, path in zip(unmarked, decoded, strict=True):
            names[index] = path
    return [path.replace("\\", "/") for path in names]


def _following(content: Content, path: str, before: int) -> tuple[Content, int]:
    """A file's content after so many pages, with a notice of which are its own; and the last of them."""
    last = before + 1

    def moved(item: Located) -> Located:
        nonlocal last
        last = max(last, page := before + (item.page or 1))
        return replace(item, page=page)

    blocks = [moved(b) if isinstance(b, Line) else replace(b, cells=tuple(map(moved, b.cells))) for b in content.blocks]
    title = Line(clean(PurePosixPath(path).stem.replace("_", " ")), path)
    furniture, pictures = tuple(map(moved, (title, *content.furniture))), tuple(map(moved, content.pictures))
    asides, notices = tuple(map(moved, content.set_aside)), tuple(map(moved, content.notices))
    pages = f"page {last} is" if last == before + 1 else f"pages {before + 1} to {last} are"
    own = Notice("archive_contents", f'{pages} the file "{clean(path)}".', before + 1)
    return Content(content.format, tuple(blocks), (own, *notices), asides, furniture, pictures), last
