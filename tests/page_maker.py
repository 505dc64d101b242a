"""Make a `Page` for tests of layout, in a house style drawn by lot."""

import random
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise

from reportlab.pdfbase.pdfmetrics import stringWidth

from rollbook.model.content import Content, Grid
from rollbook.model.page import Drawing, Page, Word
from rollbook.read.layout import assemble, lay_out


def content_of(*pages: Page) -> Content:
    return assemble([lay_out(page) for page in pages], "a.pdf")


GROUPS = {
    "Boundary dimensions": ("mm", ["d", "D", "B", "r"]),
    "Load ratings": ("kN", ["Cr", "C0r"]),
    "Speeds": ("r/min", ["Grease", "Oil"]),
    "Abutments": ("mm", ["da", "Da", "ra"]),
    "Mass": ("kg", [""]),
    "Designation": ("", [""]),
}
GROUP_WORDS = {word for group in GROUPS for word in group.split()}
PROSE = (
    "the rollers are set crosswise between the",
    "two rings, so that one bearing takes loads",
    "from every direction at the same time and",
)
CHOICES = {
    "size": [6.0, 7.0, 8.0],
    "leading": [1.1, 1.3, 1.6, 2.0],
    "gutter": [0.9, 1.2, 1.8, 2.4, 3.5],
    "names_at": [0, 3, 5],
    "headers": ["left", "centre"],
    "figures": ["left", "right", "centre"],
    "units": ["ruled row", "row", "under group"],
    "bore": ["every row", "top", "centred"],
    "blank": [0.0, 0.6, 1.0],
    "drop": [0.0, 0.6, 1.5, 2.5],
    "top_rule": [True, True, False],
    "underlines": [True, False],
    "across": ["none", "none", "groups", "rows"],
    "down": ["none", "none", "groups", "header", "all"],
    "shade": ["none", "none", "zebra", "groups", "header", "names", "backdrop"],
    "foot": ["none", "close", "far"],
    "bleed": [False, False, True],
    "drawing": ["none", "curves", "strokes", "picture"],
    "order": ["rows", "columns"],
    "tables": [1, 1, 2],
    "rules": ["whole", "whole", "whole", "broken", "dotted", "none"],
    "names": ["XR ", "XR", "60"],
    "wrapped": [False, True],
    "sections": [False, False, True],
    "beside": ["none", "none", "prose", "drawing"],
    "note": ["none", "unit", "footnote"],
}


@dataclass
class HouseStyle:
    """Dimension tables as a layout program might set them. `wanted` says, by designation, what each column holds."""

    seed: int
    blur: float = 0.0
    wanted: dict[str, dict[tuple[str, str], str]] = field(default_factory=dict)

    def page(self) -> Page:
        self.lot = random.Random(self.seed)
        self.style = {name: self.lot.choice(values) for name, values in CHOICES.items()}
        self.style["bleed"] &= self.style["beside"] == "none"
        self.em, self.words, self.drawing = self.style["size"], [], Drawing()
        self._write("Crossed roller bearings", 50, 40, size=14)
        y = self._draw(110, 70) + self._draw(300, 70) - 70
        for series in ("", "-2Z")[: self.style["tables"]]:
            self._write(f"Series XR{series}", 50, y + 2 * self.em)
            y = self._table(series, y + 3.2 * self.em) + 2 * self.em
        self._write("1) The limiting speed holds for a light load and good cooling.", 50, 790)
        if self.style["foot"] == "far":
            self._rule(50, self.right, 780)
        words = [replace(word, id=number) for number, word in enumerate(self.words)]
        return Page(1, (0, 0, max(595, self.right + 250), 842), {0: words}, self.drawing, blur=self.blur)

    def _write(self, text, x, y, side="left", size=None):
        size = size or self.em
        x -= {"left": 0, "centre": 0.5, "right": 1}[side] * stringWidth(text, "Helvetica", size)
        x, y = (at + self.lot.uniform(-self.blur, self.blur) / 2 for at in (x, y))
        for word in text.split():
            self.words.append(Word(0, word, x, x + stringWidth(word, "Helvetica", size), y, size))
            x += stringWidth(f"{word} ", "Helvetica", size)

    def _rule(self, left, right, y):
        kind, end = self.style["rules"], right + 400 * (self.style["bleed"] and right == self.right)
        if kind == "broken":
            self.drawing.lines.extend((a + 1.5, y, b - 1.5, y) for a, b in pairwise(self.xs) if left <= a < right)
        elif kind == "dotted":
            self.drawing.lines.extend((x, y - 0.4, x + 0.8, y + 0.4) for x in range(int(left), int(end), 2))
        elif kind == "whole":
            self.drawing.lines.append((left, y, end, y))

    def _shade(self, kind, *box):
        if self.style["shade"] == kind:
            self.drawing.shades.append((box, (220, 220, 220, 255)))

    def _draw(self, x, y):
        kind = self.style["drawing"]
        if kind == "none":
            return y
        if kind == "picture":
            self.drawing.pictures.append((x - 30, y, x + 50, y + 100))
        else:
            self.drawing.lines.extend((x + at, y + 10, x + at, y + 90) for at in (-30, 0, 20, 45))
            self.drawing.lines.extend((x - 32, y + at, x + 47, y + at) for at in (10, 30, 70, 90))
        if kind == "curves":
            self.drawing.curves.extend((x + 4, y + at, x + 16, y + at + 12) for at in (14, 74))
        for label, across, down in ("B", 7, 5), ("D", -26, 52), ("d", 30, 52), ("r", 23, 24), ("da", 49, 52):
            self._write(label, x + across, y + down)
        return y + 52

    def _rows(self, series):
        for bore in sorted(self.lot.sample(range(20, 260, 10), 4)):
            rows = []
            for width in sorted(self.lot.sample(range(8, 30), self.lot.choice([1, 2, 3, 3]))):
                outside, load = bore + 2 * width, round(bore * width * self.lot.uniform(0.02, 0.03), 1)
                speed = f"{round(90000 / bore, -1):,.0f}".replace(",", " ")
                values = {"d": bore, "D": outside, "B": width, "r": self.lot.choice([0.3, 1, 1.5]), "Cr": load}
                values |= {"C0r": round(1.3 * load), "Grease": speed, "Oil": 3 * outside, "da": bore + 4.5}
                values |= {"Da": outside - 4, "ra": 0.6, "Mass": round(load / 60, 2)}
                values["Designation"] = f"{self.style['names']}{bore}{width:02}{series}"
                rows.append([str(values[leaf or group]) for group, leaf in self.columns])
            yield rows

    def _table(self, series, top):
        style, em = self.style, self.em
        names = list(GROUPS)[:-1]
        names.insert(style["names_at"], "Designation")
        self.columns = [(group, leaf) for group in names for leaf in GROUPS[group][1]]
        groups = list(self._rows(series))
        rows = [row for rows in groups for row in rows]
        for row in rows:
            self.wanted[row[self.columns.index(("Designation", ""))]] = dict(zip(self.columns, row, strict=True))
        widths = [
            max(stringWidth(text, "Helvetica", em) for text in (leaf or group, *texts)) + style["gutter"] * em
            for (group, leaf), *texts in zip(self.columns, *rows, strict=True)
        ]
        for group in names:
            own = [n for n, column in enumerate(self.columns) if column[0] == group]
            lack = stringWidth(group, "Helvetica", em) + style["gutter"] * em - sum(widths[n] for n in own)
            widths = [width + (n in own) * max(lack, 0) / len(own) for n, width in enumerate(widths)]
        self.xs = list(accumulate(widths, initial=50))
        self.right = self.xs[-1]
        starts = list(accumulate((len(GROUPS[group][1]) for group in names), initial=0))
        neck = self._header(names, starts, top)
        foot = self._body(groups, neck)
        posts = {"none": [], "all": range(len(self.xs))}.get(style["down"], starts[1:-1])
        for n in posts:
            start, end = top if n in starts else self.tier, neck if style["down"] == "header" else foot
            self.drawing.lines.append((self.xs[n], start, self.xs[n], end))
        name = self.columns.index(("Designation", ""))
        self._shade("header", 50, top, self.right, neck)
        self._shade("names", self.xs[name], top, self.xs[name + 1], foot)
        self._shade("backdrop", 44, top - 4, self.right + 6, foot + 6)
        if style["note"] == "unit":
            self._write("Unit: mm", self.right, top - 0.6 * em, "right")
        elif style["note"] == "footnote":
            self._write("Note: sizes in bold type are kept in stock.", 50, foot + 1.5 * em)
        if style["beside"] == "prose":
            for n in range(int((foot - top) / (1.45 * em))):
                self._write(PROSE[n % len(PROSE)], self.right + 3 * em, top + em + 1.45 * em * n)
        elif style["beside"] == "drawing" and foot - top > 110:
            self._draw(self.right + 55, top)
        return foot + em

    def _put(self, text, first, end, y, side):
        padding = self.style["gutter"] * self.em / 2
        left, right = self.xs[first] + padding, self.xs[end] - padding
        self._write(text, {"left": left, "centre": (left + right) / 2, "right": right}[side], y, side)

    def _header(self, names, starts, top):
        style, em = self.style, self.em
        side, inside = style["headers"], style["units"] == "under group"
        extra = 1.15 * em * style["wrapped"]
        self.tier = top + extra + (3.0 if inside else 1.8) * em
        for group, first, end in zip(names, starts, starts[1:], strict=False):
            unit, leaves = GROUPS[group]
            for n, line in enumerate(group.split() if extra else [group]):
                self._put(line, first, end, top + 1.2 * em + n * extra, side)
            if inside and unit:
                self._put(f"({unit})", first, end, top + extra + 2.4 * em, side)
            elif unit:
                self._put(unit, first, end, self.tier + 3.1 * em, side)
            for n, leaf in enumerate(leaves, first):
                self._put(leaf, n, n + 1, self.tier + 1.3 * em, side)
            if len(leaves) > 1 and (style["underlines"] or style["down"] == "all"):
                inset = 0 if style["down"] == "all" else 0.5 * em
                self.drawing.lines.append((self.xs[first] + inset, self.tier, self.xs[end] - inset, self.tier))
        neck = self.tier + (1.9 if inside else 3.7) * em
        for y in [top] * style["top_rule"] + [self.tier + 1.9 * em] * (style["units"] == "ruled row") + [neck]:
            self._rule(50, self.right, y)
        return neck

    def _body(self, groups, y):
        style, em = self.style, self.em
        pitch, bore, cells = style["leading"] * em, self.columns.index(("Boundary dimensions", "d")), []
        blank = 0 if style["across"] == "rows" else style["blank"] * pitch
        y += style["drop"] * em * (style["across"] != "rows")
        for number, rows in enumerate(groups):
            if style["sections"] and number % 2 == 0 and style["down"] in ("none", "header"):
                self._write(["Light series", "Heavy series"][number // 2], 50 + style["gutter"] * em / 2, y + 1.1 * em)
                y += 1.6 * em
            top = y
            for n, row in enumerate(rows):
                for column, text in enumerate(row):
                    lower = (len(rows) - 1) / 2 * pitch if column == bore and style["bore"] == "centred" else 0
                    if column != bore or not n or style["bore"] == "every row":
                        cells.append((column, y + pitch / 2 + 0.35 * em + lower, text))
                if len(self.drawing.shades) % 2 == 0 and (number + n) % 2:
                    self._shade("zebra", 50, y, self.right, y + pitch)
                y += pitch
                if style["across"] == "rows" and n + 1 < len(rows):
                    self._rule(50, self.xs[bore], y)
                    self._rule(self.xs[bore + (style["bore"] == "centred")], self.right, y)
            if number % 2:
                self._shade("groups", 50, top - blank / 2, self.right, y + blank / 2)
            if (style["across"] != "none") if rows is not groups[-1] else style["foot"] == "close":
                self._rule(50, self.right, y + blank / 2)
            y += blank
        for column, baseline, text in sorted(cells) if style["order"] == "columns" else cells:
            self._put(
                text,
                column,
                column + 1,
                baseline,
                "left" if column == self.columns.index(("Designation", "")) else style["figures"],
            )
        return y - blank / 2


def misreadings(content: Content, wanted: dict[str, dict[tuple[str, str], str]]) -> list[str]:
    """What is not read under its headers and not doubted either. An empty bore is that of the row above."""
    faults, missing = [], dict(wanted)
    for grid in (block for block in content.blocks if isinstance(block, Grid)):
        slots = {
            (cell.row + down, cell.column + across): cell
            for cell in grid.cells
            for down in range(cell.row_span)
            for across in range(cell.column_span)
        }
        named = [cell for cell in grid.cells if cell.text in missing and cell.row]
        for name in named:
            for column, ((group, leaf), text) in enumerate(missing.pop(name.text).items()):
                headers = [slots[row, column] for row in range(named[0].row) if (row, column) in slots]
                above = {word for cell in headers for word in cell.text.split()}
                rows = range(name.row, -1, -1) if leaf == "d" else [name.row]
                cell = next((slots[row, column] for row in rows if (row, column) in slots), None)
                doubted = any(c.doubt for c in grid.cells if c.row < named[0].row)
                if not cell or (cell.text != text and not cell.doubt):
                    faults.append(f"{name.text}: {leaf or group} is not {text}")
                elif (leaf and leaf not in above) or (above & GROUP_WORDS != set(group.split()) and not doubted):
                    faults.append(f"{name.text}: {leaf or group} stands under {sorted(above)}")
    return faults + [f"{name} is in no table" for name in missing]
