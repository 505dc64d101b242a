"""Where one dimension table ends and the next begins, and which halves of a spread belong together."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

from rollbook.interpret.search.parts.header import Header, header_of
from rollbook.interpret.search.tokens import Token
from rollbook.interpret.vocabulary import Vocabulary


@dataclass(frozen=True)
class Region:
    load: Callable[[], Sequence[Token]]
    vocabulary: Vocabulary
    stated: bool = False
    """Whether it is a grid that has its columns. It is looked at only as the other half of one that has not."""

    @cached_property
    def tokens(self) -> Sequence[Token]:
        return self.load()

    @cached_property
    def header(self) -> Header:
        return header_of(self.tokens, self.vocabulary)

    @cached_property
    def series(self) -> set[str]:
        """Of the designations that stand beside figures or in lists."""
        cells = [token for token in self.tokens if token.kind != "code"]
        pairs = [pair for pair in pairwise(cells) if "word" not in (pair[0].kind, pair[1].kind)]
        return {name.series for pair in pairs for token in pair for name in token.names}

    @cached_property
    def is_half(self) -> bool:
        """Whether it lacks one of designations, sizes and ratings, and may go with the region before it."""
        if not any(token.kind == "figure" for token in self.tokens):
            return False
        if not self.header.stretches:
            return bool(self.series) and not self.stated
        return self.header.is_rated and not (self.header.is_sized and self.series)

    def is_completed_by(self, half: "Region") -> bool:
        if not self.series or not half.series <= self.series or (half.series and self.stated):
            return False
        return self.header.is_sized != half.header.is_sized


def parted(tokens: Sequence[Token], vocabulary: Vocabulary) -> Iterator[list[Token]]:
    """A page, cut wherever a header begins again."""
    groups = [list(group) for _, group in groupby(tokens, key=lambda token: token.kind in ("word", "code"))]
    part: list[Token] = []
    series: set[str] = set()
    sized = rated = inline = False
    for run, following in zip(groups, [*groups[1:], []], strict=True):
        if run[0].kind not in ("word", "code"):
            series |= _series_in(run)
            inline |= _has_named_rows(run)
        elif len(run) > 1:
            header = header_of(run, vocabulary)
            is_other = (
                "designation" in header.terms
                and _has_named_rows(following)
                and series.isdisjoint(_series_in(following))
            )
            is_lower_half = header.is_rated and not rated and len({token.line for token in following[:3]}) == 1
            below_rows = inline and (is_other or (sized and (header.is_sized or is_lower_half)))
            is_headed = header.is_rated or "designation" in header.terms
            below_half = rated and not series and (header.is_sized or is_other or (is_headed and not sized))
            below_half |= rated and not (sized or inline) and header.is_sized and "designation" in header.terms
            if below_rows or below_half:
                end = _end_of_rows(part) if inline or not sized else len(part)
                yield part[:end]
                part, series, sized, rated, inline = part[end:], set(), False, False, False
            sized, rated = sized or header.is_sized, rated or header.is_rated
        part += run
    yield part


def _end_of_rows(part: Sequence[Token]) -> int:
    """Designations that words part from the last figures label the drawings of the next table."""
    last = max((n for n, token in enumerate(part) if token.kind == "figure"), default=len(part))
    after = range(last + 1, len(part))
    return next((n for n in after if (part[n - 1].kind, part[n].kind) == ("word", "name")), len(part))


def _series_in(run: Sequence[Token]) -> set[str]:
    return {name.series for token in run for name in token.names} if len(run) > 2 else set()


def _has_named_rows(run: Sequence[Token]) -> bool:
    kinds = [token.kind for token in run]
    return sum(pair == ("name", "figure") for pair in pairwise(kinds)) > 1 or (
        "name" in kinds[:2] and kinds.count("figure") > 3
    )


def joined_halves(regions: Sequence[Region]) -> Iterator[list[Region]]:
    """Each page of a spread may hold several tables. Then so many halves follow one another, and pair up in order."""
    regions = [region for region in regions if region.stated or any(token.kind == "figure" for token in region.tokens)]
    groups = {index: [region] for index, region in enumerate(regions)}
    index = 1
    while index < len(regions):
        end = index
        while end < len(regions) and not (regions[end].stated and regions[end - 1].stated) and regions[end].is_half:
            end += 1
        firsts = range(index - (end - index), index)
        in_order = firsts.start >= 0 and all(regions[n].series and not regions[n].header.is_rated for n in firsts)
        for half, first in zip(range(index, end), firsts if in_order else range(index - 1, end), strict=False):
            if first in groups and regions[first].is_completed_by(regions[half]):
                groups[first] += groups.pop(half)
        index = end + 1
    return (group for group in groups.values() if not all(region.stated for region in group))
