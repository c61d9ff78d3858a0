"""What the methods that sum a function of distance share: radial basis functions and kriging.

Up to 2,000 points their one system is solved with its whole matrix. A larger one takes five to ten steps of
conjugate gradients: an exact solve at 512 spread points settles the large shapes, Vecchia's approximation on
30 neighbours the detail, and a fast multipole method sums the kernels. If that does not converge, the whole
matrix takes over up to 9,000 points, which needs 700 MB.

A variogram is fitted by restricted maximum likelihood: exactly up to 200 points (500 when tuning), and beyond
by Vecchia's approximation on a seeded sample. Each number of an anisotropy, and a second structure, is kept
only if the likelihood gains more than chance would give once in twenty; outliers are damped meanwhile.
"""
