"""The order codes of a part: from catalog.toml where it has them, else from the maker's availability tables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from rollbook.interpret.notation.designations import best_pattern
from rollbook.model.schema.staging import PrintedOption, PrintedPart
from rollbook.model.schema.terms import Option, Sealing
from rollbook.project.profile import Profile

_PROFILE_KEYS = {"grade": "grades", "clearance": "clearances", "seal": "seals"}


class Offers:
    """Of the newest edition that has a table for the series."""

    def __init__(
        self, options: Iterable[PrintedOption], profiles: Mapping[str, Profile], dates: Mapping[str, str | None]
    ) -> None:
        self._profiles = profiles
        editions: dict[tuple[str, str, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for row in options:
            maker = row.document_id.partition("/")[0].upper()
            editions[maker, row.option, row.pattern][dates[row.document_id] or ""].append(row.code)
        self._codes: dict[tuple[str, str], dict[str, list[str]]] = defaultdict(dict)
        for (maker, option, pattern), by_date in editions.items():
            self._codes[maker, option][pattern] = by_date[max(by_date)]

    def profile(self, maker: str) -> Profile:
        return self._profiles.get(maker) or Profile()

    def codes(self, part: PrintedPart, option: Option) -> tuple[str, ...] | None:
        """None where the catalog does not say."""
        if option in _PROFILE_KEYS:
            told = self.profile(part.maker).fact(_PROFILE_KEYS[option], part.series, part.suffix)
            if told is not None:
                return tuple(told)
        printed = self._codes.get((part.maker, option), {})
        pattern = best_pattern(printed, part.series, part.suffix)
        return tuple(dict.fromkeys(printed[pattern])) if pattern else None

    def seals(self, part: PrintedPart) -> dict[str, Sealing]:
        told: dict[str, Sealing] | None = self.profile(part.maker).fact("seals", part.series, part.suffix)
        return told or {code: "open" if code == "none" else "sealed" for code in self.codes(part, "seal") or ()}
