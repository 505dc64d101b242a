"""Find the text objects that a viewer does not show: switched off, clear, clipped, covered, or like their ground.

Boxes and colours clear nearly every object at once. Only for those that are left is a part of the page painted, and
never with its text, so that the result does not depend on the fonts of the machine.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from rollbook.model.content import Box
from rollbook.model.page import Colour
from rollbook.read.formats.pdf.clips import Matrix, clip_of, common, path_count, placed
from rollbook.read.formats.pdf.document import Handle, crop_of, records
from rollbook.read.formats.pdf.missing_fonts import render_mode
from rollbook.read.formats.pdf.painting import Area, Painting, bounds_of, fill_colour
from rollbook.read.formats.pdf.visibility.canvas import BLACK, WHITE, painted, share_inside, switch, without
from rollbook.read.layout.geometry import contains, overlap, union

ILLEGIBLE = 0.8
"""Text of which this share is clipped or covered cannot be read."""
_ALIKE = 10
"""Of 255. Colours that differ by no more in every channel cannot be told apart, and so little alpha shows nothing."""
_SOME_GROUND = 0.3
"""Text shows where this share of its box has another colour. A rule that crosses the box has less."""
_TOUCHED = 0.03
"""The share of a text object that an area or a clip must take before its words are looked at."""
_MOST_PAINTINGS = 200
"""Of areas, on one page. Beyond that, a rectangle of an opaque colour is taken to cover its box."""
_MOST_STEPS = 2_000_000
"""Comparisons of an area with a text, on one page."""
_SCALE = 2.0
_INVISIBLE_MODE = 3
_OUTLINED = {1, 2, 5, 6, 7}
"""The rendering modes in which text shows by more than its fill."""


Mask = Callable[[Box], float]
"""The share of a box in frame 0 that cannot be seen."""


class _Text(NamedTuple):
    level: float
    """Its middle, down the page."""
    order: int
    item: int
    box: Box


@dataclass(slots=True)
class HiddenText:
    hidden: set[int] = field(default_factory=set)
    invisible: set[int] = field(default_factory=set)
    """Those of the hidden that are set in the invisible mode, as the machine-read text of a scan is."""
    masks: dict[int, list[Mask]] = field(default_factory=lambda: defaultdict(list))
    """For the objects that are hidden in part."""
    colours: dict[int, Colour] = field(default_factory=dict)
    """Of every text object."""
    exhausted: bool = False
    """Whether the page has too many areas over too much text to compare them all."""


def find_hidden_text(page: Handle, painting: Painting, is_off: Callable[[int], bool] | None) -> HiddenText:
    search = _Search(page, painting)
    search.hiding.hidden |= search.hiding.invisible
    search.clip()
    for group in painting.groups if is_off else ():
        search.hiding.hidden.update(group.texts if group.off else filter(is_off, group.texts))
    search.blend()
    search.cover()
    return search.hiding


class _Search:
    def __init__(self, page: Handle, painting: Painting) -> None:
        self._page, self._painting, self._crop = page, painting, crop_of(page)
        self._items = [item for group in painting.groups for item in group.texts]
        values = records(fill_colour, self._items, "I")
        colours = zip(values[::4], values[1::4], values[2::4], values[3::4], strict=True)
        self.hiding = HiddenText(colours=dict(zip(self._items, colours, strict=True)))
        modes = zip(self._items, map(render_mode, self._items), strict=True)
        self.hiding.invisible = {item for item, mode in modes if mode == _INVISIBLE_MODE}
        self._steps = 0

    def clip(self) -> None:
        for group in self._painting.groups:
            counts = map(path_count, map(clip_of, group.texts))
            clipped = [item for item, count in zip(group.texts, counts, strict=True) if count > 0 or group.depth]
            for item, box in zip(clipped, _boxes(clipped, group.matrix), strict=True):
                window = self._painting.clips.window(item, group.matrix, group.window)
                if not contains(window, box) and overlap(box, self._crop):
                    self._apply(item, box, partial(_share_outside, window))

    def blend(self) -> None:
        colours = set(self.hiding.colours.values())
        grounds = {(255, 255, 255, 255), *(area.colour for area in self._painting.areas if area.colour)}
        clear = {colour for colour in colours if colour[3] <= _ALIKE}
        coarse = {_coarse(ground) for ground in grounds}
        risky = {colour for colour in colours if _coarse(colour) in coarse or min(colour[:3]) >= 255 - _ALIKE} | clear
        if not risky:
            return
        texts = self._texts(lambda item, _: self.hiding.colours[item] in risky)
        grounds_of: dict[int, Colour | None] = {}
        for area, text in self._meetings(self._painting.areas, texts):
            if area.order < text.order and share_inside(text.box, area.box) > _SOME_GROUND:
                grounds_of[text.item] = area.colour
        suspects = []
        for text in texts:
            colour, ground = self.hiding.colours[text.item], grounds_of.get(text.item, (255, 255, 255, 255))
            if colour in clear or ground is None or _alike(colour, ground):
                suspects += [text] if render_mode(text.item) not in _OUTLINED and overlap(text.box, self._crop) else []
        if suspects:
            with without(self._items):
                canvas = painted(self._page, common(union(text.box for text in suspects), self._crop), 1.0)
            for text in suspects:
                red, green, blue, _ = colour = self.hiding.colours[text.item]
                pixels = [canvas.pixels[offset : offset + 3] for offset in canvas.offsets(text.box)]
                unlike = sum(not _alike((blue, green, red), tuple(pixel)) for pixel in pixels)
                if colour in clear or unlike < _SOME_GROUND * len(pixels):
                    self.hiding.hidden.add(text.item)

    def cover(self) -> None:
        first = min((group.orders[0] for group in self._painting.groups if group.orders), default=None)
        areas = [area for area in self._painting.areas if first is not None and area.order > first]
        if not areas:
            return
        under: dict[Area, list[_Text]] = defaultdict(list)
        for area, text in self._meetings(areas, self._texts(lambda _, order: order < areas[-1].order)):
            if text.order < area.order and share_inside(text.box, area.box) > _TOUCHED:
                under[area].append(text)
        if not under:
            return
        with without([*self._items, *(item for group in self._painting.groups for item in group.others)]):
            for count, (area, texts) in enumerate(under.items()):
                if count < _MOST_PAINTINGS:
                    mask = self._opacity(area, common(union(text.box for text in texts), self._crop))
                elif area.colour and area.colour[3] == 255:
                    mask = partial(share_inside, outer=area.box)
                else:
                    continue
                for text in texts:
                    self._apply(text.item, text.box, mask)

    def _opacity(self, area: Area, box: Box) -> Mask:
        """An area hides what is under it where it looks the same on white as on black."""
        switch([area.item], True)
        light, dark = (painted(self._page, box, _SCALE, ground) for ground in (WHITE, BLACK))
        switch([area.item], False)
        if light.pixels[1::4].count(255) == dark.pixels[1::4].count(0) == light.width * light.height:
            return lambda _: 0.0

        def mask(part: Box) -> float:
            offsets = light.offsets(part)
            same = (_alike(tuple(light.pixels[at : at + 3]), tuple(dark.pixels[at : at + 3])) for at in offsets)
            return sum(same) / len(offsets) if offsets else 0.0

        return mask

    def _apply(self, item: int, box: Box, mask: Mask) -> None:
        share = mask(box)
        # A long object may be a whole row, of which one figure is left.
        if share > 1 - _TOUCHED:
            self.hiding.hidden.add(item)
        elif share > _TOUCHED:
            self.hiding.masks[item].append(mask)

    def _texts(self, wanted: Callable[[int, int], bool]) -> list[_Text]:
        """From the top of the page down."""
        found = []
        for group in self._painting.groups:
            pairs = [pair for pair in zip(group.texts, group.orders, strict=True) if wanted(*pair)]
            for (item, order), box in zip(pairs, _boxes([item for item, _ in pairs], group.matrix), strict=True):
                if item not in self.hiding.hidden and box[2] > box[0] and box[3] > box[1]:
                    found.append(_Text((box[1] + box[3]) / 2, order, item, box))
        return sorted(found)

    def _meetings(self, areas: list[Area], texts: list[_Text]) -> Iterator[tuple[Area, _Text]]:
        """Each area with the texts whose middle line it reaches."""
        levels = [text.level for text in texts]
        for area in areas:
            left, top, right, bottom = area.box
            near = texts[bisect_left(levels, top) : bisect_right(levels, bottom)]
            self._steps += len(near)
            if self._steps > _MOST_STEPS:
                self.hiding.exhausted = True
                return
            yield from ((area, text) for text in near if text.box[0] < right and left < text.box[2])


def _boxes(items: list[int], matrix: Matrix) -> list[Box]:
    values = records(bounds_of, items, "f")
    boxes = zip(values[::4], values[1::4], values[2::4], values[3::4], strict=True)
    if matrix == (1, 0, 0, -1, 0, 0):
        return [(left, -top, right, -bottom) for left, bottom, right, top in boxes]
    return [placed(box, matrix) for box in boxes]


def _share_outside(window: Box, box: Box) -> float:
    return 1 - share_inside(box, window)


def _alike(one: Colour, other: Colour) -> bool:
    return abs(one[0] - other[0]) <= _ALIKE and abs(one[1] - other[1]) <= _ALIKE and abs(one[2] - other[2]) <= _ALIKE


def _coarse(colour: Colour) -> Colour:
    return tuple(channel // 16 for channel in colour[:3])
