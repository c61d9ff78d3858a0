"""From tables to points."""
