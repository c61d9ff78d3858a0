"""Compiling, SIMD, elementary functions and small linear algebra, which know nothing of points."""
