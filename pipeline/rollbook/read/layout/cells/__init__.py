"""The columns, rows and merged cells of one table."""
