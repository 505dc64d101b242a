"""The words of a broken header, laid on the columns that the figures allow."""
