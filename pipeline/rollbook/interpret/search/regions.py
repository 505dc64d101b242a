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

    @property
    def is_first_half(self) -> bool:
        return bool(self.series) and self.header.is_sized

    @cached_property
    def is_second_half(self) -> bool:
        """It has ratings and no sizes, or it goes on without a header."""
        if not any(token.kind == "figure" for token in self.tokens) or self.header.is_sized:
            return False
        return self.header.is_rated or bool(self.series and not self.stated and not self.header.stretches)


def parted(tokens: Sequence[Token], vocabulary: Vocabulary) -> Iterator[list[Token]]:
    """A page, cut wherever a header begins again: below rows with designations, or in a half that has none."""
    part: list[Token] = []
    sized = rated = named = inline = False
    for is_cells, group in groupby(tokens, key=lambda token: token.kind not in ("word", "code")):
        run = list(group)
        if is_cells:
            named |= any(token.kind == "name" for token in run) and len(run) > 1
            inline |= any(
                a.kind == "name" and b.kind == c.kind == "figure"
                for a, b, c in zip(run, run[1:], run[2:], strict=False)
            )
        elif len(run) > 1:
            header = header_of(run, vocabulary)
            if (header.is_sized and sized and inline) or (header.is_rated and rated and not (named or sized)):
                yield part
                part, sized, rated, named, inline = [], False, False, False, False
            sized, rated = sized or header.is_sized, rated or header.is_rated
        part += run
    yield part


def joined_halves(regions: Sequence[Region]) -> Iterator[list[Region]]:
    """Each page of a spread may hold several tables. Then so many halves follow one another, and pair up in order."""
    regions = [region for region in regions if region.stated or any(token.kind == "figure" for token in region.tokens)]
    groups = {index: [region] for index, region in enumerate(regions)}
    index = 1
    while index < len(regions):
        end = index
        while (
            end < len(regions) and not (regions[end].stated and regions[end - 1].stated) and regions[end].is_second_half
        ):
            end += 1
        firsts = range(index - (end - index), index)
        in_order = firsts.start >= 0 and all(
            regions[n].is_first_half and not regions[n].header.is_rated for n in firsts
        )
        for half, first in zip(range(index, end), firsts if in_order else [index - 1], strict=False):
            own = regions[half].series
            if (
                first in groups
                and regions[first].is_first_half
                and own <= regions[first].series
                and (not own or not regions[first].stated)
            ):
                groups[first] += groups.pop(half)
        index = end + 1
    return (group for group in groups.values() if not all(region.stated for region in group))
