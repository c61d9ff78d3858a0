"""The full fit of kriging's model: the variogram, Matérn's smoothness and the anisotropy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from ...model.arrays import Floats, Triple
from ...model.points import Points
from ...model.task import Task
from ...numerics.blas import serial_blas
from ..radial.pooled import subset_of
from ..radial.unknowns import FEWEST_SITES, rounded
from ..radial.variogram import Variogram
from ..radial.variogram_fit import SIGNIFICANT, Search, featureless, with_outliers_damped
from ..sites import Sites, sites_of
from ..spherical.shells import fullest_shell
from .anisotropy import (
    AXIAL,
    DIAGONAL,
    DIPS,
    VERTICAL,
    along_axes,
    azimuths,
    layers,
    rounded_scale,
    scale_and_angles,
    turned,
)
from .settings import KrigingSettings
from .variogram import variogram_of, with_variogram

#: The shapes that `likeliest_models` compares. Matérn's includes the exponential.
SHAPES = ("matern", "spherical", "gaussian")
#: Fewer sites than this cannot tell two structures from one.
FEWEST_FOR_TWO = 200
#: A smaller gain in the quick log-likelihood is not worth a closer look.
LEAST_GAIN = 0.5


@dataclass(frozen=True)
class LikelihoodFit:
    method: KrigingSettings
    #: Comparable between fits to the same points with the same drift. Of a sample, for large sets.
    log_likelihood: float
    #: How many numbers were fitted.
    parameter_count: int

    @property
    def akaike(self) -> float:
        """Akaike's criterion: the lower, the better."""
        return 2 * (self.parameter_count - self.log_likelihood)


def fit_by_likelihood(
    points: Points, start: KrigingSettings, task: Task, *, anisotropy: bool
) -> LikelihoodFit:
    """Fit what `start` leaves open; with `anisotropy` also what pays of `scale` and `angles`.

    A stated scale keeps the whole anisotropy as it is, and stated angles keep the axes.
    """
    return task.run(lambda: _fits(points, start, (), task.silent(), anisotropy)[-1])


def likeliest_models(points: Points, start: KrigingSettings, task: Task) -> list[LikelihoodFit]:
    """Candidates for tuning: each shape with the anisotropy that pays, and as a rule Matérn's without it.

    Where two structures are significantly likelier than one, the candidates are those and Matérn's.
    Of `start`, only the variogram is set aside.
    """
    blank = with_variogram(replace(start, structure=()), Variogram(SHAPES[0]))
    fits = task.run(lambda: _fits(points, blank, SHAPES[1:], task.silent(), True))
    # The familiar name, where it is the same model.
    exponential = partial(replace, variogram="exponential", smoothness=None)
    return [
        replace(fit, method=exponential(fit.method)) if fit.method.smoothness == 0.5 else fit for fit in fits
    ]


@serial_blas()
def _fits(
    points: Points, start: KrigingSettings, shapes: Sequence[str], task: Task, anisotropy: bool
) -> list[LikelihoodFit]:
    """Without anisotropy, with it if that pays, and the latter in other shapes."""
    sites = fullest_shell(start.sites(points))
    if subset_of(sites, start.drift == "linear").featureless:
        return [LikelihoodFit(with_variogram(start, featureless(variogram_of(start), sites)), 0.0, 0)]
    anisotropy = anisotropy and start.scale is None and len(sites) >= FEWEST_SITES
    if anisotropy and sites.metric.on_sphere:
        scale = _scale_on_sphere(points, start, task) if points.dimensions == 3 else None
        return _fits(points, replace(start, scale=scale), shapes, task, False)
    damped = with_outliers_damped(sites) if anisotropy else sites
    rough = _Model.of(points, damped, start, task)
    plain = rough.judged(rough.smoothed(rough.search))
    best = rough.likeliest_from(plain) if anisotropy else plain
    models = [best.finished()] if best is plain or not shapes else [plain, best.finished()]
    may_nest = shapes and len(sites) >= FEWEST_FOR_TWO and not sites.replicates
    if may_nest and (pair := models[-1].beside_two_structures(anisotropy)):
        return [model.as_fit() for model in pair]
    if damped is not sites:
        rough = _Model.of(points, sites, start, task, models[-1].search.stretch)
        models = [rough.judged(rough.smoothed(rough.search, (2, -2, 1, -1)), best.stretches)]
    best = models[-1]
    return [model.as_fit() for model in (*models, *map(best.in_shape, shapes))]


def _scale_on_sphere(points: Points, start: KrigingSettings, task: Task) -> Triple | None:
    """The sphere has no axes to stretch, so the weight of z is learnt on the plane."""
    sites = sites_of(points, plane=True)
    rough = _Model.of(points, sites, start, task).search
    upright = along_axes(rough, [VERTICAL])
    if upright.log_likelihood <= rough.log_likelihood + SIGNIFICANT[1]:
        return None
    return 1.0, 1.0, rounded(sites.metric.matrix[2, 2] * upright.stretch[2, 2])


@dataclass(frozen=True, eq=False)
class _Model:
    points: Points
    start: KrigingSettings
    search: Search
    #: Those that were fitted.
    stretches: Sequence[Floats] = ()

    @classmethod
    def of(
        cls, points: Points, sites: Sites, start: KrigingSettings, task: Task, base: Floats | None = None
    ) -> _Model:
        variogram, sample = variogram_of(start), subset_of(sites, start.drift == "linear")
        search = Search(
            replace(variogram, smoothness=0.5) if variogram.lacks_smoothness else variogram,
            sample,
            task,
            base,
        )
        search.explore()
        return cls(points, start, search)

    def likeliest_from(self, best: _Model) -> _Model:
        """The anisotropy that gains significantly on `best`, which has none."""
        for candidate in self.anisotropies():
            gain = candidate.search.log_likelihood - best.search.log_likelihood
            best = candidate if gain > SIGNIFICANT[len(candidate.stretches) - len(best.stretches)] else best
        return best

    def beside_two_structures(self, anisotropy: bool) -> list[_Model]:
        """This model and one of two exponential structures; nothing unless two are likelier than one."""
        known = replace(self, search=self.search.on(self.search.sample.with_one_mean()))
        single = known.in_shape("exponential")
        if (search := single.search.doubled()) is None:
            return []
        best = replace(single, search=search)
        if anisotropy:
            rough = _Model(self.points, single.start, Search(search.start, search.sample, search.task))
            rough.search.explore()
            anew = rough.likeliest_from(rough.judged(rough.search))
            best = max(best, anew, key=lambda model: model.search.log_likelihood - len(model.stretches))
        return [known.judged(known.search, self.stretches).finished(), best.finished()]

    def anisotropies(self) -> Iterator[_Model]:
        """Ever freer ones, as far as they gain anything."""
        upright = [VERTICAL] if self.points.dimensions == 3 else []
        first, level = upright or [AXIAL], [AXIAL, DIAGONAL, *upright]
        search = self.smoothed(along_axes(self.search, first))
        yield self.judged(search, first)
        freer: list[tuple[list[Floats], list[Floats]]] = [([AXIAL, VERTICAL], [])] if upright else []
        if self.start.angles is None:
            freer += [(level, azimuths()), ([*level, *DIPS], layers())][: 1 + len(upright)]
        for stretches, trials in freer:
            found = turned(search, stretches, trials) if trials else along_axes(search, stretches)
            if found.log_likelihood > search.log_likelihood + LEAST_GAIN:
                yield self.judged(search := found, stretches)

    def judged(self, search: Search, stretches: Sequence[Floats] = ()) -> _Model:
        """With the thorough likelihood, by which models are compared."""
        search = search.thorough()
        search.climb(steps=3)
        return replace(self, search=search, stretches=stretches)

    def finished(self) -> _Model:
        search = self.smoothed(self.search, steps=(1, -1))
        search = search.reshaped(search.start, self.stretches)
        search.polish()
        return replace(self, search=search)

    def in_shape(self, shape: str) -> _Model:
        start = replace(self.start, variogram=shape)
        rough = Search(variogram_of(start), self.search.sample, self.search.task, self.search.stretch)
        rough.explore()
        return replace(self.judged(rough, self.stretches), start=start)

    def as_fit(self) -> LikelihoodFit:
        search, start = self.search.reshaped(self.search.start), self.start
        if start.bounds_range:
            search.bound_range()
        unit = 1.0
        if self.stretches:
            factors, angles = scale_and_angles(search.stretch)
            if start.variogram_range is None and start.slope is None:
                # As in GSLIB, the range is then the longest one, and the factors are ratios of ranges.
                unit = float(factors[: self.points.dimensions].min())
                factors[: self.points.dimensions] /= unit
            start = replace(
                start, scale=rounded_scale(factors * self.points.natural_scale), angles=angles or start.angles
            )
        smoothness = variogram_of(self.start).lacks_smoothness and search.start.smoothness != 0.5
        count = search.unknowns.count + len(self.stretches) + smoothness
        return LikelihoodFit(with_variogram(start, search.variogram(unit)), search.log_likelihood, count)

    def smoothed(self, search: Search, steps: Sequence[int] = (2, -2)) -> Search:
        return search.with_best_smoothness(steps) if variogram_of(self.start).lacks_smoothness else search
