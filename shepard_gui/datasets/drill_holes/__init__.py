"""Intervals along drill holes, placed in space by their collars and surveys."""
