"""A picture of a page, and where it lies on that page."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Grey = NDArray[np.uint8]

MAX_PIXELS = 36_000_000
"""A larger picture is shrunk to this, which bounds memory at any page size. It is A2 at 300 dpi."""


@dataclass(frozen=True, slots=True)
class Raster:
    grey: Grey
    scale: float
    """Pixels to the point."""
    origin: tuple[float, float] = (0.0, 0.0)
    """Its top left corner, in points of `frame`."""
    frame: int = 0
    detail: float = 1.0
    """The share of its pixels, along one edge, that the file really holds. Below 1 where it was enlarged."""
