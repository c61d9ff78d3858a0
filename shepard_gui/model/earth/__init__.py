"""Where coordinates lie on the Earth, and how distances and areas are measured there."""
