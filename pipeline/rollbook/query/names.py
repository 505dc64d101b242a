"""Part names as people type them: any case, any spacing, full-width, with or without the maker."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from rollbook.model.errors import RollbookError

_SEPARATORS = re.compile(r"[\s:_‐‑–—−-]")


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


def match_beginnings(typed: str, part_ids: Iterable[str]) -> list[tuple[str, str]]:
    """The parts with which an order code begins, longest name first, each with the rest of the code."""
    wanted, text = bare(typed), plain(typed)
    found = []
    for part_id, name in _names(part_ids):
        if name and wanted.startswith(name):
            end = next(end for end in range(len(text) + 1) if bare(text[:end]) == name)
            found.append((part_id, text[end:]))
    return sorted(found, key=lambda pair: (len(pair[1]), pair[0]))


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
