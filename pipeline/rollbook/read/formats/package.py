"""A zip file, as archives and office documents are, opened within the limits. Nothing of it is written to disk."""

import posixpath
import re
import zipfile
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from io import BytesIO
from urllib.parse import unquote
from xml.etree.ElementTree import Element, iterparse

from rollbook.model.content import Picture
from rollbook.model.errors import UnreadableFile
from rollbook.read import limits
from rollbook.read.markup import clean

LOCKED = "is encrypted. Open it with its password and save it without one"
_ENCRYPTED = 0x1


@contextmanager
def refusing_damage(name: str, kind: str) -> Iterator[None]:
    """Damage surfaces as whatever the zip, XML or record parser happens to raise."""
    try:
        yield
    except (UnreadableFile, MemoryError, ImportError):
        raise
    except Exception as error:
        raise UnreadableFile(
            f"{name}: this {kind} is damaged or cut off ({type(error).__name__}). "
            "Copy or download it again, or save it again from the program that opens it."
        ) from error


class Package:
    def __init__(self, data: bytes, name: str) -> None:
        with refusing_damage(name, "office file or archive"):
            self._archive = zipfile.ZipFile(BytesIO(data))
        self.name = name
        self.members = {member.filename: member for member in self._archive.infolist() if not member.is_dir()}
        self.size = sum(member.file_size for member in self.members.values())
        self._elements = 0
        self._is_tabular = cache(self._look_into)
        limits.refuse_above(limits.UNPACKED_BYTES, self.size, "bytes once unpacked", name)

    def read(self, path: str) -> bytes:
        member = self.members[path]
        if member.flag_bits & _ENCRYPTED:
            raise UnreadableFile(f"{self.name}: the file {LOCKED}.")
        # The other methods cannot be stopped at the size that the archive states.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise UnreadableFile(f"{self.name}: the file is packed by a method other than Deflate. Unpack it.")
        with self._archive.open(member) as source:
            return source.read(member.file_size + 1)

    def elements(self, path: str) -> Iterator[Element]:
        """Each as it ends, without namespaces, which are all that sets Strict Open XML apart."""
        limits.refuse_above(limits.FILE_BYTES, self.members[path].file_size, "bytes in one part", self.name)
        data = self.read(path)
        self._elements += data.count(b"<") - data.count(b"</")
        limits.refuse_above(limits.ELEMENTS, self._elements, "elements", self.name)
        if re.search(rb"<\0*!\0*E\0*N\0*T", data):
            raise ValueError("no office program declares entities")
        for _, element in iterparse(BytesIO(data)):
            element.tag = _local(element.tag)
            element.attrib = {_local(key): value for key, value in element.items()}
            if element.tag == "Fallback":  # The same content again, for older programs.
                element.clear()
            yield element

    def xml(self, path: str | None) -> Element:
        """Empty for a part that is missing."""
        return deque(self.elements(path), maxlen=1)[0] if path and path in self.members else Element("")

    def related(self, path: str, kind: str) -> dict[str, str]:
        """The paths of the parts of a kind that a part refers to, by the ids under which it does."""
        folder, file = posixpath.split(path)
        links = self.xml(posixpath.join(folder, "_rels", f"{file}.rels"))
        targets = {link.get("Id", ""): link.get("Target", "") for link in links if link.get("Type", "").endswith(kind)}
        return {key: posixpath.normpath(posixpath.join(folder, unquote(to))).lstrip("/") for key, to in targets.items()}

    def part(self, path: str, kind: str) -> Element:
        return self.xml(next(iter(self.related(path, kind).values()), None))

    def picture(self, path: str | None, label: str, line: int) -> Picture:
        return Picture(clean(label), line, tabular=self._is_tabular(path) if path in self.members else None)

    def _look_into(self, path: str) -> bool | None:
        from rollbook.read.pictures import is_tabular_file

        return is_tabular_file(self.read(path))


def setting(parent: Element | None, path: str, attribute: str = "val") -> str | None:
    """An attribute of the element at a path. Empty where the element lacks it, None where there is no such element."""
    found = None if parent is None else parent.find(path)
    return None if found is None else found.get(attribute, "")


def is_on(value: str | None) -> bool:
    """A switch is on by being there, unless it says otherwise."""
    return value not in (None, "0", "false", "off", "none", "noStrike")


def _local(name: str) -> str:
    return name[name.rfind("}") + 1 :]
