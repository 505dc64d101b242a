"""How tolerances are named and written, the same in staging, conflicts, decisions and changes."""

from collections.abc import Collection, Iterable

_FINEST_UM, _COARSEST_UM = 0.5, 3000.0
"""The narrowest and the widest tolerance that a bearing can have, with room to spare."""
_LEAP = 4
"""No band of a column is so many times wider than all the others, or narrower."""

_SYMBOLS = {"bore": "d", "outside_diameter": "D", "pitch_diameter": "Dpw"}


def size_text(over: float | None, up_to: float | None, size: float | None, designation: str | None) -> str:
    """`18..30`, `50` or `XA5013`; empty where the limits hold for every size."""
    if over is None and up_to is None:
        return designation or (f"{size:g}" if size else "")
    return "..".join("" if end is None else f"{end:g}" for end in (over, up_to))


def limit_subject(
    maker: str, series: Iterable[str | None], basis: str, size: str, grades: Iterable[str], only_for_grade: str | None
) -> str:
    """`ACME:XA/XB d 18..30 P4 P5`, or `ACME:XA5013 P5` where the table goes by part."""
    names = "" if basis == "designation" else "/".join(sorted({name or "?" for name in series}))
    words = (names, _SYMBOLS.get(basis), size, *sorted(set(grades)), only_for_grade and f"for {only_for_grade}")
    return f"{maker}:{' '.join(filter(None, words))}"


def tolerance_id(
    maker: str, series: str | None, quantity: str, basis: str, size: str, grade: str, only_for_grade: str | None
) -> str:
    return f"{limit_subject(maker, [series], basis, size, [grade], only_for_grade)} {quantity}"


def limits_text(quantity: str, upper: float | None, lower: float | None) -> str:
    """`0 / -10`, with a dash for what is not specified. A runout is one figure."""
    limits = (upper,) if quantity.endswith("runout") else (upper, lower)
    return " / ".join("-" if limit is None else f"{limit:g}" for limit in limits)


def is_complete(quantity: str, upper: float | None, lower: float | None) -> bool:
    return upper is not None and (lower is not None or quantity.endswith("runout"))


def impossible_limits(upper: float, lower: float | None, column: Collection[float]) -> str | None:
    """Why a bearing cannot have these limits, in micrometres.

    `column` holds the room that its series and grade leave between the same limits, at each size.
    """
    room = upper - (lower or 0.0)
    if room <= 0:
        return "the limits leave no room"
    if room < _FINEST_UM:
        return "no bearing is made so finely; limits are in µm, and these look like mm"
    if room > _COARSEST_UM:
        return "no bearing is made so coarsely; limits are in µm"
    if column and not min(column) / _LEAP <= room <= max(column) * _LEAP:
        return f"they leave {room:g} µm, where the sizes of this grade leave {min(column):g} to {max(column):g} µm"
    return None
