"""What a method is: a frozen dataclass of parameters that fits an interpolant."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from ..model.arrays import Floats, Triple
from ..model.errors import DataError
from ..model.field import Bricks, Field, Lattice  # noqa: F401  (Lattice is promised at this path.)
from ..model.grid import Grid
from ..model.labels import Labels
from ..model.notes import Answer, Note, Setting
from ..model.parameters import Settings, parameter
from ..model.points import Points, as_xyz
from ..model.task import Task
from .interpolant import PREDICT_CHUNK, Interpolant
from .sites import Sites, is_turned, replicated_sites, sites_of

if TYPE_CHECKING:
    from .radial.functions import Radial

LARGEST_VALUE = float(np.finfo(np.float32).max)


@dataclass(frozen=True)
class Method(Settings, ABC):
    """Subclasses add parameters and `_fit`, and import their kernels there so that start-up stays quick."""

    #: The value of `--method`.
    name: ClassVar[str]
    title: ClassVar[str]
    #: One sentence: what it is and when to choose it.
    summary: ClassVar[str]
    #: Whether it ignores `Sites.counts`, and so must say that repeats were merged.
    merges_repeats: ClassVar[bool] = True
    has_variance: ClassVar[bool] = False
    #: Whether it fits a variogram, and so has `likely_models` and `covariance`.
    has_variogram: ClassVar[bool] = False
    #: Whether at its defaults it is seldom far from the best, on any data. `find_best` falls back on these.
    is_dependable: ClassVar[bool] = False
    #: Whether it fits all time steps at once and predicts at (x, y, time).
    spans_time: ClassVar[bool] = False
    #: Whether it estimates between the points, so that it can be scored and be far from its data.
    estimates: ClassVar[bool] = True
    #: Whether it adds the values up as masses, so that its field is of another quantity than they are.
    sums: ClassVar[bool] = False
    #: What it can do on the sphere: anything, 2D data without anisotropy, or nothing.
    on_sphere: ClassVar[Literal["shell", "surface", "never"]] = "shell"

    _: KW_ONLY
    scale: Triple | None = parameter(
        None,
        kw_only=True,
        label="Axis scale",
        help="Multiplies distances along x, y and z, so that a larger factor shortens a point's reach there.",
        flag="--scale",
        measured_in=("x weight", "plain", "z weight"),
        kind="numbers",
        positive=True,
        advanced=True,
        metavar="SX SY SZ",
    )
    angles: Triple | None = parameter(
        None,
        kw_only=True,
        label="Axis angles",
        help="Turns the axes before scaling, in degrees as in GSLIB: the azimuth turns y clockwise.",
        flag="--angles",
        measured_in=("bearing", "tilt", "tilt"),
        kind="numbers",
        advanced=True,
        metavar="AZIMUTH DIP PLUNGE",
    )

    @classmethod
    def unsuited(cls, points: Points) -> str | None:
        """Why `find_best` should pass over this method without trying it."""
        timeless = points.times is None or points.dimensions == 3
        return "it needs 2D stations with times." if cls.spans_time and timeless else None

    @classmethod
    def is_offered_for(cls, points: Points | None) -> bool:
        """Whether the window lists it."""
        return True

    def reach(self, points: Points) -> Floats:
        """For a method that `sums`: how far along x, y and z each point spreads."""
        raise NotImplementedError

    def labelled(self, labels: Labels, dimensions: int) -> Labels:
        """The labels of its field, given those of the points."""
        return labels

    def fit(self, points: Points, task: Task | None = None) -> Field:
        """A field with `predict(xyz)`."""
        from .spherical.shells import fit_shells, fullest_shell

        task = task or Task()
        if points.times is not None and np.ptp(points.times):
            raise DataError("A fit is of one time step: take(points.times == step) picks one.")
        _require_measured(points)
        sites = self._sites(points, task)
        method = self._resolve(fullest_shell(sites), task.part(0, 0.3))
        interpolant = fit_shells(method, sites, task.part(0.3, 1))
        notes = (*self._notes(points, sites), *interpolant.notes, *self._notes_on_choice(method))
        return MethodField(method, sites, interpolant, notes)

    def resolved(self, points: Points, task: Task | None = None) -> Self:
        """This method with its automatic parameters replaced by the values that suit the points."""
        from .spherical.shells import fullest_shell

        task = task or Task()
        method = self._resolve(fullest_shell(self._sites(points, task)), task)
        return replace(method, scale=points.space.pinned(self.scale) or method.scale)

    def resolved_with_notes(self, points: Points, task: Task) -> tuple[Self, list[str]]:
        """As `resolved`, with the notes that a fit would have on the choice."""
        from .spherical.shells import fullest_shell

        sites = self._sites(points, task)
        method = self._resolve(fullest_shell(sites), task)
        return method, [*self._notes(points, sites), *self._notes_on_choice(method)]

    def sites(self, points: Points) -> Sites:
        """The points as this method measures them. Those of several times are kept apart, as replicates."""
        has_steps = points.times is not None and np.ptp(points.times)
        sites = replicated_sites if has_steps else sites_of
        return sites(points, self.scale, self.angles, plane=not _suits_sphere(self, points))

    def idle_parameters(self) -> set[str]:
        """The names of those that have no effect beside the others. The window hides them."""
        return set()

    def placeholders(self, count: int) -> dict[str, str]:
        """In a word or two, what some parameters come to on that many points if they are left empty."""
        return {}

    def stated_with(self, name: str, resolved: Self) -> dict[str, object]:
        """The automatic values of `resolved` that are to stay when the user states the parameter `name`."""
        return {}

    def likely_models(self, points: Points, task: Task) -> list[tuple[str, Method, float]]:
        """Variograms that suit the points: for each its name, this method with it, and Akaike's criterion."""
        raise NotImplementedError

    def covariance(self, sites: Sites) -> tuple[Radial, bool]:
        """Of a resolved method: its covariance, and whether the mean is linear in the coordinates."""
        raise NotImplementedError

    def _resolve(self, sites: Sites, task: Task) -> Self:
        """Override to choose the parameters that were left as None."""
        return self

    def _notes_on_choice(self, resolved: Self) -> list[str]:
        """Override to say what is surprising in the parameters that `_resolve` chose."""
        return []

    @abstractmethod
    def _fit(self, sites: Sites, task: Task) -> Interpolant: ...

    def _sites(self, points: Points, task: Task) -> Sites:
        def prepare() -> Sites:
            import_module("numba")  # Every method needs it next, and a cancel must not wait for that.
            return self.sites(points)

        return task.run(prepare)

    def _notes(self, points: Points, sites: Sites) -> list[str]:
        template = "{count:,} points repeat a position and were merged by their mean."
        merged = Note("merged-repeats", template, count=sites.repeats)
        return [*([merged] if self.merges_repeats and sites.repeats else []), *scale_notes(self, points)]


@dataclass(frozen=True)
class DirectMethod(Method):
    """One whose field the data itself defines. It overrides `fit`, since it needs more than `Sites`."""

    estimates = merges_repeats = False

    def resolved(self, points: Points, task: Task | None = None) -> Self:
        return self

    def resolved_with_notes(self, points: Points, task: Task) -> tuple[Self, list[str]]:
        return self.resolved(points, task), []

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        raise DataError(
            f"The method {self.name} needs the points themselves, and cannot be fitted to others."
        )


def _require_measured(points: Points) -> None:
    """One value far beyond float32 and all the others is a mark. Also, squares must fit in float64."""
    if (largest := max(map(abs, points.range))) <= LARGEST_VALUE:
        return
    sizes = np.abs(points.values)
    if largest > 1e100 or np.min(sizes) < largest / 1e6 > np.max(sizes, initial=0, where=sizes < largest):
        template = "A value of {value:g} does not fit in float32; if it means none, use {fix}."
        raise DataError(Note("beyond-float32", template, value=largest, fix=Setting("nodata")))


def _suits_sphere(method: Method, points: Points) -> bool:
    x, y, _ = method.scale or (1, 1, 1)
    return method.on_sphere == "shell" or (
        method.on_sphere == "surface" and points.dimensions == 2 and x == y
    )


def scale_notes(method: Method, points: Points) -> list[str]:
    """Says how distances are measured, where the user has not stated it."""
    space = points.space
    if space.on_sphere and (refusal := _sphere_refusal(method, points)):
        return [refusal]
    if space.pinned(method.scale) == method.scale:
        return []
    x, _, z = space.scale
    solid = points.dimensions == 3
    if space.on_sphere:
        template = "Distances are measured on the sphere, in degrees{distance:aside}"
        template += ", and along z scaled by {z:.4g}{fix:aside}." if solid else "."
        return [
            Note("on-sphere", template, z=z, fix=Setting("scale"), distance=Setting("distance", "sphere"))
        ]
    template = "Distances along x are scaled by cos(latitude) = {x:.4g}"
    template += ", and along z by {z:.4g} to span as much" * solid + "; {fix} overrides."
    return [Note("scaled-degrees", template, x=x, z=z, fix=Setting("scale"))]


def _sphere_refusal(method: Method, points: Points) -> Note | None:
    turned = is_turned(points, method.scale, method.angles)
    if method.on_sphere == "never":
        cause = "The method {method} cannot work on the sphere"
    elif method.on_sphere == "surface" and points.dimensions == 3:
        cause = "The method {method} cannot work on the sphere in 3D"
    elif turned or not _suits_sphere(method, points):
        cause = "The method {method} cannot work on the sphere with this anisotropy{setting:aside}"
    else:
        return None
    return Note(
        "not-on-sphere",
        cause + ", so it measures on a plane, which has a seam and no single pole; {fix} accepts that.",
        doubt=True,
        answers=[Answer("Measure on a plane", (plane := Setting("distance", "plane"),))],
        fix=plane,
        method=method.name,
        setting=Setting("angles" if turned else "scale"),
    )


@dataclass(frozen=True, eq=False)
class MethodField(Field):
    """What `Method.fit` returns: an interpolant, as a field in the data's own coordinates."""

    #: With its automatic parameters filled in.
    method: Method
    sites: Sites
    interpolant: Interpolant
    notes: tuple[str, ...] = ()

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        positions = self.sites.metric.apply(as_xyz(xyz))
        finite = np.isfinite(positions).all(axis=1)
        values = np.full(len(positions), np.nan)
        if finite.any():
            chunks = np.array_split(positions[finite], -(-int(finite.sum()) // self.interpolant.chunk))
            values[finite] = np.concatenate((task or Task()).map(self.interpolant.predict, chunks))
        return values

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        on_sphere = self.sites.metric.on_sphere
        if on_sphere and not grid.levels and (curved := self.interpolant.curved_bricks(grid, task)):
            return curved
        if on_sphere or grid.levels:
            plain = super().bricks(grid, task)
            if self.interpolant.chunk <= PREDICT_CHUNK:
                return plain
            return replace(plain, size=(32, 32, 16) if grid.resolution[2] > 1 else (128, 128, 1))
        return self.interpolant.bricks(self.sites.metric.lattice(grid), task)

    def variance(self) -> MethodField | None:
        variance = self.interpolant.variance()
        return None if variance is None else replace(self, interpolant=variance)


#: The name under which it was promised.
Fitted = MethodField
