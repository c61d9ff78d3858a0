// The legends, switches and sliders. Whatever comes from the data is set as text, never as HTML.

import { coordinateText, placeOf, roundedTo, valueFrom } from "./data.js";

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties @param {(Node | string)[]} children
 */
function element(tag, properties, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/** @param {Legend} legend */
export function legendOf({ title, colours, ticks, beyond }) {
  const bar = element("div", { className: "bar" });
  const bands = colours.map((colour, index) => `${colour} 0 ${((index + 1) * 100) / colours.length}%`);
  bar.style.background = `linear-gradient(to right, ${bands.join()})`;
  beyond.forEach((isPointed, end) => {
    const tip = element("i", { className: end ? "above" : "below", hidden: !isPointed });
    tip.style.color = colours[end * (colours.length - 1)];
    bar.append(tip);
  });
  for (const [place, words] of ticks) {
    bar.appendChild(element("span", {}, words)).style.left = `${100 * place}%`;
  }
  return element("div", { className: "legend" }, title, bar);
}

/** @param {string} name @param {boolean} checked @param {(on: boolean) => void} change */
function toggle(name, checked, change) {
  const box = element("input", { type: "checkbox", checked });
  box.onchange = () => change(box.checked);
  return element("label", {}, box, name);
}

/**
 * @param {string} name @param {HTMLElement} heading @param {Vector} range The least, the greatest and the step.
 * @param {number} value @param {() => string} words @param {(value: number) => void} change
 */
function slider(name, heading, [min, max, step], value, words, change) {
  const input = element("input", { type: "range", min: `${min}`, max: `${max}`, step: `${step}` });
  const output = element("span", {});
  const state = () => {
    output.textContent = words();
    input.setAttribute("aria-valuetext", words());
  };
  input.setAttribute("aria-label", name);
  input.value = `${value}`;
  input.oninput = () => {
    const box = heading.querySelector("input");
    if (box && !box.checked) box.click();
    change(input.valueAsNumber);
    state();
  };
  state();
  return element("div", { className: "slider" }, heading, output, input);
}

/** @param {Page} page @param {(step: number) => void} show */
export function timeControl({ steps, first }, show) {
  let step = first;
  const change = (/** @type {number} */ value) => {
    step = value;
    show(step);
  };
  return slider(
    "Time",
    element("span", {}, "Time"),
    [0, steps.length - 1, 1],
    first,
    () => steps[step].time,
    change,
  );
}

/** @param {string[]} layers @param {Choices} choices @param {() => void} redraw */
export function layerControls(layers, { hidden }, redraw) {
  return layers.map((layer) =>
    toggle(layer, !hidden.has(layer), (on) => {
      if (on) hidden.delete(layer);
      else hidden.add(layer);
      redraw();
    }),
  );
}

/** @param {Scene} scene @param {Choices} choices @param {() => void} redraw */
export function cutControls({ box, volume }, { slices, levels }, redraw) {
  /** @template Part @param {Part} part @param {Partial<Part>} changes */
  const set = (part, changes) => {
    Object.assign(/** @type {object} */ (part), changes);
    redraw();
  };
  const ofSlices = slices.map((slice, axis) => {
    const [name, end] = [`${box.axes[axis].name} slice`, box.half[axis] * Math.sign(box.axes[axis].factor)];
    const heading = toggle(name, slice.shown, (shown) => set(slice, { shown }));
    const words = () => coordinateText(box, axis, slice.position);
    return slider(name, heading, [-1, 1, 0.01], slice.position / end, words, (share) =>
      set(slice, { position: share * end }),
    );
  });
  const ofLevels = levels.map((level) => {
    const [name, place] = [volume.kind === "plane" ? "Isoline" : "Isosurface", placeOf(volume, level.value)];
    const heading = toggle(name, level.shown, (shown) => set(level, { shown }));
    const range = [Math.min(0, place), Math.max(1, place), 0.005];
    return slider(
      name,
      heading,
      range,
      place,
      () => `${level.value}`,
      (to) => {
        const value = valueFrom(volume, to);
        set(level, { value: roundedTo(value, valueFrom(volume, to + 0.0005) - value) });
      },
    );
  });
  return [...ofSlices, ...ofLevels];
}
