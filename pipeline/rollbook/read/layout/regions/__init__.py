"""Where on a page the tables are."""
