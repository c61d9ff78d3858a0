"""Units: in the names of columns, of length, and converted into each other."""
