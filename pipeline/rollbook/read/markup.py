"""Turn converter markup into plain text.

A subscript joins its base (`C <sub>0</sub>`, `$C_0$` and `C ₀` all give `C0`), but stays apart as `_(…)` where it would
lengthen a number. A superscript or a circled digit stays apart as `^(…)`, so that a footnote mark never becomes a digit
of the number before it. Every diameter sign gives `φ`. Case is kept, because the case of a symbol is its meaning.
Text that is struck out gives way to what replaces it.
"""

import html
import re
from functools import lru_cache

from rollbook.model.page import UNMAPPED
from rollbook.read.characters import before_match, plain_characters, single_spaces, subscript, superscript
from rollbook.read.tex import plain_tex

_PLAIN_WORD = r"[0-9A-Za-z.,:;()/+=%\-\u3041-\u3096\u30a1-\u30fc\u4e00-\u9fff]+"
_PLAIN = re.compile(rf"(?:{_PLAIN_WORD}(?: {_PLAIN_WORD})*)?")
_MARKED = re.compile(r"[<$\\_^*#\[`&~\u0336]|\(cid:|%%")
_GLYPH_NUMBER = re.compile(r"\(cid:\d+\)|GLYPH(?:<|&lt;)[^<>&]{1,80}(?:>|&gt;)")
"""What converters write for a glyph that its font does not map."""
_PLACEHOLDER = re.compile(r"NaN|nan|NaT|<NA>|Unnamed: ?\d+(?:_level_\d+)?|__(?:EMPTY|UNNAMED_)(?:_\d+)?|Col\d+")
_DRAWING_SIGNS = {"%%c": "φ", "%%C": "φ", "%%p": "±", "%%P": "±", "%%d": "°", "%%D": "°"}
_DRAWING_SIGN = re.compile("|".join(_DRAWING_SIGNS))
"""As text from a CAD program spells them."""

_STRUCK = re.compile(
    r"(?:<(s|del|strike)(?:\s[^<>]*)?>(?P<tagged>(?:(?!</?\1\b).)*)</\1>|~~(?P<tildes>[^~\s][^~]*)~~"
    r"|(?P<combined>(?:.\u0336)+))(?:\s*(?:[→⇒➔]|[-=](?:>|&gt;)))?",
    re.IGNORECASE | re.DOTALL,
)
_NAME = re.compile(r"[A-Z]{2}[ -]?\d")
_UNIT = re.compile(r"[(\[]?(?:[kmμµ]?[mgN]|kgf|lbf?|in|rpm|k?N[·. ]?m)[)\]]?")
_SECOND_VALUE = re.compile(r"^\W*(?:[-+±−]|\d[.,]\d|\d{2})[\d\W]*$")
_MARK = re.compile(r"\^\([^()]*\)")

# An escaped sign waits in a private plane, where no rule takes it for markup.
_SHELTER = 0x10FF00
_ESCAPE = re.compile(r"\\\\|\\([*_#|$%&<>`~\[\]{}.+\-])")
_UNSHELTER = {_SHELTER + code: code for code in range(128)}

_ATTRIBUTES = r"""(?:\s+[\w:-]+\s*=\s*(?:"[^"]*"|'[^']*'|[^\s<>"']+))*\s*/?"""
_BREAK_TAG = re.compile(rf"</?(?:br|p|div|li|ul|ol|h[1-6]|hr){_ATTRIBUTES}>", re.IGNORECASE)
_INLINE_TAG = re.compile(
    rf"</?(?:[biua]|ins|em|strong|span|font|small|big|nobr|wbr|code|var|mark|center|html|body|math){_ATTRIBUTES}>|<!--(?:(?!<!--).)*?-->",
    re.IGNORECASE,
)
_OBJECT_TAG = re.compile(rf"<(?:img|input){_ATTRIBUTES}>", re.IGNORECASE)
_SCRIPT_TAG = re.compile(rf"[^\S\n]*<(su[bp]){_ATTRIBUTES}>([^<]*)</\1>", re.IGNORECASE)
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9A-Fa-f]{1,6}|[A-Za-z]\w{1,30});")

_HEADING = re.compile(r"^ {0,3}#{1,6} +(?!of )", re.MULTILINE)
_IMAGE = re.compile(r"!\[[^\[\]\n]*\]\([^()\n]*\)")
_LINK = re.compile(r"\[([^\[\]\n]+)\]\((?:[a-z]+:|[#/.]|[\w%/-]+\.[a-z])[^()\n]*\)")
# Between digits an asterisk is a times sign or a footnote mark.
_EMPHASIS = re.compile(
    r"(?<![\d*])(\*{2,3})(?=[^\s*])([^*]+)\1(?![\d*])"
    r"|(?<![0-9A-Za-z*])(\*)(?=[^\s*])([^*\n]*[^\s*(])\*(?![\d*])"
    r"|(?<!\w)(_{1,2})(?=[^\s_])([^_\n]*[^\s_])\5(?!\w)"
    r"|(`)([^`\n]+)`"
)
# Without braces only a short index after a symbol is a subscript: `part_no` and `d_mm` are names.
_BARE_SUBSCRIPT = re.compile(
    r"(?:(?<![A-Za-z0-9_])([A-Za-zΔ]) ?_(\d?(?:min|max|pw|mp|[oi][ra]|e[ar]|[a-z])|\d)|([A-Z]) ?_(\d))(?![A-Za-z0-9])"
    r"|([A-Za-z])~(\w{1,4})~"
)
_BARE_SUPERSCRIPT = re.compile(r"(?<=\S) ?\^(?:(\(?\w{1,3}\)?)\^|([-+]?\d+))|\[\^(\w+)\]")


def clean(raw: str) -> str:
    """The plain text of a cell or line."""
    return raw if _PLAIN.fullmatch(raw) and "(cid:" not in raw and "%%" not in raw else _clean(raw)


def cell_text(raw: str) -> str:
    """As `clean`, but empty for what programs write into an empty cell."""
    return "" if _PLACEHOLDER.fullmatch(text := clean(raw)) else text


def is_struck(raw: str) -> bool:
    """Whether a text is struck out and nothing beside it takes its place."""
    if "</" not in raw and "~~" not in raw and "\u0336" not in raw:
        return False
    struck = _clean(" ".join(map(_unstruck, _STRUCK.finditer(raw))))
    standing = _MARK.sub("", _clean(_STRUCK.sub("", raw))).strip() if struck else ""
    return bool(struck) and not _replaces(standing, struck)


def is_name(text: str) -> bool:
    """Whether a text holds a code of capitals and digits, such as names a row."""
    return _NAME.search(text) is not None


def is_badge(text: str, before: str, after: str) -> bool:
    """Whether a text that is set apart, as in a little box, only remarks on the name or the figure beside it."""
    if not text or _UNIT.fullmatch(text):
        return False
    if before:
        is_value = is_name(before) or not any(map(str.isalpha, before))
        # A longer number that is set apart is a second value.
        return is_value and any(map(str.isdigit, before)) and not is_name(text) and not _SECOND_VALUE.search(text)
    return is_name(after) and not any(map(str.isdigit, text))


def _replaces(standing: str, struck: str) -> bool:
    """Like replaces like: a remark beside a struck name does not, nor a unit beside a struck figure."""
    if is_name(struck):
        return is_name(standing)
    if any(map(str.isdigit, struck)):
        return any(map(str.isdigit, standing)) or (len(standing) == 1 and standing in "-–—")
    return bool(standing)


def _unstruck(match: re.Match[str]) -> str:
    return (match["tagged"] or match["tildes"] or match["combined"] or "").replace("\u0336", "")


@lru_cache(maxsize=8192)
def _clean(raw: str) -> str:
    if not _MARKED.search(raw):
        return plain_characters(raw)
    if _STRUCK.search(raw):
        raw = _STRUCK.sub(_unstruck if is_struck(raw) else "", raw)
    raw = _DRAWING_SIGN.sub(lambda m: _DRAWING_SIGNS[m[0]], _GLYPH_NUMBER.sub(UNMAPPED, raw))
    text = _ESCAPE.sub(lambda m: chr(_SHELTER + ord(m[1])) if m[1] else m[0], single_spaces(raw))
    text = _LINK.sub(r"\1", _IMAGE.sub(" ", _HEADING.sub("", text)))
    text = plain_tex(text)
    text = _OBJECT_TAG.sub(" ", _INLINE_TAG.sub("", _BREAK_TAG.sub("\n", text)))
    for _ in range(2):  # Italics may stand inside bold.
        text = _EMPHASIS.sub(lambda m: m[2] or m[4] or m[6] or m[8], text)
    text = _BARE_SUBSCRIPT.sub(lambda m: "".join(m.groups("")), text)
    text = _BARE_SUPERSCRIPT.sub(lambda m: superscript("".join(m.groups(""))), text)
    text = _SCRIPT_TAG.sub(_script, text)
    return plain_characters(_ENTITY.sub(lambda m: html.unescape(m[0]), text).translate(_UNSHELTER))


def _script(match: re.Match[str]) -> str:
    inner = html.unescape(match[2])
    if match[1].lower() == "sup":
        return superscript(inner)
    # In `80<sup>0</sup><sub>-0.01</sub>` the base is a number too.
    before = re.sub(r"<sup>[^<]*</sup>\s*$", "", before_match(match))
    return subscript(before, inner)
