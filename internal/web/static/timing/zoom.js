// Zooms the time-space diagram and the map. The server redraws them, so their text keeps its size.

import { element } from "../shared.js";
import { centreOnJunction, plot } from "./map.js";
import { lookAgain } from "./requests.js";
import { view } from "./view.js";

const factor = 1.5;
/** How far a wheel turns for one step, in pixels. */
const notch = 50;

/**
 * @param {number} step 1 for closer, −1 for farther
 * @param {MouseEvent} [pointer] what is under it stays there on the map
 */
function zoomSpace(step, pointer) {
  lookAgain(() => {
    const box = plot()?.getBoundingClientRect();
    if (!box) {
      view.stretch *= factor ** step;
      return;
    }
    const before = view.mapZoom;
    if (!pointer && step > 0) centreOnJunction();
    view.mapZoom = Math.min(Math.max(before * factor ** step, 1), 64);
    if (view.mapZoom === 1) {
      Object.assign(view, { mapX: 0, mapY: 0 });
    } else if (pointer) {
      const shift = 1 / before - 1 / view.mapZoom;
      view.mapX += ((pointer.clientX - box.x) / box.width - 0.5) * shift;
      view.mapY += ((pointer.clientY - box.y) / box.height - 0.5) * shift;
    }
  });
}

/** @param {number} step */
function zoomTime(step) {
  lookAgain(() => {
    const drawn = Number(document.querySelector("[data-cycles]")?.getAttribute("data-cycles"));
    if (drawn) view.cycles = Math.max((view.cycles || drawn) - step, 1);
  });
}

function fit() {
  lookAgain(() => Object.assign(view, plot() ? { mapZoom: 1, mapX: 0, mapY: 0 } : { cycles: 0, stretch: 1 }));
}

addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLElement)) return;
  const step = Number(target.dataset.step);
  if (target.dataset.zoom === "space") zoomSpace(step);
  if (target.dataset.zoom === "time") zoomTime(step);
  if (target.dataset.zoom === "fit") fit();
});

/** @type {Record<string, () => void>} */
const keys = {
  "+": () => zoomSpace(1),
  "=": () => zoomSpace(1),
  "-": () => zoomSpace(-1),
  "]": () => zoomTime(1),
  "[": () => zoomTime(-1),
  "0": fit,
};

const zoomable = () => element("zoom").childElementCount > 0 && !document.body.classList.contains("dragging");

addEventListener("keydown", (event) => {
  const typing = event.target instanceof Element && event.target.closest("input[type=number], select, dialog");
  if (!typing && zoomable() && !event.ctrlKey && !event.metaKey) keys[event.key]?.();
});

let turned = 0;
element("diagram").addEventListener("wheel", (event) => {
  if (!(event.ctrlKey || event.metaKey) || !zoomable()) return;
  event.preventDefault();
  const delta = event.deltaY || event.deltaX;
  turned += event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? delta : delta * notch;
  if (Math.abs(turned) < notch) return;
  const step = -Math.sign(turned);
  turned = 0;
  if (event.shiftKey) zoomTime(step);
  else zoomSpace(step, event);
}, { passive: false });
