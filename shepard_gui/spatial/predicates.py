"""Geometric questions about integer positions: in floating point where that is sure, else exactly.

A triangle is asked as a tetrahedron whose fourth corner is `above` its first.
"""

from __future__ import annotations

from ..model.arrays import Triple
from ..numerics.jit import routine
from ..numerics.vectors import cross, dot, minus, plus_times
from .exact import exact_centre, exact_lifted, exact_volume

Corners = tuple[Triple, Triple, Triple, Triple]
#: Bounds the rounding of a 3 × 3 determinant, as a share of the product of its columns' largest entries.
ROUNDING = 1e-14
#: A volume below this share of its edges' product has lost too many digits to divide by.
FLAT = 1e-4


@routine
def above(a: Triple) -> Triple:
    return a[0], a[1], a[2] + 1.0


@routine
def _bulk(a: Triple, b: Triple, c: Triple, d: Triple) -> float:
    x = max(abs(a[0]), abs(b[0]), abs(c[0]), abs(d[0]))
    y = max(abs(a[1]), abs(b[1]), abs(c[1]), abs(d[1]))
    return x * y * max(abs(a[2]), abs(b[2]), abs(c[2]), abs(d[2]))


@routine
def _from(corners: Corners, origin: Triple) -> Corners:
    a, b, c, d = corners
    return minus(a, origin), minus(b, origin), minus(c, origin), minus(d, origin)


@routine
def _volumes(a: Triple, b: Triple, c: Triple, d: Triple) -> tuple[float, float, float, float]:
    ab, cd = cross(a, b), cross(c, d)
    return dot(b, cd), -dot(a, cd), dot(d, ab), -dot(c, ab)


@routine
def barycentric(corners: Corners, q: Triple, flat: bool) -> tuple[float, float, float, float]:
    """Six times the signed volume with `q` in the place of each corner.

    The signs are exact, and each is accurate to 1e-10 of their sum. With `flat`, the fourth is 0.
    """
    a, b, c, d = _from(corners, q)
    u, v, w, x = _volumes(a, b, c, d)
    bulk = _bulk(a, b, c, d)
    unsure_below = bulk * ROUNDING if abs(u + v + w + x) > 0.1 * FLAT * bulk else 8 * bulk
    if abs(u) < unsure_below:
        u = exact_volume(b, c, d)
    if abs(v) < unsure_below:
        v = -exact_volume(a, c, d)
    if abs(w) < unsure_below:
        w = exact_volume(d, a, b)
    if abs(x) < unsure_below and not flat:
        x = -exact_volume(c, a, b)
    return u, v, w, x


@routine
def in_sphere(corners: Corners, q: Triple) -> float:
    """Positive inside the sphere through the corners of a positive tetrahedron, and 0 on it."""
    a, b, c, d = _from(corners, q)
    u, v, w, x = _volumes(a, b, c, d)
    aa, bb, cc, dd = dot(a, a), dot(b, b), dot(c, c), dot(d, d)
    power = aa * u + bb * v + cc * w + dd * x
    if abs(power) > 2 * ROUNDING * _bulk(a, b, c, d) * (aa + bb + cc + dd):
        return power
    return exact_lifted(a, b, c, d)


@routine
def sphere_centre(a: Triple, b: Triple, c: Triple) -> Triple:
    """The centre of the sphere through the origin, a, b and c, accurate even for a sliver."""
    aa, bb, cc, bc = dot(a, a), dot(b, b), dot(c, c), cross(b, c)
    volume = dot(a, bc)
    if volume * volume <= FLAT * FLAT * aa * bb * cc:
        return exact_centre(a, b, c)
    x, y, z = plus_times(plus_times((aa * bc[0], aa * bc[1], aa * bc[2]), bb, cross(c, a)), cc, cross(a, b))
    half = 0.5 / volume
    return half * x, half * y, half * z
