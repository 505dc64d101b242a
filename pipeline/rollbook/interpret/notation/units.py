"""Units, and conversion to the ones that are published."""

from typing import Literal

Dimension = Literal["length", "deviation", "force", "mass", "speed", "torque", "moment"]

_GRAVITY = 9.80665
_POUND = 0.45359237
_LENGTHS = {"mm": 1.0, "μm": 1e-3, "cm": 10.0, "inch": 25.4}
_TORQUES = {"N·m": 1.0, "N·cm": 0.01, "kN·m": 1e3, "kgf·m": _GRAVITY, "kgf·cm": _GRAVITY / 100}

FACTORS: dict[Dimension, dict[str, float]] = {
    "length": _LENGTHS,
    "deviation": {unit: factor * 1e3 for unit, factor in _LENGTHS.items()},
    "force": {
        "kN": 1.0,
        "N": 1e-3,
        "daN": 1e-2,
        "kgf": _GRAVITY / 1e3,
        "tf": _GRAVITY,
        "lbf": _POUND * _GRAVITY / 1e3,
        "kip": _POUND * _GRAVITY,
        # Catalogs often leave the f off a force.
        "kg": _GRAVITY / 1e3,
        "lb": _POUND * _GRAVITY / 1e3,
    },
    "mass": {"kg": 1.0, "g": 1e-3, "lb": _POUND, "oz": _POUND / 16, "kgf": 1.0},
    "speed": {"rpm": 1.0},
    "torque": _TORQUES,
    "moment": {unit: factor / 1e3 for unit, factor in _TORQUES.items()},
}
"""What one of each printed unit is in the published unit of its dimension."""

METRIC = frozenset({"mm", "μm", "cm", "kN", "N", "daN", "kg", "g", "rpm", "N·m", "N·cm", "kN·m"})
"""The units that convert without rounding."""


def tidy(value: float) -> float:
    """Without the noise of binary arithmetic: 2.91, not 2.9100000000000001, and never -0."""
    return float(f"{value:.12g}") + 0.0
