"""Bytes -> text, in whichever encoding the file was saved."""

import codecs
import re
from dataclasses import dataclass

from rollbook.model.errors import UnreadableFile
from rollbook.read.formats.codepages import is_ordinary, surprise
from rollbook.read.markup import clean

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
_CODE_PAGES = {
    "gb18030": "GBK",
    "cp950": "Big5",
    "big5hkscs": "Big5-HKSCS",
    "cp932": "Shift_JIS",
    "euc_jp": "EUC-JP",
    "euc_jis_2004": "EUC-JP",
    "cp949": "EUC-KR",
    "johab": "Johab",
    "cp1252": "Windows-1252",
    "cp1251": "Windows-1251",
    "koi8-r": "KOI8-R",
    "cp866": "cp866",
}
_FALLBACKS = {"big5hkscs": "cp950", "euc_jis_2004": "euc_jp", "johab": "cp949"}
"""Each is tried only where the more usual code page of its language fails."""
_ESCAPES = {b"\x1b$B": "iso2022_jp_ext", b"\x1b$)C": "iso2022_kr"}
# Browsers take each of these labels for its Windows superset, so pages rely on that.
_SUPERSETS = {
    "gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950", "shift_jis": "cp932", "iso8859-1": "cp1252",
    "ascii": "cp1252", "euc_kr": "cp949",
}  # fmt: skip
_DECLARED = re.compile(rb"""<(?:meta\b[^>]*?charset|\?xml[^>]*?encoding)\s*=\s*["']?\s*(?:x-)?([\w-]+)""", re.I)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_LINE_END = re.compile("\r\r\n|\r\n|\r")

_SAMPLE_BYTES = 60_000
_CLEAR_LEAD = 4
"""In bits: the best reading must be sixteen times as likely as the next."""
_DECLARED_LEAD = 16
_CUT_BITS = 16
_RARE_BITS = 12


@dataclass(frozen=True, slots=True)
class _Reading:
    bits: int
    encoding: str
    sample: str


def decode(data: bytes, name: str) -> str:
    """The text of a file, with every line end as a newline."""
    text = _COLOUR.sub("", _decode(data, name).lstrip("\ufeff").rstrip("\x00\x1a"))
    if "\x00" in text or 50 * len(_CONTROL.findall(text)) > len(text) + 50:
        raise _binary(name)
    return _LINE_END.sub("\n", text)


def _decode(data: bytes, name: str) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return _strictly(data[len(mark) :], encoding, name)
    if b"\x00" in data.rstrip(b"\x00"):
        return _strictly(data, _wide_encoding(data, name), name)
    if data.isascii():
        return _strictly(data, next((code for escape, code in _ESCAPES.items() if escape in data), "ascii"), name)
    if _is_utf8(data):
        return _strictly(data, "utf-8", name)
    return _strictly(data, _code_page(data, name), name)


def _strictly(data: bytes, encoding: str, name: str) -> str:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        text = decoder.decode(data)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise UnreadableFile(
            f"{name} line {line}: the file is {_CODE_PAGES.get(encoding, encoding.upper())} text, but this line holds "
            "bytes that are not. It is damaged or mixes two encodings; mend the line and save the file as UTF-8."
        ) from None
    if decoder.getstate()[0]:
        raise UnreadableFile(
            f"{name}: the text ends in the middle of a character, so the file was cut off. Copy or download it again."
        )
    return text


def _is_utf8(data: bytes) -> bool:
    """Other encodings form few valid UTF-8 sequences, so a file with many is UTF-8 even where it is damaged."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(data)
    bad = text.count("\ufffd") - data.count("\ufffd".encode())
    good = len(text) - len(text.encode("ascii", "ignore")) - bad
    return good > 0 if not bad else good >= 6 and good > 2 * bad


def _wide_encoding(data: bytes, name: str) -> str:
    """Without a mark, the right width and byte order is the one in which digits and separators come out as such."""
    shares = {}
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        text = data[:_SAMPLE_BYTES].decode(encoding, "replace")
        plain = len(re.findall(r"[\t\n\r -~]", text))
        if plain > 2 and "\x00" not in text and text.count("\ufffd") <= 1:
            shares[encoding] = plain / len(text)
    best = max(shares, key=lambda encoding: shares[encoding], default=None)
    if best is not None and shares[best] >= 0.08:
        return best
    if 20 * len(_CONTROL.findall(data.decode("latin-1"))) < len(data) and b"\n" in data:
        line = data.count(b"\n", 0, data.index(0)) + 1
        raise UnreadableFile(
            f"{name} line {line}: the text holds a zero byte, so the file is damaged or binary. "
            "Copy it again, or mend the line and save the file as UTF-8."
        )
    raise _binary(name)


def _code_page(data: bytes, name: str) -> str:
    if 50 * len(_CONTROL.findall(data.decode("latin-1"))) > len(data) + 50:
        raise _binary(name)
    declared = _declared(data)
    if declared and declared not in _CODE_PAGES:
        return declared
    readings = sorted(_readings(data, declared), key=lambda reading: reading.bits)
    if not readings or not (readings[0].encoding == declared or is_ordinary(readings[0].sample, readings[0].encoding)):
        raise UnreadableFile(
            f"{name}: the text is in none of UTF-8, UTF-16, {', '.join(dict.fromkeys(_CODE_PAGES.values()))}, or "
            "it is damaged. Open it in an editor that shows it correctly and save it as UTF-8."
        )
    best = readings[0]
    for other in readings[1:]:
        if other.bits - best.bits >= _CLEAR_LEAD:
            break
        for one, another in zip(best.sample.split("\n"), other.sample.split("\n"), strict=False):
            if clean(one) != clean(another):
                raise UnreadableFile(
                    f"{name}: cannot tell whether the text is {_CODE_PAGES[best.encoding]} ({one[:60]!r}) or "
                    f"{_CODE_PAGES[other.encoding]} ({another[:60]!r}). Save it as UTF-8."
                )
    return best.encoding


def _readings(data: bytes, declared: str | None) -> list[_Reading]:
    # No code page has a line end inside a character, so the lines that tell them apart can be judged alone.
    sample = b"".join(line for line in data.splitlines(keepends=True) if not line.isascii())[:_SAMPLE_BYTES]
    readings: list[_Reading] = []
    for encoding in _CODE_PAGES:
        decoder = codecs.getincrementaldecoder(encoding)()
        try:
            text = decoder.decode(sample)
        except UnicodeDecodeError:
            continue
        if any(reading.encoding == _FALLBACKS.get(encoding) for reading in readings):
            continue
        bits = surprise(text, encoding) + _CUT_BITS * bool(decoder.getstate()[0])
        is_declared = declared is not None and declared in (encoding, _FALLBACKS.get(encoding))
        readings.append(
            _Reading(bits + _RARE_BITS * (encoding == "johab") - _DECLARED_LEAD * is_declared, encoding, text)
        )
    return readings


def _declared(data: bytes) -> str | None:
    """The code page that an HTML page names. A claim of Unicode is ignored here, since the bytes have belied it."""
    match = _DECLARED.search(data[:4096])
    if not match:
        return None
    label = match[1].decode().lower()
    try:
        encoding = codecs.lookup({"windows-31j": "cp932", "windows-949": "cp949"}.get(label, label)).name
    except LookupError:
        return None
    encoding = _SUPERSETS.get(encoding, encoding)
    return encoding if encoding.startswith(("cp", "iso8859", "euc", "gb", "big5", "koi8")) else None


def _binary(name: str) -> UnreadableFile:
    return UnreadableFile(
        f"{name}: this is a binary file, not text. "
        "Save the catalog as PDF, xlsx, CSV, HTML or text, or move the file out of the folder."
    )
