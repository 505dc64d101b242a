"""Other makers' parts of the same size."""

from rollbook.model.constants import SAME_SIZE_MM
from rollbook.warehouse.macros.declare import View

CLEARANCE_HOLE_SLACK_MM = 0.5
"""Through holes for one size of bolt differ by less than this between makers."""


def packed_sql(name: str) -> str:
    """The letters and digits of a name, in capitals."""
    return rf"upper(regexp_replace({name}, '[^\pL\pN]', '', 'g'))"


EQUIVALENTS = View(
    "equivalents",
    "For each part, the other makers' parts of the same bore, outside diameter and width (where both print one), "
    "and the parts that a cross-reference ties to it.",
    {
        "part_id": "The part.",
        "other_part_id": "Another maker's part of the same size, or one that a cross-reference names.",
        "c_ratio": "The other part's C over this part's; of Ca where both print only that.",
        "c0_ratio": "The other part's C0 over this part's; of C0a where both print only that.",
        "same_bolt_pattern": (
            "Whether bolt circles, hole counts, threads and through holes match. "
            "NULL where a catalog leaves it open, one of these figures is flagged, or neither part has holes."
        ),
        "quality": "The quality of the part.",
        "other_quality": "The quality of the other part.",
        "split_ring": "Which ring of the part is made in two halves.",
        "other_split_ring": "The same of the other part.",
        "sealing": "Whether the part is open, sealed, or either.",
        "other_sealing": "The same of the other part.",
        "counterbores": "Whether the part's two rings are counterbored from the same side or from opposite sides.",
        "other_counterbores": "The same of the other part.",
    },
    f"""
    WITH claimed AS (
        SELECT r.part_id AS one, p.part_id AS other FROM cross_references AS r JOIN parts AS p
            ON {packed_sql("r.name")} = {packed_sql("p.designation")}
        WHERE p.maker = coalesce(r.other_maker, p.maker) AND p.part_id <> r.part_id
    ), candidates AS (
        SELECT a.part_id AS one, b.part_id AS other FROM parts AS a JOIN parts AS b
            ON round(a.bore_mm, 1) = round(b.bore_mm, 1)
            AND round(a.outside_diameter_mm, 1) = round(b.outside_diameter_mm, 1)
        WHERE a.maker <> b.maker AND coalesce(abs(a.width_mm - b.width_mm) < {SAME_SIZE_MM}, true)
        UNION SELECT one, other FROM claimed UNION SELECT other, one FROM claimed
    ), pairs AS (
        SELECT a.part_id, b.part_id AS other_part_id,
            round(coalesce(b.c_kn / a.c_kn, b.ca_kn / a.ca_kn), 9) AS c_ratio,
            round(coalesce(b.c0_kn / a.c0_kn, b.c0a_kn / a.c0a_kn), 9) AS c0_ratio,
            a.has_mounting_holes = b.has_mounting_holes AS drilled_alike, a.quality, b.quality AS other_quality,
            a.split_ring, b.split_ring AS other_split_ring, a.sealing, b.sealing AS other_sealing
        FROM candidates JOIN parts AS a ON a.part_id = one JOIN parts AS b ON b.part_id = other
    ), hole_sets AS (
        -- 2: the other part has this set of holes. 1: it may have. 0: it has not.
        SELECT pairs.part_id, other_part_id, max(coalesce(2 * CAST(
            a.pcd_mm = b.pcd_mm AND a.count = b.count AND (a.kind = 'tapped') = (b.kind = 'tapped')
            AND coalesce(split_part(a.thread, '×', 1) = split_part(b.thread, '×', 1), true)
            AND coalesce(abs(a.diameter_mm - b.diameter_mm) <= {CLEARANCE_HOLE_SLACK_MM}, true)
        AS INTEGER), 1)) AS score
        FROM pairs JOIN mounting_holes AS a ON a.part_id = pairs.part_id
        LEFT JOIN mounting_holes AS b ON b.part_id = other_part_id AND b.ring = a.ring
        GROUP BY pairs.part_id, other_part_id, a.ring, a.hole_set
    ), flagged AS (
        SELECT part_id AS flagged_id FROM mounting_holes WHERE pattern_quality <> 'ok'
    ), patterns AS (
        SELECT part_id, other_part_id, min(score) AS score FROM hole_sets GROUP BY part_id, other_part_id
    )
    SELECT pairs.part_id, pairs.other_part_id, c_ratio, c0_ratio,
        CASE WHEN NOT drilled_alike THEN false
            WHEN pairs.part_id IN (FROM flagged) OR pairs.other_part_id IN (FROM flagged) THEN NULL
            WHEN there.score = 0 OR back.score = 0 THEN false
            WHEN there.score = 2 AND back.score = 2 THEN true END AS same_bolt_pattern,
        quality, other_quality, split_ring, other_split_ring, sealing, other_sealing,
        own.counterbores, other.counterbores AS other_counterbores
    FROM pairs
    LEFT JOIN part_builds AS own ON own.part_id = pairs.part_id
    LEFT JOIN part_builds AS other ON other.part_id = pairs.other_part_id
    LEFT JOIN patterns AS there ON there.part_id = pairs.part_id AND there.other_part_id = pairs.other_part_id
    LEFT JOIN patterns AS back ON back.part_id = pairs.other_part_id AND back.other_part_id = pairs.part_id""",
)
