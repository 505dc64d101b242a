"""Grids -> tables with a header, a body and a caption, whatever they are about."""
