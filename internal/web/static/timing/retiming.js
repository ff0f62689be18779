// Starts a design or a search with its options, and follows its progress.

import { busyUntil, element, enqueue, post } from "../shared.js";
import { control } from "./regions.js";
import { replies, send } from "./requests.js";
import { view } from "./view.js";

/** @typedef {import("./requests.js").Progress} Progress */

export const goals = ["design", "bands", "offsets", "optimize"];

const dialog = /** @type {HTMLDialogElement} */ (element("options"));
const form = /** @type {HTMLFormElement} */ (element("steering"));
const bar = /** @type {HTMLProgressElement} */ (element("done"));
const stop = element("stop");

/** Returns the options that differ from the usual. */
function options() {
  /** @type {Record<string, number | boolean>} */
  const chosen = {};
  for (const field of Array.from(form.querySelectorAll("input"))) {
    if (field.type !== "checkbox") {
      if (field.value !== "") chosen[field.name] = field.valueAsNumber;
    } else if (field.checked !== "inverse" in field.dataset) {
      chosen[field.name] = true;
    }
  }
  return chosen;
}

/** The key of the button that began the retiming, which gets the focus back. */
let begunBy = "";
let following = false;

/**
 * @param {string} goal
 * @param {boolean} everything whether to take the whole network and all periods
 */
export function retime(goal, everything) {
  if (!form.checkValidity()) {
    dialog.showModal();
    form.reportValidity();
    return;
  }
  begunBy = goal;
  enqueue(() => {
    if (everything) Object.assign(view, { scope: "network", periods: "all" });
    return send(goal, { options: options(), background: true });
  });
}

/**
 * Asks outside the queue, so that the page goes on answering.
 * @param {Progress | undefined} progress
 */
async function follow(progress) {
  element("progress").hidden = false;
  if (begunBy) stop.focus();
  try {
    while (progress) {
      bar.value = progress.done;
      element("doing").textContent = progress.text;
      const reply = /** @type {{progress?: Progress} | null} */ (await post("/api", { action: "progress" }));
      progress = reply?.progress;
    }
  } finally {
    following = false;
    const focused = document.activeElement === stop;
    element("progress").hidden = true;
    enqueue(async () => {
      await send("");
      if (focused) control(begunBy)?.focus();
      begunBy = "";
    });
  }
}

replies.addEventListener("retiming", (event) => {
  if (following || !(event instanceof CustomEvent)) return;
  following = true;
  busyUntil(follow(event.detail));
});

stop.addEventListener("click", () => enqueue(() => post("/api", { action: "stop" })));

addEventListener("click", ({ target }) => {
  if (target === control("options")) dialog.showModal();
});

function close() {
  if (form.reportValidity()) dialog.close();
}

element("close-options").addEventListener("click", close);
form.addEventListener("submit", (event) => event.preventDefault());
dialog.addEventListener("close", () => {
  document.body.classList.toggle("steered", Object.keys(options()).length > 0);
  control("options")?.focus();
});
