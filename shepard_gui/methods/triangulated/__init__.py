"""What the methods on the Delaunay triangulation share."""
