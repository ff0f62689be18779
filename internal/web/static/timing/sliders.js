// Moves offsets and splits on the diagrams, by pointer and by key.

import { enqueue, waiting } from "../shared.js";
import { changeOf, look, send } from "./requests.js";
import { view } from "./view.js";

/**
 * A drag in progress. `wanted` is where the pointer is, and `possible` the last position that was accepted.
 * @typedef {{change: import("./requests.js").Change, x: number, scale: number, wanted: number, possible: number, waiting: boolean}} Drag
 */

/** @type {Drag | null} */
let drag = null;

/** @param {Event} event */
function sliderOf(event) {
  return event.target instanceof SVGElement && event.target.matches("[role=slider]") ? event.target : null;
}

/**
 * Asks for the newest position only, so that a slow machine skips frames and never lags.
 * @param {Drag} moving
 */
function preview(moving) {
  if (moving.waiting) return;
  moving.waiting = true;
  enqueue(async () => {
    moving.waiting = false;
    const value = moving.wanted;
    if (await send("preview", { change: { ...moving.change, value } })) moving.possible = value;
  });
}

/** @param {boolean} keep */
function endDrag(keep) {
  const ended = drag;
  if (!ended) return;
  drag = null;
  document.body.classList.remove("dragging");
  enqueue(() => (keep && ended.possible !== 0 ? send("change", { change: { ...ended.change, value: ended.possible } }) : send("")));
}

addEventListener("pointerdown", (event) => {
  const slider = sliderOf(event);
  if (!slider?.ownerSVGElement || event.button !== 0) return;
  event.preventDefault();
  slider.focus({ preventScroll: true });
  const change = changeOf(slider);
  if (view.base) {
    look({ junction: change.junction });
    return;
  }
  enqueue(async () => Object.assign(view, { junction: change.junction }));
  const zoom = slider.ownerSVGElement.getScreenCTM()?.a ?? 1;
  drag = { change, x: event.clientX, scale: Number(slider.dataset.scale) * zoom, wanted: 0, possible: 0, waiting: false };
  // The slider itself is replaced at every step, so the page holds the pointer.
  document.body.setPointerCapture(event.pointerId);
  document.body.classList.add("dragging");
});

addEventListener("pointermove", (event) => {
  if (!drag) return;
  const seconds = Math.round((event.clientX - drag.x) / drag.scale);
  if (seconds === drag.wanted) return;
  drag.wanted = seconds;
  preview(drag);
});

addEventListener("pointerup", () => endDrag(true));
addEventListener("pointercancel", () => endDrag(false));

/**
 * @param {KeyboardEvent} event
 * @param {SVGElement} slider
 */
function steer(event, slider) {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const neighbour = { ArrowUp: slider.previousElementSibling, ArrowDown: slider.nextElementSibling }[event.key];
  if (step === undefined && neighbour === undefined) return;
  event.preventDefault();
  if (event.repeat && waiting() > 1) return; // a held key must not run on after it is let go
  if (step && !view.base) {
    const change = { ...changeOf(slider), value: step * (event.shiftKey ? 5 : 1) };
    enqueue(() => {
      view.junction = change.junction ?? "";
      return send("change", { change });
    });
  } else if (neighbour instanceof SVGElement && neighbour.matches("[role=slider]")) {
    neighbour.focus({ preventScroll: true });
    look({ junction: neighbour.dataset.junction });
  }
}

addEventListener("keydown", (event) => {
  const slider = sliderOf(event);
  if (drag) {
    if (event.key === "Escape") endDrag(false);
  } else if (slider && !event.altKey && !event.ctrlKey && !event.metaKey) {
    steer(event, slider);
  }
});
