"""Words -> phrases and paragraphs."""
