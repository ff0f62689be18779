// Asks the server, and shows its replies.

import { download, downloadBase64, element, enqueue, post, tell } from "../shared.js";
import { released, revealJunction, show } from "./regions.js";
import { remember, view } from "./view.js";

/** @typedef {import("./view.js").View} View */
/** @typedef {{kind: string, junction?: string, phase?: string, from?: string, value?: number, relative?: boolean}} Change */
/** @typedef {{done: number, text: string}} Progress */
/**
 * @typedef {object} Reply
 * @property {View} view
 * @property {Record<string, string> | null} regions
 * @property {string} message
 * @property {boolean} failed
 * @property {string} download
 * @property {{name: string, type: string, data: string}} [file]
 * @property {Progress} [progress]
 */

/** The height, in pixels, that a time-space diagram needs besides its junctions, as the server has it. */
const diagramMargins = 170;
/** The height of what stands above the sheet. It is fixed, so that a long message rescales nothing. */
const controlsHeight = 150;

/** Sends "retiming" with every reply that finds one under way. */
export const replies = new EventTarget();

/**
 * Call it from a task of the queue.
 * @param {string} action
 * @param {{change?: Change, options?: object, background?: boolean}} [details]
 * @returns {Promise<boolean>} whether it was accepted
 */
export async function send(action, details) {
  const reply = /** @type {Reply | null} */ (await post("/api", {
    view, action, ...details,
    width: element("diagram").clientWidth,
    height: innerHeight - controlsHeight - diagramMargins,
    panelWidth: element("signal").clientWidth,
  }));
  if (!reply) return false;
  await released;
  tell(reply.message, reply.failed);
  if (reply.regions) show(reply.regions);
  if (action !== "preview") {
    remember(reply.view);
    revealJunction();
  }
  if (reply.download) download("plan.yaml", reply.download, "application/yaml");
  if (reply.file) downloadBase64(reply.file.name, reply.file.data, reply.file.type);
  if (reply.progress) replies.dispatchEvent(new CustomEvent("retiming", { detail: reply.progress }));
  return !reply.failed;
}

/**
 * @param {string} action
 * @param {Change} [change]
 */
export function act(action, change) {
  enqueue(() => send(action, { change }));
}

/** @param {Partial<View>} other */
export function look(other) {
  enqueue(() => {
    Object.assign(view, other);
    return send("");
  });
}

/** @type {(() => void)[]} */
let adjustments = [];

/**
 * Changes the view by steps that build on each other. Those that come while one waits share its request.
 * @param {() => void} adjust
 */
export function lookAgain(adjust) {
  if (adjustments.push(adjust) > 1) return;
  enqueue(() => {
    for (const step of adjustments) step();
    adjustments = [];
    return send("");
  });
}

/**
 * @param {HTMLElement | SVGElement} control
 * @returns {Change}
 */
export function changeOf(control) {
  const { kind, junction, phase, from } = control.dataset;
  return { kind: kind ?? "", junction, phase, from, relative: control instanceof SVGElement };
}
