"""The samples, resources and manual that come with the package."""

from dataclasses import dataclass
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries them inside the package; in a checkout they lie beside it.
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent
RESOURCES = _ROOT / "resources"
MANUAL = _ROOT / "docs"
SAMPLES_FOLDER = _ROOT / "samples"
#: Stands in for a path, as in `--input sample:plume`, and means the same on every machine.
SAMPLE_PREFIX = "sample:"


@dataclass(frozen=True)
class Sample:
    title: str
    file: str
    #: The column that holds its times, if it has any.
    time: str | None = None
    #: A file of two columns with its border, if it has one.
    border: str | None = None
    #: The tables that go with it: its wells' coordinates, or its holes' collars and surveys.
    join: str | None = None
    collars: str | None = None
    surveys: str | None = None
    #: How the window answers the questions that it would ask of such a file.
    shown_with: tuple[tuple[str, str], ...] = ()
    #: The level of the surface that the literature shows of it.
    level: float | None = None
    #: The method and the scale with which File ▸ Samples opens it, where the default would not show that.
    method: tuple[str, tuple[float, float, float]] | None = None

    @property
    def path(self) -> Path:
        return SAMPLES_FOLDER / self.file


SAMPLES = {
    "plume": Sample("Plume along boreholes", "plume.csv"),
    "marschner-lobb": Sample(
        "Marschner-Lobb signal", "marschner_lobb.raw", level=0.5, method=("quadratic", (1, 1, 0.1))
    ),
    "ocean": Sample("Ocean casts", "ocean.csv"),
    "franke": Sample("Franke's surface (2D)", "franke.csv"),
    "stations": Sample("Weather stations over time", "stations.csv", "time", "stations_border.txt"),
    "wells": Sample(
        "Monitoring wells",
        "wells_results.csv",
        "date",
        join="wells_locations.csv",
        shown_with=(("where", "analyte = Benzene"), ("non_detects", "half")),
    ),
    "drill-holes": Sample(
        "Drill holes", "holes_assays.csv", collars="holes_collars.csv", surveys="holes_surveys.csv"
    ),
}
DEFAULT_SAMPLE = "plume"
