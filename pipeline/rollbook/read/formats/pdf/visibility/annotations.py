"""What a page's annotations do to the text under them. Their own text is a reader's, and is never a catalog's value."""

import ctypes
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import pypdfium2.raw as pdfium

from rollbook.model.content import Box
from rollbook.model.page import Word
from rollbook.read.figures import has_digit
from rollbook.read.formats.pdf.document import Handle
from rollbook.read.formats.pdf.visibility.canvas import share_inside
from rollbook.read.formats.pdf.visibility.text_strokes import ink_of, strike
from rollbook.read.layout.geometry import turn

_WITHOUT_BEARING = {pdfium.FPDF_ANNOT_LINK, pdfium.FPDF_ANNOT_POPUP, pdfium.FPDF_ANNOT_WATERMARK}
_EMPHASIS = {pdfium.FPDF_ANNOT_HIGHLIGHT, pdfium.FPDF_ANNOT_UNDERLINE, pdfium.FPDF_ANNOT_SQUIGGLY}
"""These leave the text as it is, unless they carry a remark."""
_NOT_SHOWN = pdfium.FPDF_ANNOT_FLAG_HIDDEN | pdfium.FPDF_ANNOT_FLAG_NOVIEW
_UNDER = 0.15
"""The share of a figure that an annotation must lie over. Its margin may graze the next row."""
_MOST = 2_000
"""Annotations and their pieces, on one page."""
_QUOTED = 40


@dataclass(frozen=True, slots=True)
class Annotation:
    kind: int
    box: Box
    remark: str


def read_annotations(page: Handle) -> list[Annotation]:
    found: list[Annotation] = []
    for index in range(pdfium.FPDFPage_GetAnnotCount(page)):
        handle = pdfium.FPDFPage_GetAnnot(page, index)
        try:
            kind = pdfium.FPDFAnnot_GetSubtype(handle)
            if (
                len(found) < _MOST
                and kind not in _WITHOUT_BEARING
                and not pdfium.FPDFAnnot_GetFlags(handle) & _NOT_SHOWN
            ):
                remark = _string(handle, b"Contents") or _string(handle, b"V")
                found += [Annotation(kind, box, remark) for box in _boxes(handle)]
        finally:
            pdfium.FPDFPage_CloseAnnot(handle)
    return [annotation for annotation in found if annotation.remark or annotation.kind not in _EMPHASIS]


def apply_annotations(annotations: Sequence[Annotation], frames: Mapping[int, Sequence[Word]]) -> None:
    for annotation in annotations:
        remark = " ".join(annotation.remark.split())[:_QUOTED]
        doubt = "an annotation lies over the figure" + (f' and says "{remark}"' if remark else "")
        for frame, words in frames.items():
            box = turn(annotation.box, frame)
            for word in (word for word in words if word.left < box[2] and box[0] < word.right):
                if annotation.kind != pdfium.FPDF_ANNOT_STRIKEOUT:
                    if has_digit(word.text) and share_inside(ink_of(word), box) > _UNDER:
                        word.doubt = word.doubt or doubt
                # The box of a strike reaches into the rows beside its own.
                elif box[1] < word.baseline - word.size / 3 < box[3]:
                    strike([word], box)


def _boxes(handle: Handle) -> Iterator[Box]:
    """One for each line of marked text, or else its rectangle."""
    count = min(pdfium.FPDFAnnot_CountAttachmentPoints(handle), _MOST)
    quad, rect = pdfium.FS_QUADPOINTSF(), pdfium.FS_RECTF()
    for index in range(count):
        pdfium.FPDFAnnot_GetAttachmentPoints(handle, index, quad)
        xs, ys = (quad.x1, quad.x2, quad.x3, quad.x4), (quad.y1, quad.y2, quad.y3, quad.y4)
        yield min(xs), -max(ys), max(xs), -min(ys)
    if not count and pdfium.FPDFAnnot_GetRect(handle, rect):
        yield (
            min(rect.left, rect.right),
            -max(rect.top, rect.bottom),
            max(rect.left, rect.right),
            -min(rect.top, rect.bottom),
        )


def _string(handle: Handle, key: bytes) -> str:
    size = pdfium.FPDFAnnot_GetStringValue(handle, key, None, 0)
    buffer = (ctypes.c_ushort * (size // 2 + 1))()
    pdfium.FPDFAnnot_GetStringValue(handle, key, buffer, size)
    return ctypes.string_at(buffer, max(size - 2, 0)).decode("utf-16-le", "replace").strip()
