"""What methods need on the sphere: its own Delaunay triangles, and layers for 3D data."""
