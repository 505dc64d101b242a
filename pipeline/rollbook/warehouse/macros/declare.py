"""How a macro or a view is declared, and how a macro refuses its arguments."""

from collections.abc import Mapping
from dataclasses import dataclass

Refusal = tuple[str, str]
"""A fault and its message, both as SQL."""


@dataclass(frozen=True)
class Parameter:
    name: str
    description: str
    default: str | None = None
    """As SQL. A parameter that has one is passed by name."""
    type: str = "DOUBLE"


@dataclass(frozen=True)
class Macro:
    name: str
    description: str
    parameters: tuple[Parameter, ...]
    query: str

    @property
    def signature(self) -> str:
        listed = (p.name if p.default is None else f"{p.name} := {p.default}" for p in self.parameters)
        return f"{self.name}({', '.join(listed)})"

    @property
    def handed_on(self) -> str:
        """Its call from another macro that has all its parameters."""
        listed = (p.name if p.default is None else f"{p.name} := {p.name}" for p in self.parameters)
        return f"{self.name}({', '.join(listed)})"


@dataclass(frozen=True)
class View:
    name: str
    description: str
    columns: Mapping[str, str]
    """The description of each column."""
    query: str


def arguments(*parameters: Parameter) -> str:
    """A select list that gives each argument its type, and its name behind an underscore."""
    return ", ".join(f"CAST({p.name} AS {p.type}) AS _{p.name}" for p in parameters)


def refusing(*refusals: Refusal) -> str:
    """A condition that is true, or raises the message of the first fault that holds."""
    return f"CASE {' '.join(f'WHEN {fault} THEN error({message})' for fault, message in refusals)} ELSE true END"


def out_of_range(name: str, bound: str, words: str) -> Refusal:
    return f"NOT isfinite(_{name}) OR _{name} {bound}", f"concat('{name} is ', _{name}, '. It must be {words}.')"


def none_of(name: str, first: str, second: str) -> Refusal:
    return f"lower(_{name}) NOT IN ('{first}', '{second}')", f"'{name} must be ''{first}'' or ''{second}''.'"


def codes_where(conditions: Mapping[str, str]) -> str:
    """A list of the codes whose conditions hold. It uses no lambda, whose syntax differs between DuckDB's versions."""
    cases = ", ".join(f"CASE WHEN {condition} THEN '{code}' END" for code, condition in conditions.items())
    return f"regexp_extract_all(concat_ws(' ', {cases}), '[^ ]+')"
