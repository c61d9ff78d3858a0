"""From text to columns: cells, the layout of a table, and which column is which."""
