"""What OCR found in one area of a page, and the form in which it is kept."""

import json
import zlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field

from rollbook.model.content import Box
from rollbook.model.page import Drawing, Word

LOWEST_DIGIT = 11
"""In the file's own pixels. Below it 3, 6 and 8 run together, and every check may make the same mistake."""
TOO_COARSE = f"the scan is too coarse for OCR to be sure: its digits are under {LOWEST_DIGIT} pixels high"


@dataclass(frozen=True, slots=True)
class Recognised:
    """Words and drawing are in the points of the straightened page."""

    area: Box
    """On the page as a viewer shows it."""
    words: list[Word] = field(default_factory=list)
    frame: int = 0
    drawing: Drawing = field(default_factory=Drawing)
    skew: float = 0.0
    blur: float = 0.0
    passed_over: int = 0
    """How many snippets were not read."""


def pack(areas: Sequence[Recognised]) -> bytes:
    """JSON, since loading a pickle from a project's folder could run code. zlib's checksum reveals damage."""
    return zlib.compress(json.dumps([asdict(area) for area in areas]).encode())


def unpack(packed: bytes) -> list[Recognised]:
    areas = []
    for fields in json.loads(zlib.decompress(packed)):
        words = [Word(**word | {"joined": ()}) for word in fields["words"]]
        drawn = fields["drawing"]
        shades = [(tuple(box), tuple(colour)) for box, colour in drawn["shades"]]
        drawing = Drawing([*map(tuple, drawn["lines"])], shades, [*map(tuple, drawn["curves"])])
        areas.append(Recognised(**fields | {"area": tuple(fields["area"]), "words": words, "drawing": drawing}))
    return areas
