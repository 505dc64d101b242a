"""Small scans for tests: a table is printed in some style, and then scanned more or less badly."""

import math
import random
from dataclasses import dataclass
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from catalogs import HEADER
from machine import installed_font

PRINT_DPI = 600
CJK = "NotoSansCJK-Regular.ttc"
JAPANESE = ["呼び番号", "内径 d", "外径 D", "幅 B", "動定格荷重 C (kN)", "静定格荷重 C0 (kN)", "質量 (kg)"]
SIMPLIFIED = ["型号", "内径 d", "外径 D", "宽度 B", "额定动载荷 C (kN)", "额定静载荷 C0 (kN)", "质量 (kg)"]
TRADITIONAL = ["型號", "內徑 d", "外徑 D", "寬度 B", "動額定負荷 C (kN)", "靜額定負荷 C0 (kN)", "重量 (kg)"]


@dataclass(frozen=True)
class Style:
    font: str = "LiberationSans-Regular.ttf"
    header: tuple[str, ...] = tuple(HEADER)
    points: float = 8
    rules: str = "grid"
    """grid, level, dotted, zebra or none."""
    band: int = 255
    """The grey behind the header. On a dark one the text is white."""
    padding: float = 0.9
    leading: float = 1.9
    """Both in ems."""
    flush_right: bool = False
    dpi: int = 200
    skew: float = 0.0
    blur: float = 0.4
    """In the scan's pixels."""
    noise: float = 4
    shadow: float = 0.0
    specks: int = 0
    tone: str = "grey"
    """grey, threshold or dither."""
    format: str = "PNG"


VARIANTS = {
    "sans, grid, 200 dpi": Style(skew=0.7),
    "serif, level rules, JPEG": Style("LiberationSerif-Regular.ttf", rules="level", skew=-2.5, format="JPEG"),
    "narrow, tight grid": Style("LiberationSansNarrow-Regular.ttf", padding=0.25, leading=1.3, dpi=300, skew=0.4),
    "typewriter, no rules": Style("LiberationMono-Regular.ttf", rules="none", flush_right=True, skew=1.2),
    "bold, black and white, dusty": Style("DejaVuSans-Bold.ttf", dpi=300, tone="threshold", specks=300, skew=-1),
    "italic, zebra": Style("LiberationSerif-Italic.ttf", rules="zebra", band=190, dpi=300, skew=0.3),
    "white on a dark header": Style(rules="level", band=60, skew=-0.8),
    "dithered header": Style("DejaVuSerif.ttf", band=205, dpi=400, tone="dither", noise=0, skew=0.5),
    "dotted rules, shadow": Style("DejaVuSans.ttf", rules="dotted", shadow=0.45, skew=6),
    "sideways": Style(rules="level", skew=91),
    "upside down": Style(skew=178.5),
    "Japanese, serif": Style("NotoSerifCJK-Regular.ttc", tuple(JAPANESE), rules="level", band=215, dpi=300, skew=1.5),
    "simplified Chinese, TIFF": Style(CJK, tuple(SIMPLIFIED), tone="threshold", dpi=300, format="TIFF", skew=-0.6),
    "traditional Chinese, 150 dpi": Style(CJK, tuple(TRADITIONAL), rules="zebra", dpi=150, skew=0.9),
    "serif, fax": Style("LiberationSerif-Regular.ttf", tone="threshold", noise=14, skew=0.8),
    "out of focus": Style(blur=1.5, noise=8, skew=-0.5, format="JPEG"),
    "6 points, 200 dpi": Style(points=6, rules="level", skew=0.6, format="JPEG"),
    "110 dpi": Style(dpi=110, skew=0.6, format="JPEG"),
    "110 dpi, serif": Style("LiberationSerif-Regular.ttf", rules="level", dpi=110, skew=-1.1),
    "110 dpi, 11 points": Style(points=11, dpi=110, blur=0.6, skew=0.6, format="JPEG"),
}


def model_folder():
    """The copy of the model inside rapidocr's package. It serves tests alone: users get the publisher's."""
    return Path(find_spec("rapidocr").origin).parent / "models"


def series_rows(count, seed=0):
    """An invented series, as printed, whose figures obey the laws of bearings."""
    rows = []
    for bore in sorted(random.Random(seed).sample(range(40, 200, 5), count)):
        mean = bore + 15
        mass = 0.88 * math.pi * mean * 15 * 13 * 7.85e-6
        figures = f"{2.1 * mean**0.5:.1f}", f"{0.32 * mean:.1f}", f"{mass:.2f}"
        rows.append([f"XR {bore}13", str(bore), str(bore + 30), "13", *figures])
    return rows


def printed(rows, style):
    em = style.points * PRINT_DPI / 72
    font = installed_font(style.font, round(em))
    rows = [style.header, *rows]
    widths = [
        max(font.getlength(text) for text in column) + 2 * style.padding * em for column in zip(*rows, strict=True)
    ]
    xs = (2 * em + np.cumsum([0, *widths])).tolist()
    ys = [2 * em + style.leading * em * n for n in range(len(rows) + 1)]
    page = Image.new("L", (round(xs[-1] + 2 * em), round(ys[-1] + 2 * em)), 255)
    pen = ImageDraw.Draw(page)
    for n, row in enumerate(rows):
        ground = style.band if n == 0 else 225 if style.rules == "zebra" and n % 2 == 0 else 255
        pen.rectangle((xs[0], ys[n], xs[-1], ys[n + 1]), ground)
        for left, right, text in zip(xs, xs[1:], row, strict=False):
            x, anchor = (right - style.padding * em, "rs") if style.flush_right else ((left + right) / 2, "ms")
            pen.text((x, (ys[n] + ys[n + 1]) / 2 + 0.35 * em), text, 0 if ground > 128 else 255, font, anchor)
    for y in ys if style.rules in ("grid", "level", "dotted") else ():
        dashes = [(x, x + 6) for x in range(round(xs[0]), round(xs[-1]), 18)]
        for start, end in dashes if style.rules == "dotted" else [(xs[0], xs[-1])]:
            pen.line((start, y, end, y), 0, 5)
    for x in xs if style.rules == "grid" else ():
        pen.line((x, ys[0], x, ys[-1]), 0, 5)
    return page


def scanned(page, style):
    chance = np.random.default_rng(1)
    page = page.rotate(-style.skew, Image.Resampling.BILINEAR, expand=True, fillcolor=255)
    page = page.resize([round(side * style.dpi / PRINT_DPI) for side in page.size], Image.Resampling.BOX)
    grey = np.array(page.filter(ImageFilter.GaussianBlur(style.blur)), float)
    for y, x in chance.integers(grey.shape, size=(style.specks, 2)):
        grey[y : y + chance.integers(1, 4), x : x + chance.integers(1, 4)] = 0
    if style.tone != "dither":
        grey = (20 + 0.88 * grey) * np.linspace(1, 1 - style.shadow, grey.shape[1])
    page = Image.fromarray((grey + chance.normal(0, style.noise, grey.shape)).clip(0, 255).astype(np.uint8))
    if style.tone == "threshold":
        return page.point(lambda value: 255 * (value > 150), "1")
    return page.convert("1") if style.tone == "dither" else page


def saved(picture, style, **options):
    file = BytesIO()
    picture.save(file, style.format, dpi=(style.dpi, style.dpi), **options)
    return file.getvalue()


def scan_of(rows, style=VARIANTS["sans, grid, 200 dpi"]):
    return saved(scanned(printed(rows, style), style), style)


def drawn(picture, dpi, left=50, bottom=100):
    """A block for `make_pdf`."""
    from reportlab.lib.utils import ImageReader

    size = (72 * side / dpi for side in picture.size)
    return lambda canvas, size=tuple(size): canvas.drawImage(ImageReader(picture.convert("L")), left, bottom, *size)
