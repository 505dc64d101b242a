"""The [[transcription]] entries of catalog.toml: tables that a person typed from a range of a document."""

from dataclasses import dataclass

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
