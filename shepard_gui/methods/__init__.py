"""Interpolation methods. `registry` lists them."""
