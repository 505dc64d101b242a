"""From what a person says to entries of decisions.toml. `rollbook decide` and the review page both come this way."""

import getpass
import re
import unicodedata
from collections.abc import Sequence, Set
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.model.schema.review import Finding
from rollbook.project.decisions import ACCEPT, FILE_NAME, NEEDED, REJECT, Decision, Place, load_decisions
from rollbook.query.connection import Connection, fetch
from rollbook.query.names import bare, match_parts
from rollbook.query.questions import question
from rollbook.review.dismissing import acknowledgement, finding_named, rejection

_RATINGS = {"c_kn", "c0_kn", "ca_kn", "c0a_kn"}
_DECIMAL_COMMA = re.compile(r"(?<![\d,.])(0,\d+|\d+,(?:\d\d?|\d{4,}))(?![\d,.])")
"""A comma that cannot be one between thousands."""


class BadValue(RollbookError):
    """What was typed is no value of the attribute."""


class Refused(RollbookError):
    """The value breaks a hard rule, and was not forced."""


@dataclass(frozen=True, kw_only=True)
class Request:
    subject: str
    """A part, or the id of a conflict or finding. For `reject`, a table."""
    attribute: str = ""
    """The id of a conflict or finding needs none."""
    value: str
    """A number, two limits, `accept`, `withhold` or `reject`."""
    reason: str
    by: str | None = None
    force: bool = False


@dataclass(frozen=True)
class Prepared:
    decision: Decision
    objection: str | None = None
    """What speaks against it, short of refusing it. The value will be flagged."""
    warning: str | None = None
    """What it does beyond its own value. That is said before it is saved."""


def prepare(connection: Connection, requests: Sequence[Request], standing: Sequence[Decision]) -> list[Prepared]:
    """The entries for these requests. Each is judged beside the others, and those in `standing`."""
    decisions = [entry_for(connection, request, standing) for request in requests]
    beside = [*standing, *decisions]
    return [judged(connection, *pair, beside) for pair in zip(requests, decisions, strict=True)]


def entry_for(connection: Connection, request: Request, standing: Sequence[Decision]) -> Decision:
    typed = unicodedata.normalize("NFKC", request.value).replace("−", "-").strip().lower()
    entry = partial(
        Decision, reason=request.reason, by=request.by or _login(), at=datetime.now(UTC).replace(microsecond=0)
    )
    finding = finding_named(connection, request.subject)
    try:
        if typed == REJECT:
            return entry(value=REJECT, **asdict(rejection(connection, request.subject)))
        if typed == ACCEPT and finding and not _accepts_a_value(connection, finding, request):
            return entry(value=ACCEPT, **asdict(acknowledgement(connection, finding)))
        asked = question(connection, request.subject, request.attribute or _attribute_of(connection, request.subject))
        text = asked.published if typed == ACCEPT else typed
        if text is None:
            raise RollbookError(f"{asked.subject} has no published {asked.attribute} to accept. Give a value.")
        # An earlier entry may spell the part with other hyphens.
        same = (old.subject for old in standing if old.attribute == asked.attribute and _alike(old, asked.subject))
        return entry(
            subject=next(same, asked.subject),
            attribute=asked.attribute,
            value=_parsed(text),
            printed=asked.printed,
            edition=asked.edition,
            force=request.force,
        )
    except ValueError as error:
        raise BadValue(f"Nothing was recorded: {error}.") from error


def _accepts_a_value(connection: Connection, finding: Finding, request: Request) -> bool:
    """A finding on a printed value that is published is settled by accepting that value, which outlasts a change of
    its wording. Any other is acknowledged. So is a lapse, or one that stands for several, unless its attribute is
    named."""
    if not finding.attribute or finding.severity == "error":
        return False
    has_followers = fetch(connection, "FROM findings WHERE folded_into = $1", finding.finding_id)
    if not request.attribute and (has_followers or finding.check_name == "decision_lapsed"):
        return False
    try:
        asked = question(connection, finding.finding_id, finding.attribute)
    except RollbookError:
        return False
    return asked.published is not None and not _is_decided(connection, asked.subject, asked.attribute)


def _is_decided(connection: Connection, subject: str, attribute: str) -> bool:
    query = "FROM decisions WHERE $1 IN (subject, covers) AND attribute = $2 AND status != 'lapsed'"
    return bool(fetch(connection, query, subject, attribute))


def _attribute_of(connection: Connection, typed: str) -> str:
    query = """SELECT attribute FROM findings WHERE finding_id = $1
               UNION ALL SELECT attribute FROM conflicts WHERE conflict_id = $1"""
    if not (named := fetch(connection, query, typed.encode(errors="replace").decode())):
        raise RollbookError(
            f"No finding or conflict has the id {typed}; `rollbook findings` and `rollbook conflicts` list them. "
            "For a part, give PART ATTRIBUTE VALUE."
        )
    return named[0]["attribute"] or ""


def judged(connection: Connection, request: Request, decision: Decision, beside: Sequence[Decision]) -> Prepared:
    """Raises `Refused`. To accept a decided value that a soft rule has flagged is to stand by it."""
    from rollbook.review.objections import objection

    if not decision.is_about_a_value:
        return Prepared(decision)
    values = _values_of(connection, decision, beside)
    if decision.withholds and _sets_aside(connection, decision, values.keys()):
        warning = f"Without its {decision.attribute}, the whole of {decision.subject} is set aside and not published."
        return Prepared(decision, warning=warning)
    found = objection(decision, values, _column_of(connection, decision) if decision.is_about_limits else ())
    if found and found.refuses and not decision.force:
        raise Refused(f"{found.text} Nothing was recorded. If it is right all the same, add --force.")
    if request.value.strip().lower() == ACCEPT and _is_decided(connection, *decision.place):
        return Prepared(replace(decision, force=decision.force or decision.printed != (decision.text,)))
    return Prepared(decision, found.text if found and not decision.force else None)


def decided_place(raw: Path, connection: Connection, typed: str, attribute: str) -> Place:
    """The entry that a user means. Its part may have left the catalogs, so the file is searched first."""
    entries = load_decisions(raw)
    if by_id := [entry for entry in entries if not entry.is_about_a_value and entry.attribute in (typed, attribute)]:
        return by_id[0].place
    attribute = attribute or _attribute_of(connection, typed)
    subjects = match_parts(typed, {entry.subject for entry in entries})
    meant = [e for e in entries if e.subject in subjects and attribute in (e.attribute, e.attribute.split("_", 3)[-1])]
    meant = [entry for entry in meant if entry.attribute == attribute] or meant
    if not meant and not subjects:
        asked = question(connection, typed, attribute)
        meant = [entry for entry in entries if entry.attribute == asked.attribute and _alike(entry, asked.subject)]
    if len(meant) == 1:
        return meant[0].place
    near = meant or [entry for entry in entries if entry.subject in subjects]
    listed = f" It has {', '.join(' '.join(entry.place) for entry in near)}." if near else ""
    raise RollbookError(f"{raw / FILE_NAME} has no one decision on {typed} {attribute}.{listed} Nothing was changed.")


def _alike(entry: Decision, subject: str) -> bool:
    return entry.subject == subject or (not entry.is_about_limits and bare(entry.subject) == bare(subject))


def _values_of(connection: Connection, decision: Decision, beside: Sequence[Decision]) -> dict[str, float]:
    """As they would be published. A part that is set aside has only its printings."""
    rows = fetch(
        connection,
        """SELECT attribute, value FROM (
               SELECT attribute, value, 0 AS rank FROM observations WHERE replace(subject, '-', '') = $1
               UNION ALL SELECT attribute, value, 1 FROM part_values WHERE replace(part_id, '-', '') = $1
           ) WHERE value IS NOT NULL ORDER BY rank, value""",
        decision.subject.replace("-", ""),
    )
    values: dict[str, float] = {row["attribute"]: row["value"] for row in rows}
    for other in (other for other in beside if _alike(other, decision.subject) and not other.is_about_limits):
        if isinstance(other.value, str):
            values.pop(other.attribute, None)
        else:
            values[other.attribute] = other.value
    return values


def _sets_aside(connection: Connection, withholding: Decision, left: Set[str]) -> bool:
    """`left` are the part's other attributes. A size with no rating at all stays, if its series has others."""
    query = """FROM parts WHERE part_id != $1 AND coalesce(c0_kn, c0a_kn) IS NOT NULL
               AND (maker, series) IN (SELECT maker, series FROM parts WHERE part_id = $1)"""
    is_unrated = withholding.attribute in _RATINGS and not left & _RATINGS
    is_needed = any(withholding.attribute in one and not left & one for one in NEEDED)
    return is_needed and not (is_unrated and fetch(connection, query, withholding.subject))


def _column_of(connection: Connection, decision: Decision) -> list[float]:
    """The room between the limits at each size, in the series and grades that the decision is about."""
    maker, _, named = decision.subject.partition(":")
    rows = fetch(
        connection,
        """SELECT upper_um - coalesce(lower_um, 0) AS room FROM tolerances
           WHERE maker = $1 AND quantity = $2 AND grade IN $3 AND (series IN $3 OR series IS NULL OR designation IN $3)
               AND room > 0 AND rule != 'decision'""",
        maker,
        decision.attribute,
        re.split("[ /]", named),
    )
    return [row["room"] for row in rows]


def _parsed(text: str) -> float | str:
    text = _DECIMAL_COMMA.sub(lambda match: match[0].replace(",", "."), text)
    try:
        return float(text)
    except ValueError:
        if re.fullmatch(r"\d+,\d{3}", text):
            raise ValueError(f"{text} may be {text.replace(',', '')} or {text.replace(',', '.')}; write that") from None
        return text


def _login() -> str | None:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return None
