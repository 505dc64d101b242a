"""What a machine designer asks: order codes, duties and cycles, selection, and mounting."""
