"""How messages name a place in a catalog."""


def place(document_id: str, page: int | None, line: int | None) -> str:
    """`raw/acme/2024.pdf page 3`."""
    return f"raw/{document_id}" + (f" page {page}" if page else "") + (f" line {line}" if line else "")
