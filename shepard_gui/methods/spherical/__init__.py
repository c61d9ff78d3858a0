"""Linear and natural neighbour interpolation on the sphere's own Delaunay triangles."""
