"""The `Look` that its tag, its attributes and CSS give an element."""

import re
from collections.abc import Mapping
from functools import lru_cache

from tinycss2.color3 import parse_color  # type: ignore[import-untyped]

from rollbook.read.characters import is_symbol_font
from rollbook.read.formats.web.cascade import Style
from rollbook.read.looks import ALIKE, SMALL, Colour, Look

_OFF_SCREEN_PIXELS = -900

_BLOCKS = {
    "p", "div", "br", "li", "ul", "ol", "dl", "dt", "dd", "h1", "h2", "h3", "h4", "h5", "h6", "hr", "section", "pre",
    "article", "header", "footer", "nav", "blockquote", "figure", "figcaption", "center", "address", "form", "body",
    "main", "aside", "details", "summary", "caption", "fieldset", "legend",
}  # fmt: skip
_TAG_STYLES: dict[str, Style] = {
    **dict.fromkeys(_BLOCKS, (("display", "block"),)),
    **dict.fromkeys(("s", "del", "strike"), (("text-decoration", "line-through"),)),
    "sup": (("vertical-align", "super"),),
    "sub": (("vertical-align", "sub"),),
    "small": (("font-size", "smaller"),),
}
# What the usual frameworks mean by their classes, for a page whose style sheets are in other files.
_CLASS_STYLES: tuple[tuple[re.Pattern[str], Style], ...] = (
    (re.compile(r"(?:is-|u-)?hidden|hide|d-none|sr-only|visually-?hidden|screen-reader-text"), (("display", "none"),)),
    (re.compile(r"(?:d-)?(?:sm|md|lg|xl)[-:](?:block|flex|inline.*|table.*)"), (("display", "revert"),)),
    (re.compile(r"(?:text-decoration-)?line-through|strike(?:through|out)?"), (("text-decoration", "line-through"),)),
    (re.compile(r"sup(?:er(?:script)?)?|fn|footnote(?:-ref)?"), (("vertical-align", "super"),)),
    (re.compile(r"(?:.*[-_])?(?:badge|pill|chip)|label|tag"), (("border", "solid"), ("padding", "1px"))),
)
_LENGTH = re.compile(r"(-?(?:\d+\.?\d*|\.\d+))(px|pt|r?em|ex|%|)")
_PIXELS = {"px": 1, "": 1, "pt": 4 / 3, "rem": 16}
_SIZE_WORDS = {"xx-small": 9, "x-small": 10, "small": 13, "medium": 16, "large": 18, "x-large": 24, "xx-large": 32}
_CLIPPED_AWAY = re.compile(r"rect\((?:[01](?:px)?[, ]*){4}\)|inset\((?:50|100)%\)")
_NO_BORDER = re.compile(r"|.*\b(?:none|0|0px)\b.*")


def own_style(tag: str, attributes: Mapping[str, str | None], guess_classes: bool) -> Style:
    """What a browser gives an element for its tag and attributes, before any style sheet."""
    style = list(_TAG_STYLES.get(tag, ()))
    if "hidden" in attributes or (tag == "dialog" and "open" not in attributes):
        style.append(("display", "none"))
    for attribute, name in (("bgcolor", "background-color"), ("background", "background-image")):
        if value := attributes.get(attribute):
            style.append((name, value.lower()))
    if tag == "font":
        style += [(n, (attributes[a] or "").lower()) for a, n in _FONT_ATTRIBUTES.items() if a in attributes]
        style += [("font-size", "smaller")] * (attributes.get("size") in ("1", "-1", "-2"))
    elif tag == "body" and (colour := attributes.get("text")):
        style.append(("color", colour.lower()))
    classes = (attributes.get("class") or "").lower().split() if guess_classes else ()
    for pattern, declarations in _CLASS_STYLES if classes else ():
        style += declarations if any(map(pattern.fullmatch, classes)) else ()
    return tuple(style)


_FONT_ATTRIBUTES = {"color": "color", "face": "font-family"}


@lru_cache(maxsize=4096)
def look_of(parent: Look, style: Style) -> Look:
    values = dict(style)
    size = _font_size(style, parent.size)
    small = size < SMALL * parent.size
    colour = parent.colour if values.get("color", "inherit") == "inherit" else _colour(values["color"])
    ground = _ground(style, parent.ground)
    decoration = [value for name, value in style if name.startswith("text-decoration")][-1:]
    family = values.get("font-family")
    visibility = values.get("visibility")
    return Look(
        gone=parent.gone or _is_gone(values, size),
        invisible=visibility in ("hidden", "collapse") or (parent.invisible and visibility != "visible"),
        clear=parent.clear or _is_clear(values),
        size=size,
        colour=colour,
        ground=ground,
        struck=parent.struck or any("line-through" in value for value in decoration),
        symbol_font=is_symbol_font(family.split(",")[0].strip("\"' ")) if family else parent.symbol_font,
        block=values.get("display") in ("block", "flex", "grid", "list-item", "table", "table-row"),
        script=_script(values, size, small),
        small=small,
        badge=_is_badge(values, small, ground != parent.ground, colour != parent.colour),
        before=values.get("::before", ""),
        after=values.get("::after", ""),
    )


def _is_gone(values: Mapping[str, str], size: float) -> bool:
    def least(*names: str) -> float:
        lengths = (_pixels(values.get(name, ""), size) for name in names)
        return min((length for length in lengths if length is not None), default=size + 2)

    if values.get("display") == "none" or values.get("content-visibility") == "hidden" or "mso-hide" in values:
        return True
    placed = values.get("position") in ("absolute", "fixed")
    cropped = any(values.get(name) in ("hidden", "clip") for name in ("overflow", "overflow-x", "overflow-y"))
    return (
        least("text-indent", *(("left", "top") if placed else ())) < _OFF_SCREEN_PIXELS
        or (cropped and least("height", "max-height", "width", "max-width") <= 1)
        or any(_CLIPPED_AWAY.fullmatch(values.get(name, "")) for name in ("clip", "clip-path"))
    )


def _is_clear(values: Mapping[str, str]) -> bool:
    """What an animation fades in is seen."""
    opacity = _LENGTH.fullmatch(values.get("opacity", ""))
    return bool(opacity and float(opacity[1]) < ALIKE) and not any(name.startswith("animation") for name in values)


def _script(values: Mapping[str, str], size: float, small: bool) -> str | None:
    align = values.get("font-variant-position") or values.get("vertical-align", "")
    if align in ("super", "sub"):
        return align[:3]
    if align in ("top", "text-top"):
        return "sup" if small else None
    rise = _pixels(align, size) or 0
    if values.get("position") in ("relative", "absolute"):
        rise += (_pixels(values.get("bottom", ""), size) or 0) - (_pixels(values.get("top", ""), size) or 0)
    if moved := re.fullmatch(r"translatey\((.*)\)", values.get("transform", "")):
        rise -= _pixels(moved[1], size) or 0
    # A shift of a pixel or two only evens out fonts.
    return None if abs(rise) < (0.15 if small else 0.25) * size else "sup" if rise > 0 else "sub"


def _is_badge(values: Mapping[str, str], small: bool, filled: bool, coloured: bool) -> bool:
    """A box of its own, or small print in another colour. A highlighter gives a ground and nothing else."""
    boxed = filled or not _NO_BORDER.fullmatch(values.get("border", ""))
    padded = any(re.search("[1-9]", value) for name, value in values.items() if re.match("padding|border-r", name))
    return (boxed and (padded or small)) or (small and coloured)


def _pixels(value: str, size: float) -> float | None:
    length = _LENGTH.fullmatch(value)
    relative = {"em": size, "ex": size / 2, "%": size / 100}
    return float(length[1]) * (_PIXELS | relative)[length[2]] if length else None


def _font_size(style: Style, inherited: float) -> float:
    for name, value in reversed(style):
        if name == "font":
            # A bare number there is the weight, unless it is 0.
            sizes = [word for word in re.split("[ /]", value) if _LENGTH.fullmatch(word) and not word.isdigit()]
            value = "0" if re.match(r"0\b", value) else sizes[0] if sizes else ""
        if name in ("font", "font-size"):
            words = _SIZE_WORDS | {"smaller": inherited / 1.2, "larger": inherited * 1.2}
            size = words.get(value, _pixels(value, inherited))
            # A size that cannot be worked out here is at least not nothing.
            return size if size is not None else inherited if value in ("inherit", "") else inherited or 16.0
    return inherited


def _colour(value: str) -> Colour | None:
    try:
        colour = parse_color(f"#{value}" if re.fullmatch("[0-9a-f]{6}", value) else value)
    except (RecursionError, ValueError):
        return None
    return tuple(colour) if isinstance(colour, tuple) else None


def _ground(style: Style, inherited: Colour | None) -> Colour | None:
    grounds = {name: value for name, value in style if name.startswith("background")}
    if grounds.get("background-image", "none") != "none":
        return None
    value = next((value for name, value in reversed(style) if name in ("background", "background-color")), "none")
    if value in ("none", "transparent", "inherit", "initial", "0 0"):
        return inherited
    colour = _colour(value)
    return colour if colour and colour[3] == 1 else None
