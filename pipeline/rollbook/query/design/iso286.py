"""The limits of the ISO 286 tolerance classes in which bearing seats are made."""

import re
from bisect import bisect_left

# fmt: off
_UP_TO_MM = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500, 630, 800, 1000, 1250, 1600, 2000, 2500, 3150)
_GRADES = {
    3: (2, 2.5, 2.5, 3, 4, 4, 5, 6, 8, 10, 12, 13, 15, 16, 18, 21, 24, 29, 35, 41, 50),
    4: (3, 4, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 33, 39, 46, 55, 68),
    5: (4, 5, 6, 8, 9, 11, 13, 15, 18, 20, 23, 25, 27, 32, 36, 40, 47, 55, 65, 78, 96),
    6: (6, 8, 9, 11, 13, 16, 19, 22, 25, 29, 32, 36, 40, 44, 50, 56, 66, 78, 92, 110, 135),
    7: (10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63, 70, 80, 90, 105, 125, 150, 175, 210),
    8: (14, 18, 22, 27, 33, 39, 46, 54, 63, 72, 81, 89, 97, 110, 125, 140, 165, 195, 230, 280, 330),
}
_LOOSE = {
    "f": (6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68, 76, 80, 86, 98, 110, 120, 130, 145),
    "g": (2, 4, 5, 6, 7, 9, 10, 12, 14, 15, 17, 18, 20, 22, 24, 26, 28, 30, 32, 34, 38),
    "h": (0,) * len(_UP_TO_MM),
}
"""How far the shaft stays below the nominal size, and the hole above it."""
_TIGHT = {
    "k": (0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5, 0, 0, 0, 0, 0, 0, 0, 0),
    "m": (2, 4, 6, 7, 8, 9, 11, 13, 15, 17, 20, 21, 23, 26, 30, 34, 40, 48, 58, 68, 76),
    "n": (4, 8, 10, 12, 15, 17, 20, 23, 27, 31, 34, 37, 40, 44, 50, 56, 66, 78, 92, 110, 135),
    "p": (6, 12, 15, 18, 22, 26, 32, 37, 43, 50, 56, 62, 68, 78, 88, 100, 120, 140, 170, 195, 240),
}
"""How far the shaft stays above it, in grades 4 to 7."""
_J_SHAFT = (-2, -2, -2, -3, -4, -5, -7, -9, -11, -13, -16, -18, -20)
_J_HOLE = {
    6: (2, 5, 5, 6, 8, 10, 13, 16, 18, 22, 25, 29, 33),
    7: (4, 6, 8, 10, 12, 14, 18, 22, 26, 30, 36, 39, 43),
}
# fmt: on


def limits_um(iso_class: str, size_mm: float) -> tuple[float, float] | None:
    """Upper and lower limit; a capital letter is a hole. None for a class or a size that is not held here."""
    match, band = re.fullmatch(r"([A-Za-z]{1,2})([4-8])", iso_class), bisect_left(_UP_TO_MM, size_mm)
    if not match or band == len(_UP_TO_MM):
        return None
    letter, grade, is_hole = match[1].lower(), int(match[2]), match[1][0].isupper()
    width = _GRADES[grade][band]
    upper = width / 2 if letter == "js" else (_hole_upper if is_hole else _shaft_upper)(letter, grade, band)
    return None if upper is None else (float(upper), float(upper - width))


def _shaft_upper(letter: str, grade: int, band: int) -> float | None:
    if letter in _LOOSE:
        return -_LOOSE[letter][band]
    if letter in _TIGHT and grade <= 7:
        return _TIGHT[letter][band] + _GRADES[grade][band]
    if letter == "j" and grade in (5, 6) and band < len(_J_SHAFT):
        return _J_SHAFT[band] + _GRADES[grade][band]
    return None


def _hole_upper(letter: str, grade: int, band: int) -> float | None:
    if letter in _LOOSE:
        return _LOOSE[letter][band] + _GRADES[grade][band]
    if (letter, grade, _UP_TO_MM[band]) == ("m", 6, 315):
        return -9  # the standard's one exception to the rule below
    if letter in _TIGHT and grade <= 7:
        step = _GRADES[grade][band] - _GRADES[grade - 1][band] if 3 < _UP_TO_MM[band] <= 500 else 0
        return step - _TIGHT[letter][band]
    if letter == "j" and band < len(_J_HOLE.get(grade, ())):
        return _J_HOLE[grade][band]
    return None
