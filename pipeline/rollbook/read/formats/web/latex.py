"""LaTeX tables, as converters put them into Markdown, rewritten as HTML on the same lines."""

import html
import re

from rollbook.read.formats.web.spans import Slot, rows_as_html

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_OPTION = r"(?:\[[^\[\]\n]*+\])?"
_EDGE = re.compile(
    rf"(?:\$\$\s*+|\\\[\s*+)?\\begin\{{(tabular[*xy]?|longtable|array)\}}{_OPTION}(?:\s*+{_GROUP}(?=\{{[^\\]))?\s*+{_GROUP}"
    r"|\\end\{(?:tabular[*xy]?|longtable|array)\}(?:\s*+\$\$|\s*+\\\])?"
)
_TOKEN = re.compile(rf"\\\\{_OPTION}|\\tabularnewline|\\.|[{{}}&]|[^\\{{}}&]+", re.DOTALL)
_UNSEEN = re.compile(
    r"(?:^|(?<=\\\\|.\]))[ \t]*+%.*"
    r"|\\(?:hline|(?:top|mid|bottom)rule|centering|end(?:first)?head|end(?:last)?foot|small|bfseries)\b"
    r"|\\(?:cline|cmidrule(?:\(\w*\))?|hhline|rowcolor|cellcolor|textcolor|color|label|h?phantom|[hv]space)"
    rf"{_OPTION}\{{[^{{}}\n]*+\}}|\\(?:begin|end)\{{(?:table\*?|center)\}}{_OPTION}",
    re.MULTILINE,
)
_CAPTION = re.compile(rf"\\caption\*?({_GROUP})")
_MERGE = re.compile(rf"\\multi(column|row){_OPTION}\s*\{{(-?\d{{1,4}})\}}\s*(?:{_GROUP}|\*){_OPTION}")
_BOX = re.compile(rf"\\(?:thead|makecell|shortstack|emph|underline){_OPTION}")
_BRACED = re.compile(r"(?<![A-Za-z_^}\s])(\s*+)(" + _GROUP + ")")
_DEEPEST = 4
"""Of braces that only group."""
_STRUCK = re.compile(r"\\(?:sout|st|cancel)\{([^{}]*)\}")


def with_tables_as_html(text: str) -> str:
    """An `array` without rules is a formula. A table inside a cell only stacks its lines."""
    if "\\begin{" not in text:
        return text
    kept, done, depth = [], 0, 0
    for edge in _EDGE.finditer(text):
        if edge[1] and not depth:
            opening = edge
        depth += 1 if edge[1] else -1
        if depth == 0 and (opening[1] != "array" or "\\hline" in text[opening.end() : edge.start()]):
            body = _EDGE.sub(lambda m: ("{" if m[1] else "}") + _breaks(m[0]), text[opening.end() : edge.start()])
            kept += [text[done : opening.start()], _breaks(opening[0]), _table(body), _breaks(edge[0])]
            done = edge.end()
        depth = max(depth, 0)
    return _CAPTION.sub(lambda m: m[1][1:-1], _UNSEEN.sub("", "".join([*kept, text[done:]]))) if kept else text


def _table(body: str) -> str:
    sources, depth = [[""]], 0
    for token in _TOKEN.findall(_UNSEEN.sub("", body)):
        depth = max(depth + (token == "{") - (token == "}"), 0)
        if token.startswith(("\\\\", "\\tabularnewline")):
            if depth:
                sources[-1][-1] += "\\newline "
            else:
                sources.append([""])
        elif token == "&" and not depth:
            sources[-1].append("")
        else:
            sources[-1][-1] += token
    rows: list[list[Slot]] = []
    merged_until: dict[int, int] = {}
    for index, row in enumerate(sources):
        rows.append([])
        column = 0
        for source in row:
            spans = {way: int(count) for way, count in _MERGE.findall(source)}
            text = _STRUCK.sub(r"~~\1~~", re.sub("[~\n]", " ", source).replace("\\&", "&"))
            text = _BOX.sub("", _MERGE.sub("", text))
            for _ in range(_DEEPEST):
                text = _BRACED.sub(lambda m: m[1] + m[2][1:-1], text)
            continues = not text.strip() and index < merged_until.get(column, 0)
            rows[-1].append(Slot(html.escape(text.strip()), max(spans.get("column", 1), 1), continues))
            merged_until[column] = merged_until[column] if continues else index + spans.get("row", 1)
            column += rows[-1][-1].columns
    # The line ends of a row's source stand before its first cell, which follows the last row's `\\`.
    written = zip(sources, rows_as_html(rows), strict=True)
    return "<table>" + "".join(f"{_breaks(''.join(source))}<tr>{row}</tr>" for source, row in written) + "</table>"


def _breaks(source: str) -> str:
    return "\n" * source.count("\n")
