"""What must be mended in the rows of a dimension table before their values are taken."""
