"""What became of each table and figure."""
