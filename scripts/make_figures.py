"""Draws the pictures of docs/methods.md: python scripts/make_figures.py"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import shepard_gui as sg
from shepard_gui.fields.known_fields import franke, marschner_lobb
from shepard_gui.fields.resampling import FILTERS, resample
from shepard_gui.methods.registry import METHODS
from shepard_gui.model.settings.appearance import Appearance, Camera, Isosurface
from shepard_gui.model.task import Task
from shepard_gui.scene.rendering.screenshot import render_image

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"


def sheet(count, columns, height):
    figure = Figure((12, height), layout="constrained")
    panels = figure.subplots(-(-count // columns), columns).ravel()
    for panel in panels:
        panel.set_axis_off()
    return figure, panels


def methods():
    xy, grid = np.random.default_rng(11).random((40, 2)), sg.Grid((0, 0, 0), (1, 1, 0), (240, 240, 1))
    points, fields = sg.Points(xy, franke(xy)), {"the true field": franke(grid.nodes()).reshape(240, 240)}
    for name, kind in METHODS.items():
        if not kind.spans_time:
            shown = grid.coarsened(24**2) if name == "jump-flood" else grid
            fields[name] = sg.interpolate(points, kind(), shown).values[0]
    figure, panels = sheet(len(fields), 4, 9.6)
    for panel, (name, values) in zip(panels, fields.items(), strict=False):
        panel.imshow(values, origin="lower", extent=(0, 1, 0, 1), vmin=0, vmax=1.2, interpolation="nearest")
        if name not in ("nearest", "jump-flood"):
            panel.contour(
                values, np.arange(0, 1.3, 0.1), extent=(0, 1, 0, 1), colors="w", linewidths=0.5, alpha=0.6
            )
        panel.plot(*xy.T, "o", markersize=3, color="k", markeredgecolor="w", markeredgewidth=0.5)
        panel.set_title(name)
    figure.savefig(IMAGES / "methods.png", dpi=80)


def filters():
    coarse, fine = (sg.Grid((-1, -1, -1), (1, 1, 1), (side,) * 3) for side in (41, 201))
    sampled, truth = (sg.Volume(marschner_lobb(g.nodes()).reshape(g.shape), g) for g in (coarse, fine))
    volumes = {"the true signal": truth} | {
        name: resample(sampled, fine.resolution, name, Task()) for name in FILTERS
    }
    look = Appearance(
        isosurfaces=(Isosurface(0.5, "#e0b060"),),
        background="white",
        **dict.fromkeys(("show_volume", "show_points", "show_axes", "show_colour_bar"), False),
    )
    corners, camera = (
        sg.Points([coarse.lower, coarse.upper], [0, 1]),
        Camera(elevation=48, focus=(0, 0, -0.1), span=2.5),
    )
    figure, panels = sheet(len(volumes), 3, 7)
    for panel, (name, volume) in zip(panels, volumes.items(), strict=True):
        panel.imshow(render_image(volume, corners, look, camera, (720, 580)))
        panel.set_title(name)
    figure.savefig(IMAGES / "filters.png", dpi=80)


if __name__ == "__main__":
    methods()
    filters()
