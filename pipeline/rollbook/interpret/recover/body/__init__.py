"""The figures of a table, set in rows and columns again."""
