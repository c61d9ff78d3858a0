"""The moments after the one on screen, computed ahead so that time plays smoothly."""

from __future__ import annotations

import numpy as np

from ...fields.time_series import fits_kept
from ...workflow.results import Result, compute
from .jobs import Job

MOST_BYTES = 512 * 2**20


class FrameCache:
    """Full results for the steps from the present one on, round the end, as many as the cap allows."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.results: dict[float, Result] = {}
        self._present: Result | None = None
        self._wanted: list[float] = []
        self._computing: float | None = None

    def follow(self, result: Result) -> None:
        project, steps = result.model.project, result.model.steps
        if not result.is_full:
            return
        known = self._present
        if known and (known.loaded is not result.loaded or known.model.project.series != project.series):
            self.clear()
        if project.time.moment is None or not len(steps):
            return
        # Each frame also keeps its step's fit alive.
        room = min(MOST_BYTES // result.volume.values.nbytes, fits_kept(result.model.fit.points))
        self._present = self.results[project.time.moment] = result
        self._wanted = np.roll(steps, -int(np.searchsorted(steps, project.time.moment)))[:room].tolist()
        self.results = {moment: self.results[moment] for moment in self._wanted if moment in self.results}
        if self._computing not in self._wanted:
            self._compute_next()

    def awaits(self, moment: float) -> bool:
        """Whether that frame is on its way, and so worth waiting for."""
        return self._computing is not None and moment in self._wanted and moment not in self.results

    def clear(self) -> None:
        self.stop()
        self.results, self._present, self._wanted = {}, None, []

    def stop(self, _: object = None) -> None:
        self.job.cancel()
        self._computing = None

    def _compute_next(self) -> None:
        present = self._present
        moment = self._computing = next((each for each in self._wanted if each not in self.results), None)
        if present is None or moment is None:
            return self.stop()

        def keep(result: Result) -> None:
            self.results[moment] = result
            self._compute_next()

        # A frame that fails is reported when the user comes to it.
        project = present.model.project.at(moment)
        self.job.submit(lambda task: compute(project, task, present.model.cache), keep, self.stop)
