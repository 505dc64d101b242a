"""The little TeX that converters write for symbols and formulas, as plain text."""

import re

from rollbook.read.characters import before_match, subscript, superscript

_LETTERS = {
    "Delta": "Δ", "varDelta": "Δ", "triangle": "Δ", "delta": "δ", "mu": "μ", "upmu": "μ", "alpha": "α", "beta": "β",
    "gamma": "γ", "theta": "θ", "pi": "π", "rho": "ρ", "sigma": "σ", "omega": "ω", "Omega": "Ω", "eta": "η",
    "lambda": "λ", "nu": "ν", "tau": "τ", "epsilon": "ε", "varepsilon": "ε", "ell": "l", "phi": "φ", "Phi": "φ",
    "varphi": "φ", "varPhi": "φ", "varnothing": "φ", "emptyset": "φ", "oslash": "φ", "diameter": "φ",
}  # fmt: skip
_SIGNS = {
    "geq": "≥", "ge": "≥", "geqq": "≥", "geqslant": "≥", "leq": "≤", "le": "≤", "leqq": "≤", "leqslant": "≤",
    "lt": "<", "gt": ">", "neq": "≠", "times": "×", "cdot": "·", "bullet": "·", "div": "÷", "pm": "±", "mp": "∓",
    "sim": "~", "approx": "≈", "cong": "≅", "circ": "°", "degree": "°", "prime": "′", "infty": "∞", "ast": "*",
    "dots": "...", "ldots": "...", "cdots": "...", "to": "→", "rightarrow": "→", "sqrt": "√", "square": "□",
    "min": "min", "max": "max", "quad": " ", "qquad": " ", "newline": "\n",
    "textsubscript": "_", "textsuperscript": "^", "tnote": "^", "textmu": "μ", "textpm": "±", "textendash": "-",
    "left": "", "right": "", "big": "", "Big": "", "rm": "", "bf": "", "it": "", "displaystyle": "", "scriptstyle": "",
}  # fmt: skip
_FONTS = r"text(?:rm|bf|it|sf|normal)?|math(?:rm|bf|it|sf|tt|cal|normal)|boldsymbol|operatorname\*?|mbox|pmb|bm"

_MATH = re.compile(r"\$\$(.+?)\$\$|\$([^$\n]+)\$|\\\((.{0,40}?[\\_^].{0,400}?|\s*[A-Za-z]\s*)\\\)", re.DOTALL)
_GROUP = r"\{([^{}]*)\}"
_ENVIRONMENT = re.compile(r"\\begin\{array\}\s*\{[^{}]*\}|\\(?:begin|end)\{[a-z*]+\}")
_FRACTION = re.compile(rf"\\[dt]?frac\s*{_GROUP}\s*{_GROUP}")
_FONT = re.compile(rf"\\(?:{_FONTS})\s*{_GROUP}")
_SCRIPT = re.compile(rf"[ ]*([_^])[ ]*{_GROUP}")
_BARE_SCRIPT = re.compile(r"([_^])\s*([^\s{\\(]|\\[A-Za-z]+(?![A-Za-z]|\s*\{))")
_BARE_GROUP = re.compile(rf"(\\[dt]?frac\s*(?:\{{[^{{}}]*\}}\s*)?|\\(?:{_FONTS})\s*|[_^]\s*|\}}\s*)?{_GROUP}")
_COMMAND = re.compile(r"\\([A-Za-z]+)( *)")
_DEEPEST = 12


def plain_tex(text: str) -> str:
    """Text with its formulas spelled out. Commands and braced scripts count outside dollar signs too."""
    return _spell(_MATH.sub(_formula, text), in_formula=False)


def _formula(match: re.Match[str]) -> str:
    body = match[1] or match[2] or match[3]
    is_price = body[0].isdigit() and (body[-1] in " /-~" or match.string[match.end() : match.end() + 1].isdigit())
    if not body.strip() or (is_price and not re.search(r"[\\_^]", body)):
        return match[0]
    body = _ENVIRONMENT.sub("", body).replace("\\\\", "\n").replace("\\!", "")
    body = re.sub(r"\\[,;: ]|(?<!\\)&(?!#?\w+;)", " ", body)
    body = _spell(_BARE_SCRIPT.sub(r"\1{\2}", body), in_formula=True, before=before_match(match))
    return body.replace("{", "").replace("}", "").strip(" ")


def _spell(text: str, *, in_formula: bool, before: str = "") -> str:
    def script(match: re.Match[str]) -> str:
        inner = match[2].strip()
        if match[1] == "^":
            return inner if inner in ("°", "′") else superscript(inner)
        if in_formula and not match.start() and before:
            return f"<sub>{inner}</sub>"  # `C $_0$`: the base stands outside the formula.
        return subscript(before_match(match), re.sub(r"(?<=[^\W\d]) +| +(?=[^\W\d])", "", inner))

    text = _COMMAND.sub(_command, text)
    for _ in range(_DEEPEST if "{" in text else 0):
        simpler = _SCRIPT.sub(script, _FRACTION.sub(r"(\1)/(\2)", _FONT.sub(r"\1", text)))
        if simpler == text and in_formula:
            simpler = _BARE_GROUP.sub(lambda m: m[0] if m[1] else m[2], text)
        if simpler == text:
            break
        text = simpler
    return text


def _command(match: re.Match[str]) -> str:
    if match[1] in _LETTERS:
        return _LETTERS[match[1]]
    return _SIGNS[match[1]] + match[2] if match[1] in _SIGNS else match[0]
