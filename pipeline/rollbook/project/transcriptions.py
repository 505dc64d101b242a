"""The [[transcription]] entries of catalog.toml: tables that a person typed from a range of a document."""

import posixpath
import unicodedata
from dataclasses import dataclass

from rollbook.project.settings import Entry
from rollbook.project.statements import Ranges, is_within, parsed_ranges


@dataclass(frozen=True, kw_only=True)
class Span:
    """Some lines or pages of a document. With neither, all of it."""

    lines: Ranges | None = None
    pages: Ranges | None = None

    def __post_init__(self) -> None:
        for ranges in self.given.values():
            parsed_ranges(ranges)

    @property
    def given(self) -> dict[str, str]:
        """`pages` and `lines`, where they are set, each as one text."""
        stated = {unit: at for unit, at in (("pages", self.pages), ("lines", self.lines)) if at is not None}
        return {unit: ", ".join(map(str, at)) if isinstance(at, tuple) else str(at) for unit, at in stated.items()}

    def covers(self, page: int | None, line: int | None) -> bool:
        return is_within(self.pages, page) and is_within(self.lines, line)

    def __str__(self) -> str:
        return " ".join(f"{unit} {at}" for unit, at in self.given.items()) or "the whole document"


@dataclass(frozen=True, kw_only=True)
class TranscriptionEntry(Span, Entry):
    """Binds a CSV file or workbook to the range of the document that it was typed from."""

    file: str
    document: str
    by: str | None = None
    checksum: str | None = None
    """Of the range as it was printed when the typing began."""

    def __post_init__(self) -> None:
        Entry.__post_init__(self)
        Span.__post_init__(self)
        for key, path in (("file", self.file), ("document", self.document)):
            if under_folder(path) is None:
                raise ValueError(f'{key} "{path}" is not under the maker\'s folder; give its path from there')


@dataclass(frozen=True)
class Transcription:
    """An entry with the bytes of its file."""

    entry: TranscriptionEntry
    name: str
    """The file's path, from raw/ on."""
    data: bytes


def under_folder(path: str) -> str | None:
    """A path within a maker's folder, spelled as in a document_id. None if it leads out of the folder."""
    plain = posixpath.normpath(unicodedata.normalize("NFC", path).strip().replace("\\", "/"))
    return None if plain.split("/")[0] in ("", ".", "..") or plain[1:3] == ":/" else plain
