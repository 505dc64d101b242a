"""The dmn figures that limit speed, from a table or from running text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.numbers import any_number, is_dash
from rollbook.interpret.series import series_in
from rollbook.interpret.tables.layout import with_body_from
from rollbook.interpret.tables.table import Table, texts_of
from rollbook.interpret.vocabulary import Phrase
from rollbook.model.content import Cell, Line
from rollbook.model.schema.staging import PrintedSpeed

KIND = "speeds"
_GUIDANCE = ("cage", "separator", "full_complement")
_LUBRICANTS = frozenset({"grease", "oil"})
_CONDITIONS = (_LUBRICANTS, frozenset({"open", "sealed"}), frozenset({"positive", "preload"}), frozenset(_GUIDANCE))
_LIKELY = (10_000, 1_000_000)
_FULL_LINE = 70
"""In bytes, which measure the printed length of Latin and CJK text alike."""
_FIGURE = re.compile(
    r"(?<![\d./])(\d{2,3}(?:[ ,.]\d{3})|\d{5,6})(?![\d/]|[ ,.]\d{3})|(\d+(?:\.\d+)?)\s*(?:[万萬]|[x×]\s*10\^\((\d)\))"
)
_EQUATION = re.compile(r".*[=≤≦]\s*\d")
_CLAUSE_END = re.compile(r"(?<!\d),|,(?!\d{3})|[;、。]|\.\s|\band\b|\((?=[^)]*\d{3})")


def read_speed_table(table: Table, ledger: Ledger) -> bool:
    """Return whether it is a speed table at all."""
    phrase = ledger.vocabulary.phrase
    table = table if table.rows else with_body_from(table, _EQUATION, ledger.vocabulary) or table
    worded = table.terms.union(
        table.caption.terms, *(phrase(text).terms for row in table.rows for text in texts_of(row))
    )
    columns = [n for n in range(len(table.headings)) if any(_dmn(text) for text in texts_of(table.column(n)))]
    if (
        not columns
        or not ("dmn" in worded or {"speed", "grease"} <= worded)
        or any("rpm" in p.units and "dmn" not in worded for h in table.headings for p in h.phrases)
    ):
        return False
    headings = {n: [p for p in table.headings[n].phrases if not {"grease", "oil"} <= p.terms] for n in columns}
    repair = None
    if len(columns) == 2 and all(_terms(h) & {"grease", "oil", "open", "sealed"} == {"oil"} for h in headings.values()):
        slower = min(columns, key=lambda n: next(filter(None, map(_dmn, texts_of(table.column(n))))))
        headings[slower] = [phrase("grease")]
        repair = "both columns are headed oil; the lower figures are those for grease"
    for row, labels in zip(table.rows, _row_labels(table, columns, ledger), strict=True):
        for column in columns:
            if (slot := row[column]) and (dmn := _dmn(slot.text)):
                _write(table, slot.cell, dmn, [*headings[column], *labels], repair, ledger)
            elif slot and not is_dash(slot.text):
                ledger.flag("warning", "value_left_out", table, f'"{slot.text}" is no likely dmn figure.', at=slot.cell)
    for column in range(len(table.headings)):
        ledger.explain(table, column, "dmn" if column in columns else "condition")
    ledger.account(table, KIND, "read", repair)
    return True


def read_speed_sentences(lines: Sequence[Line], ledger: Ledger) -> None:
    """`The permissible DN value is 60000`. Unless it says oil, a figure holds for grease."""
    for index, line in enumerate(lines):
        if not any("dmn" in terms for _, _, terms in ledger.vocabulary.words_in(line.text)):
            continue
        # In a PDF the sentence may run on over the end of a full line.
        full = len(line.text.encode()) > _FULL_LINE or not _FIGURE.search(line.text)
        ran_on = line.page and full and index + 1 < len(lines) and not line.text.endswith(("。", "."))
        text = f"{line.text} {lines[index + 1].text}" if ran_on else line.text
        for sentence in re.split(r"。|\.\s+(?=[A-Z])", text):
            if "dmn" in ledger.vocabulary.phrase(sentence).terms:
                _read_sentence(line, sentence, ledger)


def _read_sentence(line: Line, sentence: str, ledger: Ledger) -> None:
    phrase = ledger.vocabulary.phrase
    stated: set[frozenset[str]] = set()
    held: dict[frozenset[str], frozenset[str]] = {}
    last = None
    for clause in map(phrase, _CLAUSE_END.split(_parted(_paired(sentence, ledger), ledger))):
        if "example" in clause.terms:
            return
        # A condition holds until another of its kind is named.
        held |= {kind: kind & clause.terms for kind in _CONDITIONS if kind & clause.terms}
        conditions = frozenset().union(*held.values())
        dmn = next(filter(None, _figures(clause.text)), None)
        repair = None if dmn else "the sentence halves the figure before it"
        dmn = dmn or (last / 2 if last and "half" in clause.terms else None)
        # A later figure under the same conditions is a worked example.
        if dmn and conditions not in stated:
            stated.add(conditions)
            last = dmn
            _write(None, line, dmn, [replace(clause, terms=conditions | clause.terms)], repair, ledger)


def _parted(sentence: str, ledger: Ledger) -> str:
    """A conjunction between two figures ends a clause, in any language."""
    figures = [match.span() for match in _FIGURE.finditer(sentence)]
    for word in reversed(list(ledger.vocabulary.products.scan(sentence))) if len(figures) > 1 else ():
        if (
            "conjunction" in word.terms
            and figures[0][1] <= word.start < figures[-1][0]
            and sentence[word.start - 1] == " "
        ):
            sentence = f"{sentence[: word.start]};{sentence[word.end :]}"
    return sentence


def _paired(sentence: str, ledger: Ledger) -> str:
    """`For grease and oil, 50,000 and 90,000` becomes a clause for each."""
    listed = re.sub(r"(?<=\d{3}) ?/ ?(?=\d{2})", " ; ", sentence)
    first = _FIGURE.search(listed)
    words = [(start, end, terms & _LUBRICANTS) for start, end, terms in ledger.vocabulary.words_in(listed)]
    named = [(start, end, terms) for start, end, terms in words if terms]
    figures = [figure for figure in _figures(listed) if figure]
    if not first or not len(named) == len(figures) == 2 or named[1][1] > first.start() or named[0][2] == named[1][2]:
        return sentence
    lead = listed[: named[0][0]] + listed[named[1][1] : first.start()]
    return "; ".join(f"{lead} {listed[a:b]} {figure:.0f}" for (a, b, _), figure in zip(named, figures, strict=True))


def _figures(text: str) -> Iterator[float | None]:
    return (_dmn(match[1] or str(float(match[2]) * 10 ** int(match[3] or 4))) for match in _FIGURE.finditer(text))


def _dmn(text: str) -> float | None:
    value = any_number(re.sub(r"[,.](?=\d{3}$)", "", re.split("[=≤≦]", text)[-1].strip()))
    return value if value and _LIKELY[0] <= value <= _LIKELY[1] else None


def _terms(phrases: Iterable[Phrase]) -> frozenset[str]:
    return frozenset().union(*(phrase.terms for phrase in phrases))


def _row_labels(table: Table, figures: Sequence[int], ledger: Ledger) -> list[list[Phrase]]:
    """A merged label covers one round of the labels beside it, on whichever row of that round a converter left it."""
    columns = [table.column(n) for n in range(len(table.headings)) if n not in figures and any(table.column(n))]
    finest = max(columns, key=lambda slots: sum(bool(slot and slot.own) for slot in slots), default=())
    rounds: list[list[int]] = []
    for row in range(len(table.rows)):
        if not rounds or (finest and texts_of([finest[row]]) == texts_of([finest[0]])):
            rounds.append([])
        rounds[-1].append(row)
    labels: list[list[Phrase]] = [[] for _ in table.rows]
    for slots in columns:
        above = None
        for rows in rounds:
            own = [slot for row in rows if (slot := slots[row]) and slot.own]
            for row in rows:
                above = own[0] if len(own) == 1 else slots[row] or above
                labels[row] += [ledger.vocabulary.phrase(above.text)] if above else []
    return labels


def _write(
    table: Table | None, source: Cell | Line, dmn: float, said: Sequence[Phrase], repair: str | None, ledger: Ledger
) -> None:
    terms = _terms(said)
    series = [name for phrase in (*said, *([table.caption] if table else [])) for name in series_in(phrase, ledger)]
    sealing, clearance = terms & {"open", "sealed"}, terms & {"positive", "preload"}
    guidance = [kind for kind in _GUIDANCE if kind in terms]
    for lubricant in sorted(terms & {"grease", "oil"}) or ["grease"]:
        subject = f"{ledger.maker}:" + " ".join(["speed", *series, lubricant, *sorted(sealing | clearance), *guidance])
        heading = " / ".join(phrase.text for phrase in said) if table else None
        ledger.records.append(
            PrintedSpeed(
                observation_id=ledger.observe(table, source, subject, "dmn", dmn, heading=heading, repair=repair),
                document_id=ledger.document_id,
                maker=ledger.maker,
                series=" ".join(series) or None,
                lubricant="oil" if lubricant == "oil" else "grease",
                sealing="open" if sealing == {"open"} else "sealed" if sealing == {"sealed"} else None,
                roller_guidance=" ".join(guidance) or None,
                clearance="positive" if clearance == {"positive"} else "preload" if clearance == {"preload"} else "any",
                dmn=dmn,
            )
        )
