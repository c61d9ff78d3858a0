"""Radial basis functions: one system over all the points."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

from ...model.notes import Note, Setting
from ...model.parameters import Measure, parameter
from ...model.task import Task
from ..base import Interpolant, Method
from ..sites import Sites

#: The kernels that have no width, and what they are measured in while no ε takes the distances' unit away.
_UNITS: dict[str, Measure] = {
    "linear": "distance",
    "thin-plate": "squared distance",
    "cubic": "cubed distance",
}


@dataclass(frozen=True)
class RadialBasis(Method):
    """A weighted sum of one kernel around each point, plus a polynomial, with SciPy's conventions.

    Parameters
    ----------
    kernel : {"linear", "thin-plate", "cubic", "multiquadric", "gaussian"}, default "linear"
        Linear hardly overshoots; the others are smoother.
    epsilon : float, optional
        Multiplies distances in the kernel. By default it follows the gaps between the points.
    smoothing : float, optional
        Lets the field miss the points. By default 0, unless an exact field would swing wildly.
    degree : int, optional
        Of the polynomial, or -1 for none. By default 1 for thin-plate and cubic, else 0.
    adapt_degree : bool, default True
        Without a `degree`, give the linear kernel 1 where that predicts a large, smooth set clearly better.
    scale, angles : tuple of 3 floats, optional
        Anisotropy: factors on the distances along x, y and z, after turning the axes as GSLIB does.

    References
    ----------
    Hardy, R. L. (1971). Multiquadric equations of topography and other irregular surfaces.
    Journal of Geophysical Research, 76(8), 1905-1915.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.Points([(0, 0), (3, 0)], [10, 20])
    >>> sg.RadialBasis().fit(points).predict([(0.75, 0)]).round(3).tolist()
    [12.5]
    """

    name = "rbf"
    title = "Radial basis"
    summary = "A sum of kernels that passes through every point; seamless, and accurate on smooth fields."
    is_dependable = True

    kernel: str = parameter(
        "linear",
        label="Kernel",
        help="Linear hardly overshoots; the others are smoother, and more accurate on data without noise.",
        flag="--kernel",
        kind="choice",
        choices=("linear", "thin-plate", "cubic", "multiquadric", "gaussian"),
    )
    epsilon: float | None = parameter(
        None,
        label="Shape ε",
        help="Multiplies distances in the kernel: the larger, the narrower a gaussian or a multiquadric.",
        flag="--epsilon",
        positive=True,
        span=(1, 500),
        length=-1,
        logarithmic=True,
    )
    smoothing: float | None = parameter(
        None,
        label="Smoothing",
        help="Lets the field miss the points; by default 0, unless an exact field would swing wildly.",
        flag="--smoothing",
        measured_in="distance",
        at_least=0,
    )
    degree: int | None = parameter(
        None,
        label="Polynomial degree",
        help="Of the added polynomial, or -1 for none; by default 1 for thin-plate and cubic, else 0.",
        flag="--degree",
        kind="whole",
        at_least=-1,
        at_most=3,
        span=(-1, 3),
        advanced=True,
    )
    adapt_degree: bool = parameter(
        True,
        kw_only=True,
        label="Adapt the degree",
        help="Without a stated degree, give the linear kernel 1 where that predicts smooth data better.",
        flag="--adapt-degree",
        kind="switch",
        advanced=True,
        version_1=False,
    )

    def idle_parameters(self) -> set[str]:
        idle = set() if self.kernel == "linear" and self.degree is None else {"adapt_degree"}
        # With other kernels a stated ε only weighs against the smoothing.
        has_width = self.kernel in ("gaussian", "multiquadric") or (self.epsilon and self.smoothing)
        return idle if has_width else {*idle, "epsilon"}

    def measures_of(self, name: str) -> tuple[Measure, ...]:
        """The smoothing is added to the kernel, and so has its unit."""
        if name != "smoothing":
            return super().measures_of(name)
        return (_UNITS.get(self.kernel, "plain") if self.smoothing and not self.epsilon else "plain",)

    def _notes_on_choice(self, resolved: Self) -> list[str]:
        if self.smoothing is not None or not resolved.smoothing:
            return []
        text = "An exact {kernel} field would swing between the points, so it is smoothed{option:aside}."
        return [Note("smoothed", text, kernel=self.kernel, option=Setting("smoothing", resolved.smoothing))]

    def _resolve(self, sites: Sites, task: Task) -> Self:
        from .defaults import with_defaults

        return task.run(lambda: with_defaults(self, sites, task.silent()))

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from .defaults import interpolant_of

        return task.run(lambda: interpolant_of(self, sites, task.silent()))
