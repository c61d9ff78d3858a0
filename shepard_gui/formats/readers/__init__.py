"""One module per input format, each with `read(source, options, task) -> Table`."""
