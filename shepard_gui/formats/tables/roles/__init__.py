"""Which column is which, judged by the columns' names and numbers."""
