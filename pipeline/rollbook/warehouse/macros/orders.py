"""Each part in the build asked for: its order code and its speed limit."""

from rollbook.model.schema.builds import UNCODED
from rollbook.warehouse.macros.declare import Macro, Parameter, arguments, codes_where, none_of, refusing

BUILD = (
    Parameter("sealed", "true for seals, false for none.", "NULL", "BOOLEAN"),
    Parameter("clearance", "A clearance class, or 'preload' or 'positive'.", "NULL", "VARCHAR"),
    Parameter("grade", "An accuracy grade, such as 'P5'.", "NULL", "VARCHAR"),
    Parameter("lubricant", "'grease' or 'oil'.", "'grease'", "VARCHAR"),
)
BUILD_IS_SOUND = refusing(none_of("lubricant", "grease", "oil"))

CLASS_SENSES = """
    SELECT p.maker AS whose, o.code, min(o.meaning) AS sense
    FROM part_options AS o JOIN parts AS p ON p.part_id = o.part_id
    WHERE o.option = 'clearance' GROUP BY p.maker, o.code HAVING count(DISTINCT o.meaning) = 1"""
"""The clearance classes that mean the same in all of a maker's series, and so also in one without a table."""

_CLASS = "upper(trim(_clearance)) IN (upper(o.code), upper(o.meaning))"
_GRADE = "upper(replace(_grade, ' ', '')) IN (o.code, substr(o.code, 2))"
_NOT_LISTED = {
    "sealed": "_sealed IS NOT NULL AND seal_code IS NULL AND own_sealing IS DISTINCT FROM _sealing",
    "clearance": "_clearance IS NOT NULL AND clearance_code IS NULL",
    "grade": "_grade IS NOT NULL AND grade_code IS NULL",
    "lubricant": "_lubricant = 'oil' AND max_speed_rpm IS NULL",
}


def _preferred(column: str, option: str, asked: str, fits: str) -> str:
    wanted = f"o.option = '{option}' AND ({asked} IS NULL OR {fits})"
    return f"first(o.{column} ORDER BY o.preference, o.code) FILTER ({wanted})"


def _written(code: str) -> str:
    return f"CASE WHEN {code} NOT IN {UNCODED!r} THEN {code} END"


PART_ORDERS = Macro(
    "part_orders",
    "The order code and the speed limit of every part in one build.",
    BUILD,
    f"""
    SELECT part_id,
        order_stem || rtrim(' ' || concat_ws(' ',
            {", ".join(map(_written, ("seal_code", "clearance_code", "grade_code")))}, order_tail
        )) AS order_code,
        max_speed_rpm, speed_basis, {codes_where(_NOT_LISTED)} AS not_listed
    FROM (
        SELECT chosen.*, min(s.max_speed_rpm) AS max_speed_rpm,
            first(s.basis ORDER BY s.max_speed_rpm, s.basis) AS speed_basis
        FROM (
            SELECT asked.* EXCLUDE (own_code),
                coalesce(own_code, {_preferred("code", "seal", "_sealing", "o.meaning = _sealing")}) AS seal_code,
                {_preferred("code", "clearance", "_clearance", _CLASS)} AS clearance_code,
                {_preferred("meaning", "clearance", "_clearance", _CLASS)} AS own_sense,
                {_preferred("code", "grade", "_grade", _GRADE)} AS grade_code
            FROM (
                SELECT given.*, p.part_id, p.maker AS whose, p.sealing AS own_sealing, b.order_stem, b.order_tail,
                    CASE WHEN _sealed THEN 'sealed' WHEN NOT _sealed THEN 'open'
                        ELSE nullif(p.sealing, 'either') END AS _sealing,
                    CASE WHEN p.sealing = _sealing THEN b.seal_code END AS own_code,
                    coalesce(CASE WHEN p.sealing <> _sealing THEN b.twin_part_id END, p.part_id) AS listed_as
                FROM (
                    SELECT * REPLACE (
                        CASE WHEN {BUILD_IS_SOUND} THEN lower(coalesce(_lubricant, 'grease')) END AS _lubricant
                    ) FROM (SELECT {arguments(*BUILD)})
                ) AS given, parts AS p LEFT JOIN part_builds AS b ON b.part_id = p.part_id
            ) AS asked
            LEFT JOIN part_options AS o ON o.part_id = asked.part_id AND o.option IN ('seal', 'clearance', 'grade')
            GROUP BY asked.part_id, whose, _sealed, _clearance, _grade, _lubricant, _sealing, own_sealing, own_code,
                order_stem, order_tail, listed_as
        ) AS chosen
        LEFT JOIN ({CLASS_SENSES}) AS usual ON usual.whose = chosen.whose AND usual.code = upper(trim(_clearance))
        -- What is left open, or is not known of a class, counts at its slowest.
        LEFT JOIN speed_limits AS s ON s.part_id = listed_as AND s.lubricant = _lubricant
            AND s.sealing = coalesce(_sealing, s.sealing)
            AND (_clearance IS NULL OR s.clearance IN ('any', coalesce(own_sense, usual.sense, s.clearance)))
        GROUP BY ALL
    )""",
)
