"""Realisations honour the points, the histogram and the variogram; amounts count them within the masks."""

import json

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.special import ndtri

import shepard_gui as sg
from shepard_gui.analysis.amounts import figure_text, interval_text
from shepard_gui.cli import run
from shepard_gui.fields.simulation.normal_scores import NormalScores, declustering_weights, values_of
from shepard_gui.fields.simulation.shared_sums import TOLERANCE, SharedSums
from shepard_gui.fields.simulation.waves import Spectrum
from shepard_gui.figures.captions import caption_of
from shepard_gui.methods.radial.solver import Solver
from shepard_gui.methods.radial.structure import Structure
from shepard_gui.methods.radial.variogram import Variogram
from shepard_gui.methods.sites import sites_of
from shepard_gui.model.errors import Cancelled
from shepard_gui.model.field import Lattice
from shepard_gui.model.task import Task
from shepard_gui.workflow import measuring, prepare

pytestmark = pytest.mark.filterwarnings("ignore::shepard_gui.ShepardWarning")
GRID = sg.Grid((0, 0), (31, 31), (32, 32))


@pytest.fixture(scope="module")
def survey():
    """A lognormal field with the range 12, and 150 of its nodes."""
    random, nodes = np.random.default_rng(3), GRID.nodes()
    field = np.exp(np.linalg.cholesky(np.exp(-cdist(nodes, nodes) / 4)) @ random.normal(size=GRID.size))
    rows = random.choice(GRID.size, 150, replace=False)
    return sg.Points(nodes[rows, :2], field[rows]), rows, field.reshape(GRID.shape[1:])


@pytest.fixture(scope="module")
def realisations(survey):
    each = (sg.interpolate(survey[0], grid=GRID, field="realisation", realisation=k) for k in range(1, 13))
    return np.array([volume.values[0] for volume in each])


@pytest.mark.parametrize(
    ("dimensions", "variogram", "formula"),
    [
        (2, Variogram("exponential", 0.2, 1, 0.3), lambda h: 1.2 - np.exp(-10 * h)),
        (3, Variogram("exponential", 0, 2, 15), lambda h: 2 - 2 * np.exp(-h / 5)),
        # (1 + r) exp(−r) is e⁻³ at 4.749.
        (3, Variogram("matern", 0, 1, 4.749, None, 1.5), lambda h: 1 - (1 + h) * np.exp(-h)),
        (
            3,
            Variogram("exponential", 0, 1, 3, nested=(Structure("exponential", 0.5, 0.03),)),
            lambda h: 1.5 - np.exp(-h) - 0.5 * np.exp(-100 * h),
        ),
    ],
)
def test_waves_have_the_models_variogram(dimensions, variogram, formula):
    random, lags = np.random.default_rng(0), np.array([0.01, 0.05, 0.3])
    spectrum = Spectrum(variogram, sites_of(sg.Points(random.random((100, dimensions)), np.arange(100))))
    starts = random.random((60, 3)) * 50
    places = np.concatenate([starts + np.array([0.6, 0.8, 0]) * lag for lag in (0, *lags)])
    values = np.array([spectrum.draw(random).predict(places).reshape(4, -1) for _ in range(60)])
    assert np.square(values[:, 1:] - values[:, :1]).mean(axis=(0, 2)) / 2 == pytest.approx(
        formula(lags), rel=0.1
    )


@pytest.mark.parametrize(
    "variogram", [Variogram("exponential", 0, 1, 0.3), Variogram("matern", 1e-6, 1, 1, None, 5)]
)
def test_shared_sums_are_the_sums_term_by_term(variogram):
    random = np.random.default_rng(0)
    sites = sites_of(sg.Points(random.random((300, 3)), np.arange(300)))
    radial, lattice = variogram.covariance(), Lattice(np.full(3, -0.3), np.eye(3) / 99, (100, 100, 100))
    weights = Solver(sites, radial, 0).solve(random.normal(size=300), Task()).weights[:-1, None]
    SharedSums(radial, sites.xyz, weights, lattice).add((3, 4, 5), out := np.zeros((1, 17, 32, 32)), Task())
    exact = radial.sum_at(lattice.positions((3, 4, 5), out.shape[1:]), sites.xyz, weights[:, 0])
    assert np.abs(out.ravel() - exact).max() < 2 * TOLERANCE


def test_normal_scores_go_there_and_back():
    normal = NormalScores(values := np.array([5.0, 1, 2, 9]), np.array([1.0, 2, 1, 4]))
    assert normal.scores == pytest.approx(ndtri([3.5 / 8, 1 / 8, 2.5 / 8, 6 / 8]))
    assert values_of(np.append(normal.scores, [-9, 9]), normal.table()) == pytest.approx(
        [*values, 1, 9], abs=0.01
    )


def test_a_cluster_counts_by_its_area():
    even = sg.Grid((0, 0), (1, 1), (10, 10)).nodes()[:, :2]
    cluster = 0.5 + np.random.default_rng(0).normal(0, 0.02, (100, 2))
    sites = sites_of(sg.Points(np.vstack([even, cluster]), np.repeat([0, 1], 100)))
    assert declustering_weights(sites) @ sites.values < 0.05


def test_realisations_honour_the_points_the_histogram_and_the_variogram(survey, realisations):
    points, rows, truth = survey
    assert (realisations.reshape(12, -1)[:, rows] == points.values.astype(np.float32)).all()
    shares = (0.1, 0.5, 0.9)
    assert np.quantile(realisations, shares) == pytest.approx(np.quantile(points.values, shares), rel=0.2)
    for lag in (1, 3):
        ours, true = (np.square(np.log(f[..., lag:] / f[..., :-lag])).mean() for f in (realisations, truth))
        assert ours == pytest.approx(true, rel=0.3)


def test_summaries_and_amounts_are_those_of_the_realisations(survey, realisations):
    def field(**settings):
        return sg.interpolate(survey[0], grid=GRID, realisations=12, **settings)

    quantile, chance = field(field="quantile", quantile=0.8), field(field="exceedance", threshold=2)
    assert quantile.values[0] == pytest.approx(np.quantile(realisations, 0.8, axis=0), rel=0.03)
    assert np.abs(chance.values[0] - (realisations > 2).mean(axis=0)).mean() < 1e-3
    simulated = sg.measure(field(), 2, factor=3).simulated
    areas = np.trapezoid(np.trapezoid(1.0 * (realisations >= 2)))
    assert simulated.draws["volume"] == pytest.approx(areas, abs=2)
    assert simulated.tonnage == pytest.approx(3 * np.quantile(areas, (0.1, 0.5, 0.9)), abs=6)
    assert simulated.mean[1] == pytest.approx(realisations[realisations >= 2].mean(), rel=0.1)


@pytest.mark.parametrize("registration", ["node", "cell"])
def test_the_masks_and_the_limits_hold(survey, registration):
    grid = sg.Grid(GRID.lower, GRID.upper, (14, 14, 1), registration=registration)
    volume = sg.interpolate(survey[0], grid=grid, border=[(0, 0), (20, 0), (0, 30)], at_least=1, at_most=1.5)
    everything, nothing = (each.simulated for each in sg.measure(volume, [1, 1.6], realisations=3))
    assert everything.volume == pytest.approx([300] * 3, rel=0.01) and 1 < everything.mean[1] < 1.5
    assert nothing.volume == (0, 0, 0) and np.isnan(nothing.mean).all()


def test_each_time_has_its_own_interval(survey):
    points = survey[0].take(np.arange(40))
    series = sg.Points(
        np.tile(points.xyz[:, :2], (2, 1)),
        np.append(points.values, 10 * points.values),
        times=np.repeat([0, 1], 40),
    )
    first, second = (each.simulated for each in sg.measure(sg.interpolate(series, res=12), 0, realisations=4))
    assert second.mean == pytest.approx(np.multiply(first.mean, 10), rel=1e-3)
    (between,) = np.ravel(sg.measure(sg.interpolate(series, res=12, moment=0.5), 0, realisations=4))
    assert between.simulated.mean == pytest.approx(np.multiply(first.mean, 5.5), rel=1e-3)
    layers = sg.interpolate(series, res=12, field="realisation").values
    assert layers[1] == pytest.approx(10 * layers[0], rel=1e-3)


def test_the_seed_decides_whatever_the_threads(capsys):
    def simulated(flags):
        words = "measure --input sample:franke --res-x 140 --res-y 70 --above 0.5 --realisations 4 --json"
        assert run([*words.split(), *flags.split()]) == 0
        said = capsys.readouterr()
        assert "no effect" not in said.err and "Smoothing" not in said.err
        found = json.loads(said.out)
        assert found["simulated"] == found["table"][0]["simulated"]
        return found["simulated"]

    first = simulated("--seed 5 --threads 1")
    assert first == simulated("--seed 5 --threads 3") != simulated("--seed 6")
    assert list(first) == ["volume", "mean", "integral"] and all(a < b < c for a, b, c in first.values())


def test_what_cannot_be_simulated_is_refused(tmp_path, capsys):
    places = np.random.default_rng(0).uniform((-180, -80, 0), (180, 80, 1), (40, 3))
    np.savetxt(world := tmp_path / "world.csv", places, delimiter=",", header="lon,lat,value", comments="")
    assert run(["measure", "--input", str(world), "--res", "8", "--realisations", "2"]) == 1
    assert "--to-crs" in capsys.readouterr().err
    with pytest.raises(sg.ShepardError, match="needs the points"):
        sg.measure(sg.Volume(np.ones(GRID.shape), GRID), 1, realisations=2)


def test_a_simulation_reports_and_can_be_cancelled(survey):
    model, seen = prepare(sg.Project.of("sample:franke", res=8, realisations=500), survey[0], Task()), [0.0]
    with pytest.raises(Cancelled):
        measuring.measure(model, model.project.cutoffs, Task(seen.append, lambda: seen[-1] > 0.08))
    assert seen == sorted(seen) and seen[-1] < 0.2


@pytest.mark.parametrize(
    ("settings", "stated"),
    [
        ({"field": "realisation"}, "Realisation, simulated: realisation 1, seed 0."),
        ({"field": "quantile", "log": True}, "simulated: quantile 0.5, realisations 100, seed 0."),
        ({"field": "exceedance", "threshold": 2, "realisations": 9}, "threshold 2, realisations 9, seed 0."),
        ({"realisations": 9}, "Kriging: variogram exponential, nugget 0, partial sill 777, range 12."),
    ],
)
def test_a_caption_states_the_variogram_that_made_the_field(survey, settings, stated):
    method = sg.Kriging("exponential", nugget=0, sill=777, variogram_range=12)
    project = sg.Project.of("sample:franke", res=8, method=method, **settings)
    caption, is_simulated = caption_of(prepare(project, survey[0], Task())), "field" in settings
    assert stated in caption
    assert ("Normal scores' variogram: nugget" in caption) == is_simulated != ("777" in caption)


def test_a_realisation_is_not_explained_by_the_methods_weights(survey):
    found = sg.explain(survey[0], (3.5, 4.5), field="realisation")
    assert found.weights is None and "no weights" in found.notes[0]


def test_no_more_digits_are_printed_than_are_known():
    assert figure_text("volume", 123456.7) == "123,000" and figure_text("integral", 0.123456) == "0.123"
    assert interval_text((48213.7, 52345.6, 56120.1)) == "52,000 (48,000 to 56,000)"
    assert interval_text((0, 0.01234, 2.567)) == "0.012 (0 to 2.6)"
    assert interval_text((1013.214, 1013.262, 1013.331)) == "1013.26 (1013.21 to 1013.33)"
    assert interval_text((4741234.5,) * 3) == "4,740,000"


def test_a_time_of_clean_points_alone_is_named(survey):
    xy = np.tile(survey[0].xyz[:40, :2], (2, 1))
    series = sg.Points(xy, np.append(np.arange(40), np.arange(40) / 10), times=np.repeat([3, 7], 40))
    with pytest.warns(sg.ShepardWarning, match="At 7 no point reaches a cut-off"):
        sg.measure(sg.interpolate(series, res=8), 20, realisations=2)


def test_a_border_that_the_box_cuts_is_said_to_be_cut(survey):
    volume = sg.interpolate(survey[0], grid=GRID, border=[(1, 1), (41, 1), (41, 30), (1, 30)])
    with pytest.warns(sg.ShepardWarning, match="25% of the border's area lies outside.*; max_x=41.0 would"):
        assert sg.measure(volume, 0).volume == pytest.approx(30 * 29, rel=0.01)
