"""Kriging: one system for all the points, or the nearest points on request."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

from ...model.arrays import Floats
from ...model.errors import ParameterError
from ...model.notes import Note, Setting
from ...model.points import Points
from ...model.task import Task
from ..base import Interpolant, Method, MethodField
from ..radial.structure import Structure
from ..sites import Sites
from ..weighting import Weights
from .settings import KrigingSettings

if TYPE_CHECKING:
    from ..radial.functions import Radial
    from ..radial.variogram_fit import VariogramFit

#: The neighbourhood "nearest" takes all of up to this many points; beyond, so many, the farthest fading out.
SMALL_SET, FADING_NEIGHBOURS = 1000, 40
MOST_NEIGHBOURS = 256
MOST_AT_ONCE = 5000


@dataclass(frozen=True)
class Kriging(KrigingSettings):
    """The best linear unbiased estimate under a variogram, whose missing parameters are fitted.

    Parameters
    ----------
    variogram : {"spherical", "exponential", "gaussian", "matern", "linear"}, default "exponential"
        How differences grow with distance.
    nugget, sill, variogram_range, slope : float, optional
        The variogram's jump at zero, its rise above that, the distance at which it reaches 95 % of the
        rise, and the linear one's slope. Those not given are fitted by restricted maximum likelihood.
    drift : {"none", "linear"}, default "none"
        Take the mean as constant, or as linear in the coordinates.
    max_points : int, optional
        Use exactly this many of the nearest points.
    smoothness : float, optional
        Matérn's ν: 0.5 is the exponential variogram, and a large one nears the gaussian. Fitted if not given.
    structure : sequence of str, optional
        Nested structures, each "SHAPE SILL RANGE [SX SY SZ]" with a spherical, exponential or gaussian shape.
        With the nugget they are the whole model; a stated `sill` or `variogram_range` makes one more.
        A structure's factors take the place of `scale` for it.
    search : {"ellipsoid", "round"}, default "ellipsoid"
        Whether the nearest points are those by the anisotropic distance, or by the plain one.
    neighbourhood : {"wide", "nearest"}, default "wide"
        Without `max_points`: all the points; or, of more than 1,000, the 40 nearest.
    scale, angles : tuple of 3 floats, optional
        Anisotropy: factors on the distances along x, y and z, after turning the axes as GSLIB does.

    References
    ----------
    Matheron, G. (1963). Principles of geostatistics. Economic Geology, 58(8), 1246-1266.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.Points([(0, 0), (4, 0)], [10, 20])
    >>> field = sg.Kriging("linear", nugget=0, slope=1).fit(points)
    >>> field.predict([(1, 0)]).round(3).tolist()
    [12.5]
    >>> field.variance().predict([(1, 0)]).round(3).tolist()
    [1.5]
    """

    name = "kriging"
    title = "Kriging"
    summary = "Learns from the data how far values agree, and gives a variance; best for noisy measurements."
    has_variance = has_variogram = is_dependable = True

    def sites(self, points: Points) -> Sites:
        """Where every structure has factors of its own, those of the largest sill stand for `scale`."""
        structures = [Structure.parse(text) for text in self.structure]
        has_main = self.sill or self.variogram_range or self.slope
        if self.scale or has_main or not structures or not all(each.scale for each in structures):
            return super().sites(points)
        return replace(self, scale=max(structures, key=lambda each: each.sill).scale).sites(points)

    def idle_parameters(self) -> set[str]:
        idle = {"sill", "variogram_range"} if self.variogram == "linear" else {"slope"}
        idle |= set() if self.variogram == "matern" else {"smoothness"}
        if self.structure:
            from .variogram import variogram_of

            idle |= set() if variogram_of(self).has_main else {"variogram", "smoothness"}
        return idle | (set() if self.max_points is None else {"neighbourhood"})

    def placeholders(self, count: int) -> dict[str, str]:
        return (
            {"max_points": f"about {FADING_NEIGHBOURS}"} if self.takes_nearest and count > SMALL_SET else {}
        )

    def stated_with(self, name: str, resolved: Self) -> dict[str, object]:
        """A stated structure or range ends the fit of the other, so what is shown of that is stated too."""
        is_fitted_with_two = resolved.structure and not (self.sill or self.variogram_range)
        ends_fit = name == "structure" or (name in ("sill", "variogram_range") and is_fitted_with_two)
        names = ("sill", "variogram_range", "slope", "structure") if ends_fit and not self.structure else ()
        return {each: getattr(self, each) or getattr(resolved, each) for each in names}

    def likely_models(self, points: Points, task: Task) -> list[tuple[str, Method, float]]:
        from .likelihood import likeliest_models

        return [
            (fit.method.variogram, fit.method, fit.akaike) for fit in likeliest_models(points, self, task)
        ]

    def covariance(self, sites: Sites) -> tuple[Radial, bool]:
        from .variogram import variogram_of

        return variogram_of(self).covariance(sites.tolerance), self.drift == "linear"

    def weights(self, field: MethodField, at: Floats) -> Weights | None:
        from .weights import kriging_weights

        count = self.max_points if self.max_points and self.takes_nearest else len(field.sites)
        return kriging_weights(field.sites, *self.covariance(field.sites), count, at)

    def _resolve(self, sites: Sites, task: Task) -> Self:
        from .variogram import with_variogram

        count = self.max_points
        if count and count > MOST_NEIGHBOURS and not len(sites) <= min(count, MOST_AT_ONCE):
            raise ParameterError(
                Note(
                    "too-many-neighbours",
                    "Kriging takes the {nearest} nearest at most, or all of up to {every:,};"
                    " not {count:,} of {sites:,}{option:aside}.",
                    nearest=MOST_NEIGHBOURS,
                    every=MOST_AT_ONCE,
                    count=count,
                    sites=len(sites),
                    option=Setting("max_points"),
                )
            )
        fit = task.run(lambda: self._variogram_fit(sites, task.silent()))
        return with_variogram(self._with_scale_of(sites), fit.variogram)

    def _with_scale_of(self, sites: Sites) -> Self:
        """A structure's own factors count against the sites' scale, which must therefore be stated."""
        scale = sites.metric.scale
        own = {Structure.parse(text).scale for text in self.structure} - {None}
        if sites.metric.on_sphere and own - {scale}:
            text = "On the sphere all structures{option:aside} share one scale; {fix} lets each have its own."
            facts = {"option": Setting("structure"), "fix": Setting("distance", "plane")}
            raise ParameterError(Note("structure-on-sphere", text, **facts))
        return replace(self, scale=scale) if own else self

    def _variogram_fit(self, sites: Sites, task: Task) -> VariogramFit:
        from ..radial.variogram_fit import fit_variogram
        from .variogram import variogram_of

        start = variogram_of(self._with_scale_of(sites))
        return fit_variogram(start, sites, task, drift=self.drift == "linear", bounded=self.bounds_range)

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        return task.run(lambda: self._interpolant(sites, task))

    def _interpolant(self, sites: Sites, task: Task) -> Interpolant:
        from .global_kriging import GlobalKriging
        from .local import LocalKriging
        from .variogram import variogram_of

        variogram, drift, count = variogram_of(self), self.drift == "linear", self.max_points
        if len(sites) <= (count or SMALL_SET) or not self.takes_nearest:
            return GlobalKriging(sites, variogram, drift, count or SMALL_SET, task.silent())
        covariance = variogram.covariance(sites.tolerance)
        plain = sites.metric.to_plain if self.search == "round" else None
        return LocalKriging.of(sites, covariance, drift, count or FADING_NEIGHBOURS, count is None, plain)

    def _notes(self, points: Points, sites: Sites) -> list[str]:
        from ..spherical.shells import fullest_shell

        notes, fit = super()._notes(points, sites), self._variogram_fit(fullest_shell(sites), Task())
        if not fit.levels_off:
            text = (
                "The data cannot tell the variogram's range, since ever longer ones fit about as well;"
                " {range:,.6g} is used{fix:aside}."
            )
            notes.append(
                Note("unknown-range", text, range=fit.variogram.range, fix=Setting("variogram_range"))
            )
        return notes
