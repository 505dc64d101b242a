"""Keep catalog text from becoming a formula when a spreadsheet opens a CSV file."""

import re

# Both patterns are read by polars too, so they keep to what its engine and Python's share.
FORMULA_START = r"^(?:['\t\r\n]|\s*[-=+@＝＋－＠])"
"""A leading apostrophe is among them, so that taking one off always gives the text back."""
SIGNED_NUMBER = r"^[-+][0-9]+(?:\.[0-9]+)?$"


def defused(text: str) -> str:
    """With an apostrophe in front if a spreadsheet would evaluate it. A signed number stays a number."""
    return f"'{text}" if re.match(FORMULA_START, text) and not re.fullmatch(SIGNED_NUMBER, text) else text
