"""The window. Panels hand changed copies of one project to the controller, which does the least work."""
