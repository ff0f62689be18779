// Picks corridors and junctions on the map, and pans it.

import { element, enqueue } from "../shared.js";
import { control } from "./regions.js";
import { look, lookAgain, send } from "./requests.js";
import { view } from "./view.js";

const diagram = element("diagram");
/** A press that moves less than this many pixels is a click. */
const steady = 4;

/** Returns the ground of the map, or null on another sheet. */
export function plot() {
  return diagram.querySelector("[data-plot] > rect");
}

/** @param {Element} mark */
function middleOf(mark) {
  const { x, y, width, height } = mark.getBoundingClientRect();
  return { x: x + width / 2, y: y + height / 2 };
}

/**
 * Moves the view by some pixels of the map as it is drawn.
 * @param {number} x
 * @param {number} y
 */
function pan(x, y) {
  const box = plot()?.getBoundingClientRect();
  if (!box) return;
  view.mapX += x / box.width / view.mapZoom;
  view.mapY += y / box.height / view.mapZoom;
}

/** The mark that was last brought to the middle. It is not moved again until the map is redrawn. */
let centred = /** @type {Element | null} */ (null);

export function centreOnJunction() {
  const mark = control(`map junction ${view.junction}`);
  const ground = plot();
  if (!mark || !ground || mark === centred) return;
  centred = mark;
  pan(middleOf(mark).x - middleOf(ground).x, middleOf(mark).y - middleOf(ground).y);
}

/** @param {Element} mark */
function isInSight(mark) {
  const box = plot()?.getBoundingClientRect();
  const { x, y } = middleOf(mark);
  return box !== undefined && x > box.left && x < box.right && y > box.top && y < box.bottom;
}

/** @param {SVGElement} mark of a junction or a corridor */
function pick(mark) {
  const { place, junction } = mark.dataset;
  enqueue(() => {
    Object.assign(view, { place, junction: junction ?? view.junction });
    const drawn = control(`map junction ${junction}`);
    if (drawn && !isInSight(drawn)) centreOnJunction();
    return send("");
  });
}

/** @param {Event} event */
function markOf({ target }) {
  return target instanceof SVGElement && target.matches("[data-place]") ? target : null;
}

/** @type {{x: number, y: number, moved: boolean, mark: SVGElement | null} | null} */
let press = null;
/** The mark is redrawn between two clicks, so the browser's own dblclick may never come. */
let lastClick = { key: "", time: 0 };

diagram.addEventListener("pointerdown", (event) => {
  if (event.button === 0 && event.target instanceof Element && event.target.closest("[data-plot]")) {
    press = { x: event.clientX, y: event.clientY, moved: false, mark: markOf(event) };
  }
});

addEventListener("pointermove", ({ clientX, clientY }) => {
  if (!press) return;
  press.moved ||= Math.hypot(clientX - press.x, clientY - press.y) > steady;
  if (press.moved) diagram.querySelector("[data-pans]")?.setAttribute("transform", `translate(${clientX - press.x} ${clientY - press.y})`);
});

addEventListener("pointerup", ({ clientX, clientY, timeStamp }) => {
  const doubleClick = 400; // ms
  const ended = press;
  press = null;
  if (ended?.moved) {
    lookAgain(() => pan(ended.x - clientX, ended.y - clientY));
  } else if (ended?.mark) {
    const key = ended.mark.dataset.key ?? "";
    if (key === lastClick.key && timeStamp - lastClick.time < doubleClick) look({ sheet: "diagram" });
    else pick(ended.mark);
    lastClick = { key, time: timeStamp };
  }
});

addEventListener("pointercancel", () => {
  if (press?.moved) look({});
  press = null;
});

/**
 * Returns the nearest junction in a direction, favouring those straight ahead.
 * @param {Element} from
 * @param {number[]} direction
 */
function neighbourOf(from, [east, south]) {
  const sidewaysCost = 3;
  const start = middleOf(from);
  let nearest = null;
  let least = Infinity;
  for (const mark of Array.from(diagram.querySelectorAll("circle[data-junction]"))) {
    const x = middleOf(mark).x - start.x;
    const y = middleOf(mark).y - start.y;
    const ahead = x * east + y * south;
    const cost = ahead + sidewaysCost * Math.abs(x * south - y * east);
    if (ahead > 0 && cost < least && mark instanceof SVGElement) {
      nearest = mark;
      least = cost;
    }
  }
  return nearest;
}

diagram.addEventListener("keydown", (event) => {
  const mark = markOf(event);
  const direction = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
  if (!mark || event.altKey || !(direction || event.key === "Enter" || event.key === " ")) return;
  event.preventDefault();
  const junction = control(`map junction ${mark.dataset.junction ?? view.junction}`) ?? mark;
  const next = direction ? neighbourOf(junction, direction) : mark;
  if (!next) return;
  next.focus({ preventScroll: true });
  pick(next);
  if (event.key !== "Enter") return;
  look({ sheet: "diagram" });
  enqueue(async () => (control(`offset ${view.junction}`) ?? control("diagram"))?.focus());
});
