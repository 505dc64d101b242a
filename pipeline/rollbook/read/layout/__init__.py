"""Page -> Content. `lay_out` reads one page by itself, in any process, and `assemble` makes one document of them."""

from rollbook.read.layout.assembly import assemble
from rollbook.read.layout.blocks import PageBlocks, lay_out

__all__ = ["PageBlocks", "assemble", "lay_out"]
