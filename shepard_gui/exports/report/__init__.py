"""The account that goes with a signed figure: one neutral document, and its writers."""
