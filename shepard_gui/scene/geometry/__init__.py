"""The scene's coordinates and view, and the shapes and samples that layers are made of."""
