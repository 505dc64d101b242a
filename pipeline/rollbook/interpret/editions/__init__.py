"""Which edition a document is, or amends."""
