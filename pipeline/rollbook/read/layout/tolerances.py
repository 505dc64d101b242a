"""Every length by which layout tells one arrangement from another.

`Em` has those that a typesetter chooses, as multiples of the size of the text in question. `Tolerance` has those that
say when two positions are the same, in points, and follows from a page's usual text size and its exactness.
"""

from dataclasses import dataclass, fields
from typing import Final


class Em:
    # Letters
    MID_CAPITAL: Final = 0.35
    """From the baseline to half way up a capital."""
    LETTER: Final = 0.5
    """The width of a typical Latin letter."""
    INK: Final = 0.3
    """How far a glyph's box may reach past its ink."""
    IDEOGRAPH_ASCENT: Final = 0.88
    IDEOGRAPH_SIDE: Final = 0.15
    """From an ideograph's left edge to the baseline that it has when read downwards."""
    SOLID: Final = (0.9, 1.13)
    """The step between ideographs that are set solid, one under the other."""
    SAME_ADVANCE: Final = 0.005
    """Two advances of one font."""
    EVEN_TRACKING: Final = 0.04
    WIDEST_TRACKING: Final = 0.195
    """Just under the thinnest space that parts single digits."""

    # Gaps along a line
    THIN_SPACE: Final = 0.15
    SPACE: Final = 0.37
    """The widest space of a proportional font."""
    JUSTIFIED_SPACE: Final = 0.5
    WIDEST_SPACE: Final = 0.7
    """Of a typewriter font or a stretched line. Any wider gap may be a gutter."""
    HEADER_SPACE: Final = 0.75
    """Headers closer than this, with no gap under them, are one."""
    GUTTER: Final = 0.8
    """A gap that no space explains."""
    QUAD: Final = 1.1
    """After a list mark, or between ideographs that are spread over a cell."""
    TABLES_APART: Final = 1.5
    SIGN_APART: Final = 1.8
    """A sign that is set flush left, from its digits."""
    PREFIX_APART: Final = 2.2
    """A code's letters that are set flush left, from its digits."""
    READS_ON: Final = 4.0
    """Pieces of a line closer than this are one line."""
    RULE_OVERHANG: Final = 4.0
    """How far a table's rules reach past its text."""
    PROSE_MEASURE: Final = 12.0
    """The narrowest column of running text."""

    # Scripts and overprinting
    SMALLER: Final = 0.9
    """Text under this size is a script or a mark."""
    SMALLEST_SCRIPT: Final = 0.35
    OTHER_SIZE: Final = 0.08
    SIZE_JUMP: Final = 2.5
    """Words whose sizes differ by this factor are never one phrase."""
    KERN: Final = 0.1
    """How far a script may tuck under its base."""
    SCRIPT_RISE: Final = (-0.45, 0.7)
    """From the lowest subscript to the highest superscript."""
    MARK_RISE: Final = (-0.35, 0.6)
    """The same, for a script of full size."""
    RAISED: Final = 0.15
    LOWERED: Final = 0.05
    SHIFTED: Final = 0.2
    """Text of full size that is shifted by less is on the same baseline, and by more is a script."""

    # Heights
    SAME_BASELINE: Final = 0.1
    SAME_LINE: Final = 0.33
    """Phrases of one row, in any fonts."""
    CLEAR_OF_TEXT: Final = 0.35
    """A rule nearer than this to the middle of a line runs through it."""
    BLANK_LINE: Final = 0.4
    """The least extra space that sets a group of rows off."""
    TIGHTEST_LEADING: Final = 0.85
    STAGGERED: Final = 0.9
    INTERLOCKED: Final = 0.95
    """Lines closer than this cannot stand over each other, so they are of neighbouring cells."""
    SHARED_ROW: Final = 1.15
    """From a code to the figures that it shares with the next."""
    STACKED_FIGURES: Final = 1.3
    """The two limits of a tolerance."""
    HEADER_LEADING: Final = 1.33
    CELL_LEADING: Final = 1.4
    RULED_LEADING: Final = 1.45
    """The lines of a cell whose rules leave no doubt."""
    LOOSE_LEADING: Final = 1.5
    MAX_LEADING: Final = 1.62
    """Lines further apart are not one paragraph."""
    HALF_ROW: Final = 1.7
    """From a row to a cell that is merged with the next one."""
    USUAL_PITCH: Final = 1.8
    """Assumed between rows where there are none to measure."""
    NEXT_CELL: Final = (2.0, 3.0)
    """How far below and above a cell the next one of its row may stand."""
    MERGED_LEADING: Final = 2.3
    HEADER_GAP: Final = 2.3
    STAGGERED_PAIR: Final = 2.8
    """Two lines of one header cell, with a neighbour's line half way between."""
    ROW_GAP: Final = 3.0
    """Rows under an open rule."""
    UNRULED_GAP: Final = 3.6
    """Rows with no rule at all."""
    BLANK_LINES: Final = 4.5
    """Groups of rows between two rules."""
    GROUPS_APART: Final = 6.0
    """From a header that is set apart to its first row, or from a group of rows to the next."""
    FACING_SHIFT: Final = 1.5
    """How much higher one half of a spread may stand than the other."""
    FACING_ROWS: Final = 0.5
    """How far a row may then be off the one that it faces."""

    # Drawings and margins
    IN_DRAWING: Final = 0.6
    """Strokes closer than this are of one drawing."""
    LABEL_APART: Final = 1.2
    """From a drawing to a symbol at its edge."""
    SMALLEST_DRAWING: Final = 2.5
    """Anything narrower is a sign or a logo."""
    LONGEST_STROKE: Final = 26.0
    """A longer line that touches a drawing is a rule."""
    TAB_BLEED: Final = 1.0
    """A thumb tab comes at least so near to the edge of the page."""

    # Padding between a band's rules and its text
    EVEN_PADDING: Final = 0.5
    PADDING: Final = 2.2
    """On the nearer side."""
    MOST_PADDING: Final = 3.2
    TALL_PADDING: Final = 4.0
    """Of a header row that is padded evenly."""
    TOP_HEAVY: Final = 1.1
    """More padding above than below by this is the space between two tables."""
    FOOT_HEAVY: Final = 0.6
    OVERFLOW: Final = 1.5
    """How far text may pass the ends of its rules."""

    # Alignment
    SAME_EDGE: Final = 0.2
    """The lines of one cell, or an indent too small to be meant."""
    CENTRED_ON_ROWS: Final = 0.3
    OFF_ITS_ROWS: Final = 0.4
    IN_COLUMN: Final = 0.5
    """Text this near to a column's usual left, centre or right is set in that column."""
    OFF_COLUMN: Final = 0.6
    CENTRED_TITLE: Final = 0.8
    OFF_CENTRE: Final = 1.6
    """The most that a group header stands off the centre of its columns."""

    # Sizes, against the text around
    TITLE: Final = 1.05
    HEADING: Final = 1.25
    LARGEST_HEADER: Final = 1.3
    DISPLAY: Final = 2.8
    """A title or a watermark, and never in a cell."""


class Pitch:
    """In multiples of the usual distance between a table's rows."""

    WRAPPED: Final = 0.87
    """Lines closer than this are of one cell."""
    FULL: Final = 0.9
    """Lines at least so far apart are two rows."""
    NEXT: Final = 1.15
    """The row right after."""
    SET_OFF: Final = 1.35
    """A header after more space than this opens another table."""
    HEADER: Final = 1.5


_USUAL_SIZES = (5.0, 12.0)
"""In points. Rules and paddings are drawn alike for text of these sizes, and scale with the page outside them."""


@dataclass(frozen=True, slots=True)
class Tolerance:
    """The defaults are those of an exact page with text of a usual size."""

    blur: float = 0.0
    """That of the page."""
    flush: float = 0.3
    """Figures that are set to one edge."""
    flush_column: float = 0.5
    """The same, over a whole column."""
    flush_header: float = 0.6
    """A header, often in another font, and its figures."""
    distinct: float = 1.2
    """Edges further apart are meant to differ."""
    aligned: float = 1.0
    """Two positions that are meant to be one."""
    hairline: float = 0.3
    """The seam between two shaded areas."""
    in_gap: float = 0.4
    """How far a gutter may lie inside the box of a word."""
    same_line: float = 1.1
    """Pieces of one rule, across it."""
    joint: float = 1.6
    """Pieces of one rule, along it."""
    ink: float = 1.5
    """How far a text's box passes its cell or its underline."""
    edge: float = 2.0
    """A rule or text on the edge of a box."""
    touch: float = 2.5
    """Two rules that meet."""
    double_rule: float = 3.0
    thinnest_band: float = 3.5
    shortest_rule: float = 4.0
    same_end: float = 5.0
    """Rules that begin or end together."""
    page_gutter: float = 6.0
    """Between the columns of a page."""
    break_in_rule: float = 7.0
    """A rule may be broken between columns. Tables side by side stand further apart."""
    padding: float = 8.0
    """From a table's text to its outer rules."""
    long_rule: float = 30.0
    """Shorter strokes are of a drawing, or part one cell."""

    @classmethod
    def of(cls, size: float, blur: float) -> "Tolerance":
        """For a page whose usual text has this size, and whose positions may be off by `blur`."""
        scale = size / min(max(size, _USUAL_SIZES[0]), _USUAL_SIZES[1])
        exact = cls()
        return cls(blur, *(scale * getattr(exact, field.name) + blur for field in fields(cls)[1:]))
