"""Numbers, dates and names as people write and read them. It imports nothing else of Shepard."""
