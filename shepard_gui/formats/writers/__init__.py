"""One module per output format, each with `write(export)`."""
