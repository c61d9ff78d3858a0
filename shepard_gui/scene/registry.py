"""Every layer and annotation, in the order in which they are prepared and drawn."""

from .annotations.axes import AxesLayer
from .annotations.legend import LegendLayer
from .annotations.line_labels import LineLabelsLayer
from .annotations.map_marks import MapMarksLayer
from .annotations.names import NamesLayer
from .layer import Layer
from .layers.edges import EdgesLayer
from .layers.fences import FencesLayer
from .layers.flow import FlowLayer
from .layers.geography import GeographyLayer
from .layers.octree import OctreeLayer
from .layers.points import PointsLayer
from .layers.slices import SlicesLayer
from .layers.surfaces import SurfacesLayer
from .layers.terrain import TerrainLayer
from .layers.traces import TracesLayer
from .layers.volume import VolumeLayer

LAYERS: tuple[type[Layer], ...] = (
    AxesLayer,
    VolumeLayer,
    SlicesLayer,
    FencesLayer,
    EdgesLayer,
    OctreeLayer,
    SurfacesLayer,
    TerrainLayer,
    GeographyLayer,
    TracesLayer,
    FlowLayer,
    # After all other geometry, since their soft edges blend with whatever is already there.
    PointsLayer,
    MapMarksLayer,
    LegendLayer,
    LineLabelsLayer,
    NamesLayer,
)
#: Those that draw a field. Every layer of a project has its own.
MARKS: tuple[type[Layer], ...] = (
    VolumeLayer,
    SlicesLayer,
    FencesLayer,
    SurfacesLayer,
    FlowLayer,
    LineLabelsLayer,
)
#: Those that are drawn once, with the first field. The rest belong to the selected layer, as its points do.
SCENERY: tuple[type[Layer], ...] = (AxesLayer, TerrainLayer, GeographyLayer, MapMarksLayer)
