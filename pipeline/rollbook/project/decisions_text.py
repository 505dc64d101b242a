"""The text of decisions.toml, changed so that comments stay and git can merge two branches by itself.

Entries stand in order, so most additions lie apart. Where two branches add at one spot, git's union merge keeps the
lines of both. It writes the lines that they share only once, though, which would run two entries into one. So each
line of an entry ends in a mark that no other entry has, and a blank line keeps it from touching the next.
"""

import hashlib
import re
from collections.abc import Collection, Mapping
from typing import Any

import tomlkit
from tomlkit.items import Array, Comment

MERGE_RULE = "merge=union"
"""For .gitattributes."""

Place = tuple[str, str]
Keys = Mapping[str, object]

_MARK = r"  # [0-9a-f]{6}"
_COMMENTS = re.compile(r"(?:^[ \t]*#(?!.*['\"]{3}).*\n)+", re.MULTILINE)
"""A run of comment lines. One with three quotes may be the end of a text."""


def with_changes(text: str, changes: Mapping[Place, Keys | None]) -> str:
    """None deletes an entry, or one of its keys."""
    newline = "\r\n" if "\r\n" in text else "\n"
    gone = {place for place, keys in changes.items() if not keys}
    document: Any = tomlkit.parse(_without(text.replace("\r\n", "\n"), gone))
    entries = document.get("decision")
    standing = {_place(entry): entry for entry in entries or ()}
    added = {}
    for place, keys in changes.items():
        if keys and place in standing:
            _update(standing[place], keys)
        elif keys and isinstance(entries, Array):
            entries.append(_update(tomlkit.inline_table(), keys))
        elif keys:
            added[place] = _entry(keys)
    changed = _with_added(tomlkit.dumps(document), added).rstrip("\n") + "\n"
    return (changed + "\n" if re.search(_MARK + r"\n\Z", changed) else changed).replace("\n", newline)


def _place(entry: Any) -> Place:
    return entry["subject"], entry["attribute"]


def _update(entry: Any, keys: Keys) -> Any:
    for key, value in keys.items():
        if value is None:
            entry.pop(key, None)
        elif entry.get(key) != (value := list(value) if isinstance(value, tuple) else value):
            entry[key] = value
    return entry


def _entry(keys: Keys) -> str:
    lines = ["[[decision]]", *_update(tomlkit.table(), keys).as_string().rstrip("\n").split("\n")]
    mark = hashlib.sha256(ascii(lines).encode()).hexdigest()[:6]
    return "".join(f"{line}  # {mark}\n" for line in lines) + "\n"


def _spans(text: str) -> list[tuple[Any, int, int]]:
    """Each [[decision]] with where its heading begins and its body ends, the last first."""
    entries: Any = tomlkit.parse(text).get("decision", [])
    spans, end = [], len(text)
    for entry in () if isinstance(entries, Array) else reversed(entries):
        start = text.rindex(body := entry.as_string(), 0, end)
        end = text.rfind("\n", 0, start - 1) + 1
        spans.append((entry, end, start + len(body)))
    return spans


def _with_added(text: str, added: Mapping[Place, str]) -> str:
    """Each before the first entry that sorts after it, and before the comments on top of that."""
    if not added:
        return text
    text = text.rstrip("\n") + "\n\n"
    starts = [(_place(entry), start) for entry, start, _ in reversed(_spans(text))]
    # The comments that open the file are about all of it.
    tops = {run.end(): run.start() for run in _COMMENTS.finditer(text) if run.start()}
    end = len(text)
    for place in sorted(added, reverse=True):
        start = next((tops.get(start, start) for other, start in starts if other > place), end)
        text = text[:start] + added[place] + text[start:]
    return text


def _without(text: str, places: Collection[Place]) -> str:
    """tomlkit counts the comments below an entry as its own, so they are put back."""
    document: Any = tomlkit.parse(text)
    if isinstance(entries := document.get("decision"), Array):
        for index in reversed([n for n, entry in enumerate(entries) if _place(entry) in places]):
            del entries[index]
        return tomlkit.dumps(document)
    for entry, start, end in _spans(text) if places else ():
        if _place(entry) in places:
            comments = [item.as_string() for _, item in entry.value.body if isinstance(item, Comment)]
            text = text[:start] + "".join(comments) + text[end:]
    return text
