"""From columns and their roles to the clean numbers of points."""
