"""How catalogs write numbers, units, designations, codes and holes."""
