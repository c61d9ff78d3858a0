"""Shepard: scattered measurements to volumes."""
