"""Compiled geometry: the octree and the searches over it."""
