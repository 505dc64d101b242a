"""From the lines of a purchasing list to parts, and from a part to its replacements."""
