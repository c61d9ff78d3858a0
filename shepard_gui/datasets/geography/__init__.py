"""The points' reference system, and what lies around them: borders, coasts, terrain and plans."""
