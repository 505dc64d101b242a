"""Layers that are switched off. pdfium leaves them out of a picture, but reports their text like any other.

So pikepdf works out which are off, and writes a copy of the file in which their content bears a flag that pdfium shows.
"""

import ctypes
from collections.abc import Callable
from ctypes import c_char_p, c_int, c_ulong, c_void_p
from functools import lru_cache
from io import BytesIO
from typing import Any

from rollbook.read.formats.pdf.document import bare
from rollbook.read.formats.pdf.integrity import entries, entry

_FLAG = "RollbookOff"
_DEEPEST = 16

_mark_count = bare("FPDFPageObj_CountMarks", c_int, c_void_p)
_mark = bare("FPDFPageObj_GetMark", c_void_p, c_void_p, c_ulong)
_integer = bare("FPDFPageObjMark_GetParamIntValue", c_int, c_void_p, c_char_p, c_void_p)


def with_layers(data: bytes) -> tuple[bytes, Callable[[int], bool] | None]:
    """The file to read, and the test for an object that is off, if any can be."""
    flagged = _flagged(data) if b"/OCProperties" in data or b"/ObjStm" in data else None
    return (flagged, _is_off) if flagged else (data, None)


def _is_off(item: int) -> bool:
    value = ctypes.pointer(c_int())
    return any(_integer(_mark(item, index), _FLAG.encode(), value) for index in range(_mark_count(item)))


def _flagged(data: bytes) -> bytes | None:
    import pikepdf

    try:
        with pikepdf.open(BytesIO(data), inherit_page_attributes=False) as pdf:
            return _copy(data) if _off(pdf.Root.get("/OCProperties")) else None
    except (pikepdf.PdfError, pikepdf.PasswordError):
        return None  # Whether the file can be read at all is for pdfium and the check of its integrity to say.


@lru_cache(maxsize=1)
def _copy(data: bytes) -> bytes:
    """Kept, because a large file is read in many ranges of pages."""
    import pikepdf

    with pikepdf.open(BytesIO(data)) as pdf:
        off, seen = _off(pdf.Root.OCProperties), set()
        waiting: list[Any] = [page.obj for page in pdf.pages]
        while waiting:
            resources = entry(waiting.pop(), "/Resources")
            for layer in entries(resources, "/Properties"):
                if isinstance(layer, pikepdf.Dictionary) and not _is_on(layer, off, 0):
                    layer[f"/{_FLAG}"] = 1
            for form in entries(resources, "/XObject"):
                if isinstance(form, pikepdf.Stream) and form.get("/Subtype") == "/Form" and form.objgen not in seen:
                    seen.add(form.objgen)
                    waiting.append(form)
                    if not _is_on(form.get("/OC"), off, 0):
                        form.write(b"/Off <</%b 1>> BDC\n%b\nEMC" % (_FLAG.encode(), form.read_bytes()))
        file = BytesIO()
        pdf.save(file, compress_streams=False, fix_metadata_version=False)
        return file.getvalue()


def _off(layers: Any) -> set[tuple[int, int]]:
    """The layers that are off when the file is opened."""
    default, groups = entry(layers, "/D"), [group for group in entries(layers, "/OCGs") if entry(group, "/Type")]
    on, off = ({group.objgen for group in entries(default, key) if entry(group, "/Type")} for key in ("/ON", "/OFF"))
    if entry(default, "/BaseState") == "/OFF":
        off |= {group.objgen for group in groups} - on
    return off | {g.objgen for g in groups if entry(entry(g.get("/Usage"), "/View"), "/ViewState") == "/OFF"}


def _is_on(layer: Any, off: set[tuple[int, int]], depth: int) -> bool:
    """For a layer, a membership dictionary, or an expression inside one."""
    import pikepdf

    if not isinstance(layer, pikepdf.Dictionary | pikepdf.Array) or depth > _DEEPEST:
        return True
    if isinstance(layer, pikepdf.Array):
        states = [_is_on(operand, off, depth + 1) for operand in list(layer)[1:]]
        return not states or {"/And": all(states), "/Not": not states[0]}.get(str(layer[0]), any(states))
    if layer.get("/Type") != "/OCMD":
        return layer.objgen not in off
    if "/VE" in layer:
        return _is_on(layer.VE, off, depth + 1)
    members = layer.get("/OCGs", pikepdf.Array())
    states = [_is_on(group, off, depth + 1) for group in (members if isinstance(members, pikepdf.Array) else [members])]
    policies = {"/AllOn": all(states), "/AnyOff": not all(states), "/AllOff": not any(states)}
    return not states or policies.get(str(layer.get("/P")), any(states))
