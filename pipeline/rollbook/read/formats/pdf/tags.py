"""Fetch the tables that a tagged PDF declares for screen readers: their rows, their cells, and each cell's marks.

A mark is the number by which a tag refers to a piece of the page's content.
"""

import ctypes
from collections.abc import Iterator
from ctypes import c_char_p, c_float, c_int, c_ulong, c_void_p
from itertools import repeat

import pypdfium2.raw as pdfium

from rollbook.model.page import TaggedCell, TaggedTable, TagPath
from rollbook.read.formats.pdf.document import Handle, address, bare

_MAX_DEPTH = 60
_MAX_SPAN = 500

_root = bare("FPDF_StructTree_GetChildAtIndex", c_void_p, c_void_p, c_int)
_child_count = bare("FPDF_StructElement_CountChildren", c_int, c_void_p)
_child = bare("FPDF_StructElement_GetChildAtIndex", c_void_p, c_void_p, c_int)
_child_mark = bare("FPDF_StructElement_GetChildMarkedContentID", c_int, c_void_p, c_int)
_type = bare("FPDF_StructElement_GetType", c_ulong, c_void_p, c_void_p, c_ulong)
_attribute_count = bare("FPDF_StructElement_GetAttributeCount", c_int, c_void_p)
_attributes = bare("FPDF_StructElement_GetAttributeAtIndex", c_void_p, c_void_p, c_int)
_attribute = bare("FPDF_StructElement_Attr_GetValue", c_void_p, c_void_p, c_char_p)
_number = bare("FPDF_StructElement_Attr_GetNumberValue", c_int, c_void_p, c_void_p)


def read_tags(page: Handle) -> list[TaggedTable]:
    """Of nested tables only the innermost, since the outer ones lay out the page."""
    tree = pdfium.FPDF_StructTree_GetForPage(page)
    if not tree:
        return []
    try:
        reader = _Reader()
        for index in range(pdfium.FPDF_StructTree_CountChildren(tree)):
            if element := _root(address(tree), index):
                reader.search(element, (index,))
        return reader.tables
    finally:
        pdfium.FPDF_StructTree_Close(tree)


class _Reader:
    def __init__(self) -> None:
        self.tables: list[TaggedTable] = []
        self._name, self._value = ctypes.create_string_buffer(16), c_float()
        self._nested = False

    def search(self, element: int, path: TagPath) -> None:
        if self._kind(element) == "Table":
            self._nested = False
            rows = list(self._rows(element, len(path)))
            if not self._nested:
                self.tables.append(TaggedTable(path, rows))
                return
        for index, child in _children(element) if len(path) < _MAX_DEPTH else ():
            self.search(child, (*path, index))

    def _rows(self, element: int, depth: int) -> Iterator[list[TaggedCell]]:
        for _, child in _children(element) if depth < _MAX_DEPTH else ():
            if self._kind(child) == "TR":
                yield [self._cell(cell) for _, cell in _children(child)]
            else:
                yield from self._rows(child, depth + 1)

    def _cell(self, element: int) -> TaggedCell:
        spans: dict[bytes, int] = {}
        for index in range(_attribute_count(element)):
            attributes = _attributes(element, index)
            for name in (b"RowSpan", b"ColSpan"):
                if (value := _attribute(attributes, name)) and _number(value, ctypes.addressof(self._value)):
                    spans[name] = int(self._value.value) if 1 <= self._value.value <= _MAX_SPAN else 1
        marks: list[int] = []
        self._collect(element, marks, 0)
        return TaggedCell(marks, spans.get(b"RowSpan"), spans.get(b"ColSpan"))

    def _collect(self, element: int, marks: list[int], depth: int) -> None:
        children: dict[int, None] = {}
        for index in range(_child_count(element)):
            if (mark := _child_mark(element, index)) >= 0:
                marks.append(mark)
            elif (child := _child(element, index)) and child not in children:
                # Most tags inside a cell hold text alone, and need not be asked whether they are a table.
                if depth > _MAX_DEPTH or (depth and not children and self._kind(element) == "Table"):
                    self._nested = True
                    return
                children[child] = None
                self._collect(child, marks, depth + 1)

    def _kind(self, element: int) -> str:
        """Empty for a name longer than any that matters here."""
        length = _type(element, self._name, len(self._name))
        return self._name.raw[: length - 2].decode("utf-16-le", "replace") if 2 < length <= len(self._name) else ""


def _children(element: int) -> list[tuple[int, int]]:
    """Those that are tags and have content on this page, each once and with its index."""
    children = map(_child, repeat(element), range(_child_count(element)))
    return [(index, child) for child, index in {child: n for n, child in enumerate(children) if child}.items()]
