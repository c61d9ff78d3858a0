"""Draws the pictures of the manual's explanations: python scripts/make_figures.py [NAME…]"""

import io
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from make_gallery import DOCS, save_small
from matplotlib.figure import Figure
from PIL import Image

import shepard_gui as sg
from shepard_gui.fields.known_fields import franke, marschner_lobb
from shepard_gui.fields.resampling import FILTERS, resample
from shepard_gui.methods.registry import METHODS
from shepard_gui.model.settings.appearance import Appearance, Camera, Isosurface
from shepard_gui.model.task import Task
from shepard_gui.scene.rendering.screenshot import render_image

SQUARE = sg.Grid((0, 0, 0), (1, 1, 0), (240, 240, 1))
PLACES = np.random.default_rng(11).random((40, 2))
POINTS = sg.Points(PLACES, franke(PLACES))
BARE = {"show_axes": False, "show_colour_bar": False, "size": (640, 440)}


def sheet(titles, columns, height):
    figure = Figure((10, height), layout="constrained")
    panels = figure.subplots(-(-len(titles) // columns), columns).ravel()
    for panel in panels:
        panel.set_axis_off()
    for panel, title in zip(panels, titles, strict=False):
        panel.set_title(title)
    return figure, panels


def maps(volumes, points, columns, height, limits=(0, 1.2), levels=(), **colours):
    """Volumes by their titles, on one colour scale."""
    figure, panels = sheet(volumes, columns, height)
    for panel, (title, volume) in zip(panels, volumes.items(), strict=False):
        (west, south, _), (east, north, _) = volume.grid.lower, volume.grid.upper
        values, extent = volume.values[0], (west, east, south, north)
        panel.imshow(values, origin="lower", extent=extent, clim=limits, interpolation="nearest", **colours)
        if len(levels) and title not in ("nearest", "jump-flood"):
            panel.contour(values, levels, extent=extent, colors="w", linewidths=0.5, alpha=0.6)
        panel.plot(*points.xyz[:, :2].T, "ko", markersize=3, markeredgecolor="w", markeredgewidth=0.5)
    return figure


def franke_maps(methods, height):
    volumes = {title: sg.interpolate(POINTS, method, SQUARE) for title, method in methods.items()}
    return maps(volumes, POINTS, 4, height, levels=np.arange(0, 1.3, 0.1))


def pictures(images, columns, height):
    figure, panels = sheet(images, columns, height)
    for panel, image in zip(panels, images.values(), strict=True):
        panel.imshow(image)
    return figure


def picture_of(project, **settings):
    with tempfile.TemporaryDirectory() as folder:
        (path,) = sg.export(project, Path(folder, "view.png"), kind="picture", **settings).paths
        return Image.open(path).copy()


def power():
    return franke_maps({f"p = {p}": sg.BasicShepard(p) for p in (1, 2, 4, 12)}, 2.8)


def radius():
    return franke_maps({f"R = {r}": sg.ModifiedShepard(r) for r in (0.08, 0.15, 0.3, 3)}, 2.8)


def methods():
    volumes = {"the true field": sg.Volume(franke(SQUARE.nodes()).reshape(SQUARE.shape), SQUARE)}
    for name, kind in METHODS.items():
        if not kind.spans_time:
            grid = SQUARE.coarsened(24**2) if name == "jump-flood" else SQUARE
            volumes[name] = sg.interpolate(POINTS, kind(), grid)
    return maps(volumes, POINTS, 4, 8, levels=np.arange(0, 1.3, 0.1))


def variogram():
    figure = Figure((8, 3), layout="constrained")
    panel, distance = figure.subplots(), np.linspace(0, 150, 300)
    share = np.minimum(distance / 100, 1)
    panel.plot(distance, 1 + 3 * (1.5 * share - 0.5 * share**3), linewidth=2.5)
    for name, start, end in (
        ("nugget", (125, 0), (125, 1)),
        ("sill", (125, 1), (125, 4)),
        ("range", (0, 4.3), (100, 4.3)),
    ):
        panel.annotate("", start, end, arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0})
        panel.annotate(name, np.mean([start, end], axis=0), (5, 4), textcoords="offset points")
    panel.hlines([1], 0, 150, "grey", "dotted")
    panel.vlines([100], 0, 4.3, "grey", "dotted")
    panel.set(xlim=(0, 150), ylim=(0, 4.9), xlabel="distance", ylabel="half the squared difference")
    return figure


def support():
    project = sg.Project.of("sample:franke", min_x=-0.5, max_x=1.5, min_y=-0.2, max_y=1.2)
    looks = {
        "in full": {"extrapolation": "show"},
        "faded, as by default": {},
        "masked": {"mask_distance": "auto", "extrapolation": "show"},
    }
    images = {title: picture_of(project, background="white", **BARE, **look) for title, look in looks.items()}
    return pictures(images, 3, 2.6)


def benzene():
    return sg.read("sample:wells", where=["analyte = Benzene", "date = 2024-07"], non_detects="half")


def logarithms():
    points = benzene()
    volumes = {
        title: sg.interpolate(points, res_x=240, res_y=240, log=log, moment="2024-07-15")
        for title, log in (("the values", False), ("their logarithms", True))
    }
    return maps(volumes, points, 2, 3.6, points.range, norm="log")


def realisations():
    places = np.random.default_rng(3).random((80, 2))
    covariance = np.exp(-np.linalg.norm(places[:, None] - places, axis=2) / 0.15)
    points = sg.Points(places, np.linalg.cholesky(covariance) @ np.random.default_rng(4).normal(size=80))
    volumes = {"the estimate": sg.interpolate(points, "kriging", SQUARE)} | {
        f"realisation {n}": sg.interpolate(points, "kriging", SQUARE, field="realisation", realisation=n)
        for n in (1, 2, 3)
    }
    return maps(volumes, points, 4, 2.8, points.range)


def sphere():
    random = np.random.default_rng(2)
    lon, lat = random.uniform(-180, 180, 60), np.degrees(np.arcsin(random.uniform(-1, 1, 60)))
    table = {"lon": lon, "lat": lat, "value": random.random(60)}
    figure = Figure((8, 4.2), layout="constrained")
    grid = sg.Grid((-180, 20), (180, 90), (361, 71))
    panels = figure.subplots(1, 2, subplot_kw={"projection": "polar"})
    for panel, distance in zip(panels, ("plane", "sphere"), strict=True):
        points = sg.read(pd.DataFrame(table), distance=distance)
        values = sg.interpolate(points, sg.BasicShepard(4), grid).values[0]
        panel.pcolormesh(np.radians(grid.axis(0)), 90 - grid.axis(1), values, clim=(0, 1), shading="gouraud")
        panel.plot(np.radians(lon), 90 - lat, "ko", markersize=4, markeredgecolor="w")
        panel.set(ylim=(0, 70), title=f"on the {distance}, seen from above the pole")
        panel.set_axis_off()
    return figure


def renderings():
    project = sg.Project.of("sample:plume", res=64, show_points=False)
    kinds = ("lit", "plain", "maximum", "shells")
    return pictures({kind: picture_of(project, render=kind, **BARE) for kind in kinds}, 2, 7.2)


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
    corners = sg.Points([coarse.lower, coarse.upper], [0, 1])
    camera = Camera(elevation=48, focus=(0, 0, -0.1), span=2.5)
    images = {name: render_image(each, corners, look, camera, (720, 580)) for name, each in volumes.items()}
    return pictures(images, 3, 5.9)


FIGURES = (power, radius, methods, variogram, support, logarithms, realisations, sphere, renderings, filters)

if __name__ == "__main__":
    warnings.simplefilter("ignore", sg.ShepardWarning)
    for draw in FIGURES:
        if draw.__name__ in sys.argv or not sys.argv[1:]:
            draw().savefig(drawn := io.BytesIO(), dpi=100)
            save_small(Image.open(drawn), DOCS / "images" / f"{draw.__name__}.webp", 1000)
