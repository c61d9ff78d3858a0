"""The samples and resources that come with the package."""

from dataclasses import dataclass
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries them inside the package; in a checkout they lie beside it.
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent
RESOURCES = _ROOT / "resources"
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

    @property
    def path(self) -> Path:
        return SAMPLES_FOLDER / self.file


SAMPLES = {
    "plume": Sample("Plume along boreholes", "plume.csv"),
    "marschner-lobb": Sample("Marschner-Lobb signal", "marschner_lobb.raw"),
    "ocean": Sample("Ocean casts", "ocean.csv"),
    "franke": Sample("Franke's surface (2D)", "franke.csv"),
    "stations": Sample("Weather stations over time", "stations.csv", "time", "stations_border.txt"),
}
DEFAULT_SAMPLE = "plume"
