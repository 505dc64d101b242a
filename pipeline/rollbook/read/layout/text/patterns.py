"""What a piece of text looks like, as far as layout needs to know: a figure, a caption, a list mark, a sentence."""

import re
from functools import lru_cache

SIGNS = frozenset("+-−–±＋－")
"""Some catalogs set a sign flush left in its column, well apart from its digits."""

_SIGN = r"[-+−–±<>≤≥~≈$€£¥△▲(\[]"
_FIGURE = re.compile(
    rf"(?:{_SIGN} ?|[Pp] ?[=<>] ?){{0,3}}[.,]?\d[\d\W]*(?<![<>＜＞≤≥])(?:x[\d\W]+)?[a-e]?(?:\^.*)?"
    r"|[-‐‑‒–—―−－ー─/*†‡#…○◯◎●×△✓✔]{1,3}|\.{2,3}|\(?[nN][./]?[aA]\.?\)?"
)
_NUMBER = re.compile(r"[-+−–]?\d+(?:[.,]\d+)*")
_THOUSANDS = re.compile(r"[-+−–]?[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?|[-+−–]?\d+[.,]\d{3}(?: \d{3})* \d{1,3}")
_CODE = re.compile(r"[A-Z]{2,6}[ -]?\d{2,}[\dA-Z -]{0,9}")
_YEAR = re.compile(r"(?:19|20)\d\d(?:[-–/]\d{2,4})?(?:\^.*)?")
_CAPTION = re.compile(
    r"(?:table|tab\.|tabelle|tableau|figure|fig\.|exhibit|chart|[附付]?表|[图圖図])"
    r" ?[-–]?[A-Z]{0,2}[-–.]?[\d一二三四五六七八九十]"
    r"|(?:sources?|notes?|remarks?|[备備][注註考]|注[记記意]?|註) ?\d?[:：.]",
    re.IGNORECASE,
)
_UNIT_NOTE = re.compile(
    r"[(（\[]?(?:(?:units?|[单單単] ?位) ?(?:[:：]|[(（\[]? ?[a-zμµ]{1,3}\b)|(?:all )?dimensions (?:are )?in )",
    re.IGNORECASE,
)
_GOES_ON = r"continued|cont(?:'d|d|\.)|forts(?:etzung|\.)|продолж(?:ение|\.)|[続つ]づ?き|[续續]表|계속"
_CONTINUED = re.compile(rf"(?<![a-z])(?:{_GOES_ON})|[(（][续續][)）]|接[上下][页頁]", re.IGNORECASE)
_CONTINUATION_MARK = re.compile(rf"[(（]?(?:{_GOES_ON}|cont|suite|прод\.|[续續続])\.?[)）]?", re.IGNORECASE)
_BADGE = re.compile(r"[(\[【]?(?:new|neu|nouveau|新|新品|新[製产產]品|신제품|новинка)[!！]?[)\]】]?", re.IGNORECASE)
_UNIT = (
    r"[mμµ]m|in(?:ch)?|k?N|daN|k?gf?|lbf?s?|k?N[·.]?m|r/min|rpm|1/min|min\W*1|min|max|°|%"
    r"|мк?м|к?[НH]|к?г|об\.?/мин|мин\W*1|мин|макс|最[大小]|≈|~"
)
_UNIT_OR_LIMIT = re.compile(rf"[(\[{{（≈~ ]*(?:{_UNIT}) ?\.?[)\]}}）]?")
_LONG_WORD = re.compile(r"[^\W\d_]{5}|[\u2e80-\u9fff\uac00-\ud7af]{2}|[A-Z]{2}")
_WORD = re.compile(r"[a-zа-я]{4}|[A-Z]{6}|[\u2e80-\u9fff\uac00-\ud7af]")
_ARTICLE = re.compile(r"\W{0,2}(?:[A-Z]{1,8}[ .-]?\d{2}|[A-Z]{2,8}\d?[ .-]?\d|\d{3,}[ /.-]?[A-Z]|\d{3,}[/-]\d[A-Z])")
_LIST_MARK = re.compile(r"[^\w\s]|o|[(（]?(?:\d{1,2}|[A-Za-z]|[ivx]{1,4})[.)）、]|\d+(?:\.\d+)*\.|[①-⑳]|\[\d+\]")
_WIDE = re.compile(r"[\u2e80-\u9fff\uac00-\ud7af\uff00-\uff60]")


@lru_cache(maxsize=1 << 14)
def looks_numeric(text: str) -> bool:
    """Whether this is what a column of numbers holds: a number, a range, or the dash that stands for none."""
    return _FIGURE.fullmatch(text) is not None


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_grouped_number(text: str) -> bool:
    """Whether the spaces in this text could be those between thousands."""
    return _THOUSANDS.fullmatch(text) is not None


def looks_fused(text: str) -> bool:
    """Whether this is several numbers side by side, which cannot be one number."""
    return " " in text and all(map(is_number, text.split(" "))) and not is_grouped_number(text)


def is_code(text: str) -> bool:
    """Whether this looks like the number by which an article is ordered."""
    return _CODE.fullmatch(text) is not None


def are_like_codes(one: str, other: str) -> bool:
    """Whether two texts look like two entries of one list of codes, and not like two lines of one entry."""
    return (
        one[:2] == other[:2]
        and one[0].isalpha()
        and abs(len(one) - len(other)) < 6
        and all(any(letter.isdigit() for letter in text) for text in (one, other))
    )


def is_year(text: str) -> bool:
    return _YEAR.fullmatch(text) is not None


def is_caption(text: str) -> bool:
    """Whether this opens a numbered caption or a note."""
    return _CAPTION.match(text) is not None


def is_unit_note(text: str) -> bool:
    return _UNIT_NOTE.match(text) is not None


def says_continued(text: str) -> bool:
    return _CONTINUED.search(text) is not None


def is_continuation_mark(text: str) -> bool:
    return _CONTINUATION_MARK.fullmatch(text) is not None


def is_badge(text: str) -> bool:
    return _BADGE.fullmatch(text) is not None


def is_unit_or_limit(text: str) -> bool:
    """Whether this is a header that says how a column is measured, and not what it holds."""
    return _UNIT_OR_LIMIT.fullmatch(text) is not None


def is_symbol_or_figure(text: str) -> bool:
    """Whether this could stand on a dimension line: it has no word, and no series' letters."""
    return _LONG_WORD.search(text) is None and not is_wordy(text) and not is_caption(text) and not is_unit_note(text)


def has_word(text: str) -> bool:
    """Whether this has a word, as a title has, and is no remark in brackets."""
    return _WORD.search(text) is not None and text[0] not in "(（["


def is_article(text: str) -> bool:
    """Whether this begins as the name of an article does. It is looser than `is_code`, so ask it of whole columns."""
    return _ARTICLE.match(text) is not None


def is_list_mark(text: str) -> bool:
    return _LIST_MARK.fullmatch(text) is not None


def is_ideograph(text: str) -> bool:
    return _WIDE.fullmatch(text) is not None


def is_wordy(text: str) -> bool:
    """Whether this is long enough to be a line of running text."""
    return len(text) > 11 and (text.count(" ") >= 4 or len(_WIDE.findall(text)) >= 12)
