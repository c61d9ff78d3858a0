// Starts the page, and draws it again whenever the reader changes something.

import { annotate } from "./annotations.js";
import { cutControls, layerControls, legendOf, timeControl } from "./controls.js";
import { clamp, unpacked } from "./data.js";
import { listen } from "./gestures.js";
import { readingAt } from "./probe.js";
import { Renderer } from "./renderer.js";
import { View } from "./view.js";

/** A frame of a volume gets fewer pixels if it would take more milliseconds than these. */
const [MOVING, RESTING] = [50, 1000];

const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Leave the still picture, and say why.
 * @param {unknown} error
 */
function fail(error) {
  document.body.className = "still";
  part("reason").textContent = `This is a still picture. ${error instanceof Error ? error.message : error}`;
  part("stage").setAttribute("aria-busy", "false");
}

async function start() {
  /** @type {Page} */
  const page = JSON.parse(part("data").textContent ?? "");
  const stage = part("stage");
  const [behind, picture, front] = stage.querySelectorAll("canvas");
  const gl = picture.getContext("webgl2");
  if (!gl) throw new Error("The live view needs WebGL2, which this browser lacks or has turned off.");
  if (!("DecompressionStream" in window))
    throw new Error("The live view needs a browser from 2023 or later.");
  picture.addEventListener("webglcontextlost", () => fail("The graphics card gave up; reload to try again."));
  const muted = (page.palette.muted.match(/\w\w/g) ?? []).map((hex) => parseInt(hex, 16));
  const renderer = new Renderer(gl, muted);
  /** @type {Scene} */
  let scene = await unpacked(page.steps[page.first], page.blobs);
  const { layer, shown, slices, levels } = scene.volume;
  const choices = { hidden: new Set(shown ? [] : [layer]), slices, levels };
  let [camera, wanted, frame, rest, milliseconds] = [page.camera, page.first, 0, 0, Infinity];
  const view = () => new View(scene.box, camera, [stage.clientWidth, stage.clientHeight]);

  const draw = (/** @type {boolean} */ isMoving) => {
    const [seen, began, finest] = [view(), performance.now(), Math.min(devicePixelRatio, 2)];
    const affordable = Math.sqrt((isMoving ? MOVING : RESTING) / milliseconds);
    // At rest it keeps every pixel of CSS, or small points would lose their colours.
    const ratio = scene.volume.slices.length ? clamp(affordable, isMoving ? 0.15 : 1, finest) : finest;
    const labels = scene.labels.filter((label) => !choices.hidden.has(label.layer));
    renderer.draw(scene, choices, seen, ratio);
    annotate([behind, front], seen, labels, page.palette);
    // Reading a pixel waits for the graphics card, whose time is what counts.
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    milliseconds = (performance.now() - began) / ratio ** 2;
    // The first frames also compile, so one at rest is drawn again if it proves that it could be finer.
    const couldBeFiner = ratio < finest && (isMoving || milliseconds * finest ** 2 < RESTING);
    if (couldBeFiner) rest = setTimeout(() => draw(false), 250);
    else stage.setAttribute("aria-busy", "false");
  };
  const redraw = () => {
    stage.setAttribute("aria-busy", "true");
    part("reading").textContent = "";
    clearTimeout(rest);
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => draw(true));
  };
  const layers = new Set([layer]);
  const present = () => {
    renderer.load(scene);
    part("title").textContent = scene.title;
    part("caption").textContent = scene.caption;
    part("legends").replaceChildren(...scene.legends.map(legendOf));
    const added = new Set(
      [...scene.shapes, ...scene.labels].map((each) => each.layer).filter((name) => !layers.has(name)),
    );
    for (const name of added) layers.add(name);
    part("layers").append(...layerControls([...added], choices, redraw));
    redraw();
  };
  const showStep = async (/** @type {number} */ step) => {
    stage.setAttribute("aria-busy", "true");
    wanted = step;
    const next = await unpacked(page.steps[step], page.blobs);
    if (step !== wanted) return;
    scene = next;
    present();
  };
  const move = (/** @type {Camera | null} */ to) => {
    camera = to ?? page.camera;
    redraw();
  };

  document.body.className = scene.box.flat ? "live flat" : "live";
  part("layers").append(...layerControls([layer], choices, redraw));
  if (page.steps.length > 1) part("sliders").append(timeControl(page, (step) => showStep(step).catch(fail)));
  part("sliders").append(...cutControls(scene, choices, redraw));
  part("reset").onclick = () => move(null);
  listen(
    stage,
    view,
    move,
    (pixel) => (part("reading").textContent = readingAt(scene, choices, view(), pixel)),
  );
  present();
  new ResizeObserver(redraw).observe(stage);
}

addEventListener("error", (event) => fail(event.error));
start().catch(fail);
