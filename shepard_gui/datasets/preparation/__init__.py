"""What is done to a table before it gives points: joins, filters, units and non-detects."""
