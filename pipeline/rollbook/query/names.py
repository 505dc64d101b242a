"""Part names as people type them: any case, any spacing, full-width, with or without the maker."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from rollbook.model.errors import RollbookError

_SEPARATORS = re.compile(r"[\s:_‐‑–—−-]")
_LEADING_ZEROS = re.compile(r"(?<=[^\W\d])0+(?=\d)")
_SIGNS = re.compile(r"[\W_]")

JOINERS = " -_./:"
"""What people put between the pieces of a designation."""

_LOOKALIKES = str.maketrans("АВЕКМНОРСТХΑΒΕΚΜΝΟΡΤΧ‐‑–—−ー", "ABEKMHOPCTXABEKMNOPTX------")
_LATIN_OR_ALIKE = re.compile(
    r"(?<![А-яЁёΑ-ω])(?!(?<= )[ВСКО] [А-я]{2})[A-Za-zАВЕКМНОРСТХΑΒΕΚΜΝΟΡΤΧ]+(?![А-яЁёΑ-ω])|[‐‑–—−]|(?<=[!-~])ー"
)
"""A word of Latin letters and their doubles, but no Russian preposition; or a dash."""

Meant = TypeVar("Meant")


class Beginning(NamedTuple, Generic[Meant]):
    """A name with which a text begins."""

    meant: Meant
    end: int
    exact: bool
    """False where the zeros before the size were added or left out."""


class Names(Generic[Meant]):
    """Finds names at the beginning of a text, whatever their case, their separators and the zeros before the size."""

    def __init__(self, named: Iterable[tuple[str, Meant]]) -> None:
        self._named: dict[str, list[tuple[str, Meant]]] = defaultdict(list)
        for name, meant in named:
            spelled = packed(name)
            self._named[without_zeros(spelled)].append((spelled, meant))
        self._beginnings = {key[:end] for key in self._named for end in range(1, len(key))}

    def beginning(self, text: str, start: int = 0) -> Iterator[Beginning[Meant]]:
        """Shortest first. `text` is as `in_latin` gives it."""
        spelled = ""
        for end in range(start, len(text)):
            char = text[end].upper()
            if char in JOINERS:
                continue
            spelled += char
            key = without_zeros(spelled) if "0" in spelled else spelled
            for name, meant in self._named.get(key, ()):
                yield Beginning(meant, end + 1, name == spelled)
            if key not in self._beginnings and key.removesuffix("0") not in self._beginnings:
                return


def in_latin(text: str) -> str:
    """Half-width, with plain hyphens, and with Latin letters for the Cyrillic or Greek ones that only stand in."""
    if text.isascii():
        return " ".join(text.split())
    narrow = unicodedata.normalize("NFKC", text)
    visible = "".join(char for char in narrow if unicodedata.category(char) != "Cf")
    return _LATIN_OR_ALIKE.sub(lambda run: run[0].translate(_LOOKALIKES), " ".join(visible.split()))


def packed(text: str) -> str:
    """Its letters and digits alone, in capitals."""
    return _SIGNS.sub("", in_latin(text)).upper()


def without_zeros(name: str) -> str:
    return _LEADING_ZEROS.sub("", name)


def plain(text: str) -> str:
    """In half-width capitals without spaces, as in a part_id."""
    return "".join(unicodedata.normalize("NFKC", text).upper().split())


def bare(text: str) -> str:
    """Without hyphens and colons too."""
    return _SEPARATORS.sub("", plain(text))


def match_parts(typed: str, part_ids: Iterable[str]) -> list[str]:
    """The parts that a name means: none, one, or one for each maker that uses the designation."""
    wanted = bare(typed)
    found = sorted({part_id for part_id, name in _names(part_ids) if name == wanted})
    # Hyphens count only where they tell two parts apart.
    exact = [part_id for part_id in found if plain(typed) == plain(part_id)]
    return exact or found


def match_part(typed: str, part_ids: Iterable[str]) -> str:
    """The one part that a name means. The error lists the makers that share it, or suggests the nearest names."""
    part_ids = list(part_ids)
    found = match_parts(typed, part_ids)
    if not found:
        raise unknown_part(typed, part_ids)
    if len(found) > 1:
        raise shared_name(typed, found)
    return found[0]


def shared_name(typed: str, part_ids: Sequence[str]) -> RollbookError:
    """The error for a name that means several parts, where one is needed."""
    return RollbookError(f'"{typed}" names {len(part_ids)} parts: {", ".join(part_ids)}. Give one of these.')


def unknown_part(typed: str, part_ids: Iterable[str]) -> RollbookError:
    """The error for a name that means no part."""
    by_name: dict[str, list[str]] = {}
    for part_id, name in _names(part_ids):
        by_name.setdefault(name, []).append(part_id)
    wanted = bare(typed)
    longer = sorted(name for name in by_name if len(wanted) > 2 and name.startswith(wanted))
    close = difflib.get_close_matches(wanted, by_name, n=5)
    nearest = list(dict.fromkeys(part_id for name in longer + close for part_id in by_name[name]))[:5]
    way_out = (
        f"The nearest are {', '.join(nearest)}."
        if nearest
        else '`rollbook sql "SELECT part_id FROM parts"` lists them all.'
    )
    return RollbookError(f'No part is named "{typed}". {way_out}')


def _names(part_ids: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each part under its designation, and under maker and designation."""
    for part_id in part_ids:
        yield part_id, bare(part_id.rpartition(":")[2])
        yield part_id, bare(part_id)
