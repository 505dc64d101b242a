"""Page -> Content: words to phrases, phrases to regions, regions to cells."""
