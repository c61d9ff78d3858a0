"""From text to cells: encodings, delimiters, headers, rows, dates and marks for missing values."""
