"""The parts that a line may mean although it names none: by a size, a slip of the keys, or another maker's name."""

import re
from collections import defaultdict
from collections.abc import Iterator

from rapidfuzz import process
from rapidfuzz.distance import OSA, LCSseq

from rollbook.query.design.index import PartIndex
from rollbook.query.names import packed, without_zeros
from rollbook.query.purchasing.lines import Size, words

_DESIGNATION = re.compile(r"(?<![A-Z])([A-Z]{1,7}?)[ _.-]?(O?\d[\dOIL]*(?<![IL]))(?:[ _.-](\d{1,3})(?!\d))?")
_STEM = re.compile(r"(\D*)(\d*)")
_AS_DIGITS = str.maketrans("OIL", "011")
_LONGEST_NAME = 20
"""Characters, with spaces and suffixes."""
_TELLING_DIGITS = 4
"""So many digits spell a bore and a width, whatever the letters before them. Fewer are met by chance."""
_SHORTEST_WITH_A_SLIP = 5
"""A shorter name is one slip away from too many others."""


class Suggestions:
    def __init__(self, index: PartIndex) -> None:
        self._by_stem: dict[str, list[str]] = defaultdict(list)
        self._by_digits: dict[str, set[str]] = defaultdict(set)
        self._names = {part_id: packed(part_id.partition(":")[2]) for part_id in index.series}
        for part_id, name in self._names.items():
            letters, digits = _STEM.findall(without_zeros(name))[0]
            self._by_stem[letters + digits].append(part_id)
            self._by_digits[digits].add(letters + digits)
        self._stems = list(self._by_stem)
        query = "SELECT part_id, bore_mm, outside_diameter_mm, width_mm FROM parts ORDER BY width_mm IS NULL, part_id"
        self._sizes = {row[0]: Size(*row[1:]) for row in index.connection.execute(query).fetchall()}
        self._by_bore: dict[int, list[str]] = defaultdict(list)
        for part_id, size in self._sizes.items():
            self._by_bore[round(size.bore_mm)].append(part_id)

    def of_size(self, size: Size) -> list[str]:
        """Those whose width is not printed come last."""
        return [part_id for part_id in self._by_bore.get(round(size.bore_mm), ()) if size.fits(self._sizes[part_id])]

    def resembling(self, text: str) -> list[str]:
        """The parts whose names are like a designation in the text, the most alike first.

        That is by fewest slips, then by most characters shared, and then with swapped keys before others.
        """
        ranks: dict[str, tuple[int, int, bool]] = {}
        for found in () if words("<other_bearing>").search(text) else _DESIGNATION.finditer(text.upper()):
            letters, digits = found[1], found[2].translate(_AS_DIGITS)
            if words("<plain>|<bearing>").fullmatch(letters):
                continue
            typed = packed(text[found.start() : found.start() + _LONGEST_NAME])
            for size in dict.fromkeys((digits + (found[3] or ""), digits)):
                for stem, slips in self._near(letters, size.lstrip("0")):
                    for part_id in self._by_stem[stem]:
                        name = self._names[part_id]
                        shared = LCSseq.similarity(typed, name)
                        rank = slips, len(name) - 2 * shared, sorted(typed[: len(name)]) != sorted(name)
                        ranks[part_id] = min(rank, ranks.get(part_id, rank))
        alike = sorted(ranks, key=lambda part_id: (ranks[part_id], part_id))
        # Another maker's series has the same sizes under other digits.
        return list(dict.fromkeys(alike + self.of_size(self._sizes[alike[0]]))) if alike else []

    def _near(self, letters: str, digits: str) -> Iterator[tuple[str, int]]:
        """The stems that are one slip away or end alike in letters and digits, each with the number of slips."""
        typed = letters + digits
        allowed = int(len(typed) >= _SHORTEST_WITH_A_SLIP)
        for stem, slips, _ in process.extract(
            typed, self._stems, scorer=OSA.distance, score_cutoff=allowed, limit=None
        ):
            yield stem, int(slips)
        for size in dict.fromkeys((digits, digits[-3:])):
            for stem in self._by_digits.get(size, ()):
                if len(size) >= _TELLING_DIGITS or (len(letters) > 1 and stem.endswith(letters[-2:] + size)):
                    yield stem, OSA.distance(typed, stem)
