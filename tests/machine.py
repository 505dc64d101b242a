"""What some tests need of the machine. Where it is lacking they skip, and say what to install."""

import shutil

import pytest
from PIL import ImageFont

_FONT_PACKAGES = {"DejaVu": "fonts-dejavu-core", "Liberation": "fonts-liberation", "Noto": "fonts-noto-cjk"}


def installed_font(name, size):
    """The font in a file of this name, such as DejaVuSans.ttf, as Pillow draws with it."""
    try:
        return ImageFont.truetype(name, size)
    except OSError:
        (package,) = (package for family, package in _FONT_PACKAGES.items() if name.startswith(family))
    pytest.skip(f"install the font {name} (Debian: {package})", allow_module_level=True)


def installed_program(*names, package):
    """The path of the first of these programs that is on PATH."""
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"install {names[0]} (Debian: {package})")
