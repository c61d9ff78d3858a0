// What shepard_gui/exports/page writes, once data.js has unpacked its arrays.
// Positions are the scene's, colours are bytes, and a place runs from 0 to 1 along the colour scale.

type Vector = number[];
type Tick = [position: number, words: string];

interface Page {
  palette: Record<"background" | "wall" | "grid" | "edge" | "muted" | "text", string>;
  camera: Camera;
  /** The step that the window showed. */
  first: number;
  /** Each is a Scene with its arrays still packed. */
  steps: { time: string }[];
  blobs: string[];
}

interface Camera {
  azimuth: number;
  elevation: number;
  parallel: boolean;
  /** Null fits the box. */
  focus: Vector | null;
  span: number | null;
}

interface Scene {
  time: string;
  title: string;
  caption: string;
  box: Box;
  /** Towards the lamp, if there is one. */
  lamp: Vector | null;
  /** The first is the volume's; the others are only read under the pointer. */
  fields: Field[];
  volume: Volume;
  shapes: Shape[];
  labels: { layer: string; words: string; position: Vector; rise: number }[];
  measured: Measured | null;
  legends: Legend[];
}

interface Measured {
  layer: string;
  title: string;
  positions: Float32Array;
  values: Float64Array;
  /** 1 where nothing was detected. */
  below: Uint8Array;
}

interface Box {
  half: Vector;
  flat: boolean;
  relief: boolean;
  shown: boolean;
  axes: Axis[];
  /** Lengths for a map's scale bar, the longest first, and north in degrees. */
  bars: Tick[];
  north: number | null;
}

interface Axis {
  name: string;
  title: string;
  centre: number;
  factor: number;
  dates: boolean;
  /** With at most 3, 4, … 8 ticks. */
  ticks: Tick[][];
}

/** A position's index on each axis is position × scale + offset; x runs fastest. */
interface Lattice<Values> {
  values: Values;
  counts: Vector;
  scale: Vector;
  offset: Vector;
}

/** A code stands for centre + width × sinh(start + (code − 1) × step), and 0 for no value. */
interface Field extends Lattice<Uint8Array | Uint16Array> {
  title: string;
  centre: number;
  width: number;
  start: number;
  step: number;
  nearest: boolean;
  cyclic: boolean;
}

interface Volume {
  layer: string;
  shown: boolean;
  /** A plane has no medium; a relief is among the shapes. */
  kind: "medium" | "shaded" | "maximum" | "plane" | "relief";
  low: number;
  high: number;
  log: boolean;
  /** RGBA by support (rows) and place: the root of the opacity of a layer `depth` thick. */
  table: Uint8Array;
  depth: number;
  /** RGBA by support: what is left of a slice in red, and of a surface in green. */
  fade: Uint8Array;
  support: Lattice<Uint8Array>;
  /** 40 leaves a colour as it is. */
  light: Lattice<Uint8Array>;
  cut: { corner: Vector; sides: Vector } | null;
  /** The map, or what the cut lays bare. */
  faces: Rectangle[];
  slices: Slice[];
  levels: Level[];
  isolines: number[];
}

interface Rectangle {
  axis: number;
  lower: Vector;
  upper: Vector;
}

interface Slice {
  shown: boolean;
  position: number;
}

interface Level {
  shown: boolean;
  value: number;
  /** Null takes the colour of the value. */
  colour: Vector | null;
  opacity: number;
}

interface Shape {
  layer: string;
  /** Whether it shows a field, so that its triangles end the pointer's ray. */
  probed: boolean;
  kind: "mesh" | "lines" | "points";
  /** Lines have their ends two by two. */
  positions: Float32Array;
  triangles?: Uint32Array;
  colours?: Uint8Array;
  normals?: Int8Array;
  uv?: Float32Array;
  image?: ImageBitmap;
  colour: Vector;
  lit: boolean;
  /** Both in nominal pixels; the lift is towards the eye. */
  width: number;
  lift: number;
  mark: "disc" | "triangle" | "square";
}

interface Legend {
  title: string;
  colours: string[];
  ticks: Tick[];
  /** Whether values lie beyond each end. */
  beyond: boolean[];
}

/** What the reader has chosen. It holds through all the steps. */
interface Choices {
  hidden: Set<string>;
  slices: Slice[];
  levels: Level[];
}
