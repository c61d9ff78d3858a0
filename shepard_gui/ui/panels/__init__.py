"""Every panel, in the order that it has in its area. A new one is a subclass of `Panel` and a line here."""

from .base import Panel
from .colours import ColoursPanel
from .data import DataPanel
from .grid import GridPanel
from .isosurfaces import IsosurfacesPanel
from .map import MapPanel
from .method import MethodPanel
from .notes import NotesPanel
from .profile import ProfilePanel
from .scenery import SceneryPanel
from .slice_view import SliceViewPanel
from .slices import SlicesPanel

PANELS: tuple[type[Panel], ...] = (
    DataPanel,
    MethodPanel,
    GridPanel,
    NotesPanel,
    ColoursPanel,
    IsosurfacesPanel,
    SlicesPanel,
    MapPanel,
    SceneryPanel,
    SliceViewPanel,
    ProfilePanel,
)
