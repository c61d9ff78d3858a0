"""Every panel, in the order that it has in its area. A new one is a subclass of `Panel` and a line here."""

from .amounts import AmountsPanel
from .base import Panel
from .colours import ColoursPanel
from .compare import ComparePanel
from .data import DataPanel
from .explanation import ExplanationPanel
from .field import FieldPanel
from .grid import GridPanel
from .history import HistoryPanel
from .isosurfaces import IsosurfacesPanel
from .layers import LayersPanel
from .map import MapPanel
from .method import MethodPanel
from .notes import NotesPanel
from .opacity import OpacityPanel
from .place import PlacePanel
from .point import PointPanel
from .profile import ProfilePanel
from .quality import QualityPanel
from .scenery import SceneryPanel
from .section import SectionPanel
from .slice_view import SliceViewPanel
from .slices import SlicesPanel
from .suggestions import SuggestionsPanel
from .table import TablePanel
from .tuning import TuningPanel
from .variogram import VariogramPanel

PANELS: tuple[type[Panel], ...] = (
    LayersPanel,
    DataPanel,
    PointPanel,
    MethodPanel,
    ExplanationPanel,
    GridPanel,
    ColoursPanel,
    IsosurfacesPanel,
    SlicesPanel,
    MapPanel,
    FieldPanel,
    PlacePanel,
    SceneryPanel,
    ComparePanel,
    NotesPanel,
    OpacityPanel,
    SliceViewPanel,
    SectionPanel,
    ProfilePanel,
    HistoryPanel,
    QualityPanel,
    AmountsPanel,
    SuggestionsPanel,
    TuningPanel,
    VariogramPanel,
    TablePanel,
)
