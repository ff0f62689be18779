// The study's page. It knows nothing of studies: it sends what is done to a control, and shows the regions
// of HTML that come back.

import { downloadBase64, element, enqueue, post, tell, waiting } from "../shared.js";
import { morph } from "./morph.js";

/** @typedef {{page: string, tab: string, period: string, phase: string}} View */
/** @typedef {{Name: string, Data: string}} Upload with its data in base 64 */
/** @typedef {{key?: string, version?: number, value?: string, paste?: boolean, args?: Record<string, string>, file?: Upload}} Use */
/** @typedef {{view: View, version: number, regions: Record<string, string>, message: string, failed: boolean, download: Upload | null}} Reply */

const address = new URLSearchParams(location.hash.slice(1));
/** @type {View} */
const view = { page: address.get("page") ?? "", tab: address.get("tab") ?? "", period: address.get("period") ?? "", phase: "" };
let version = 0;
// A key holds its row's place. One that was read before a button's reply moved the rows would reach another row.
let reshapes = 0;
const stale = -1;

/**
 * @param {Use} use
 * @param {string} [answered] the key of the field that takes the reply's value
 * @returns {Promise<boolean>} whether it was accepted
 */
async function send(use, answered = use.key) {
  const reply = /** @type {Reply | null} */ (await post("/api/study", { view, version, ...use }));
  if (!reply) return false;
  const focused = document.activeElement;
  const moved = reply.view.page !== view.page;
  for (const [id, html] of Object.entries(reply.regions)) morph(element(id), html, answered);
  Object.assign(view, reply.view);
  version = reply.version;
  history.replaceState(null, "", `#${new URLSearchParams({ page: view.page, tab: view.tab, period: view.period })}`);
  tell(reply.message, reply.failed);
  if (reply.download) downloadBase64(reply.download.Name, reply.download.Data);
  if (focused && !focused.isConnected) refocus(moved ? null : focused.getAttribute("data-key"));
  return !reply.failed;
}

/**
 * Keeps the keyboard in the form when its control has gone.
 * @param {string | null} key
 */
function refocus(key) {
  const again = key && document.querySelector(`[data-key="${CSS.escape(key)}"]`);
  const next = again || document.querySelector("#form [aria-current=true], #form [data-key]");
  if (next instanceof HTMLElement) next.focus();
}

/**
 * @param {Partial<View>} other
 * @param {string} [answered]
 */
function look(other, answered) {
  enqueue(() => {
    Object.assign(view, other);
    return send({}, answered);
  });
}

/** @param {Use} use */
function act(use) {
  const seen = reshapes;
  enqueue(() => sendSeen(use, seen));
}

/**
 * @param {Use} use
 * @param {number} seen how often the rows had moved when the control was used
 */
async function sendSeen(use, seen) {
  const key = use.key ?? "";
  const before = version;
  const accepted = await send(seen !== reshapes && /\/\d/.test(key) ? { ...use, version: stale } : use);
  if (version !== before && /^(undo|redo)$|\/remove$|\/lanes\/add\//.test(key)) reshapes++;
  return accepted;
}

/**
 * Returns the fields that go with a button.
 * @param {Element} button
 */
function fieldsOf(button) {
  return /** @type {HTMLInputElement[]} */ ([...(button.closest(".block")?.querySelectorAll("[data-arg]") ?? [])]);
}

/** @param {HTMLInputElement[]} fields */
function argsOf(fields) {
  return Object.fromEntries(fields.map((field) => [field.dataset.arg ?? "", field.value.trim()]));
}

/** @param {HTMLInputElement} field */
function upload(field) {
  const file = field.files?.[0];
  if (!file) return;
  const args = argsOf(fieldsOf(field));
  enqueue(async () => {
    const url = await new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve(reader.result);
      reader.onerror = () => reject(reader.error);
      reader.readAsDataURL(file);
    });
    await send({ key: field.dataset.key, args, file: { Name: file.name, Data: String(url).split(",").slice(1).pop() ?? "" } });
  });
}

/**
 * Opens the fields of the approach or crossing that was picked on the sketch.
 * @param {Event} event
 */
function pick(event) {
  const part = event.target instanceof Element ? event.target.closest("[data-approach], [data-crossing]") : null;
  if (!(part instanceof SVGElement)) return;
  event.preventDefault();
  const { approach, crossing } = part.dataset;
  look({ tab: approach ? "lanes" : "crossings" });
  enqueue(async () => {
    const fields = [...document.querySelectorAll(approach ? `#approach-${approach} input` : "#form input")].filter((field) => field instanceof HTMLInputElement);
    const field = fields.find((input) => approach || input.value === crossing);
    field?.closest(".block")?.scrollIntoView({ block: "start" });
    field?.focus();
  });
}

addEventListener("click", (event) => {
  pick(event);
  const control = event.target instanceof Element ? event.target.closest("button, .tabs a") : null;
  if (control instanceof HTMLAnchorElement) {
    event.preventDefault(); // what was typed last must be in the study first
    const unanswered = waiting() > 0;
    enqueue(async () => {
      if (control.dataset.refusal) tell(control.dataset.refusal, true);
      else if (!unanswered || !element("message").classList.contains("failed")) location.assign(control.href);
    });
  } else if (control instanceof HTMLButtonElement && control.dataset.view) {
    look({ [control.dataset.view]: control.value });
  } else if (control instanceof HTMLButtonElement) {
    // A double click would remove the next row too, or answer Quit's warning unread.
    if (event.detail > 1 && !["undo", "redo"].includes(control.dataset.key ?? "")) return;
    const fields = fieldsOf(control);
    const args = argsOf(fields);
    const seen = reshapes;
    enqueue(async () => {
      if (await sendSeen({ key: control.dataset.key, args }, seen)) for (const field of fields) if (field.type === "text") field.value = field.defaultValue;
    });
  }
});

addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement) || target.dataset.arg) return;
  const key = target.dataset.key;
  if (target.dataset.view) look({ [target.dataset.view]: target.value }, key);
  else if (!(target instanceof HTMLInputElement)) act({ key, value: target.value });
  else if (target.type === "file") upload(target);
  else if (target.type === "checkbox") act({ key, value: target.checked ? "true" : "" });
  else act({ key, value: target.value });
});

addEventListener("paste", (event) => {
  const cells = event.clipboardData?.getData("text/plain") ?? "";
  if (!(event.target instanceof HTMLInputElement) || !("pastes" in event.target.dataset) || !/[\t\n]/.test(cells)) return;
  event.preventDefault();
  act({ key: event.target.dataset.key, value: cells, paste: true });
});

addEventListener("keydown", (event) => {
  const field = event.target instanceof HTMLInputElement ? event.target : null;
  if (event.ctrlKey || event.metaKey) {
    const key = { z: event.shiftKey ? "redo" : "undo", y: "redo", s: "save" }[event.key.toLowerCase()];
    const typing = field?.type === "text" && field.value !== field.defaultValue;
    if (!key || typing && key !== "save") return; // the field undoes its own typing
    event.preventDefault();
    if (typing) {
      field.blur(); // which sends what was typed
      field.focus();
    }
    act({ key });
  } else if (event.key === "Enter" && field?.dataset.arg) {
    field.closest(".block")?.querySelector("button")?.click();
  } else if (event.key === "Enter" || event.key === " ") {
    pick(event);
  }
});

look({});
