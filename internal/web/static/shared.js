// What the timing page and the study editor both need. Each has a #message, whose data-offline
// says that the server is gone.

/** @param {string} id */
export function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * Shows a message, as text.
 * @param {string} text
 * @param {boolean} failed
 */
export function tell(text, failed) {
  const message = element("message");
  message.textContent = text;
  message.classList.toggle("failed", failed);
}

let queue = Promise.resolve();
let pending = 0;

/** Counts the tasks that are running or waiting. */
export function waiting() {
  return pending;
}

/** The server did not answer at all. */
class Offline extends Error {}

/**
 * Runs tasks one after another, so that replies are shown in the order of the gestures. The body is
 * aria-busy until the last has ended.
 * @param {() => Promise<unknown>} task
 */
export function enqueue(task) {
  queue = busyUntil(queue.then(task));
}

/**
 * Keeps the body aria-busy for work that does not hold up the queue.
 * @param {Promise<unknown>} work
 */
export function busyUntil(work) {
  pending++;
  document.body.ariaBusy = "true";
  return work.then(
    () => undefined,
    (error) => (error instanceof Offline ? tell(element("message").dataset.offline ?? "", true) : reportError(error)),
  ).finally(() => {
    document.body.ariaBusy = String(--pending > 0);
  });
}

/**
 * Posts JSON, from a task of the queue. If the server refuses, it tells why and returns null.
 * @param {string} path
 * @param {unknown} request
 * @returns {Promise<unknown>}
 */
export async function post(path, request) {
  const body = JSON.stringify(request);
  try {
    const response = await fetch(path, { method: "POST", headers: { "Content-Type": "application/json" }, body });
    if (response.ok) return await response.json();
    tell(await response.text(), true);
    return null;
  } catch (cause) {
    throw new Offline(path, { cause });
  }
}

/**
 * Hands the browser a file to save.
 * @param {string} name
 * @param {BlobPart} content text, or bytes
 * @param {string} [type]
 */
export function download(name, content, type = "application/octet-stream") {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * @param {string} name
 * @param {string} base64 as Go writes a []byte in JSON
 * @param {string} [type]
 */
export function downloadBase64(name, base64, type) {
  download(name, Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)), type);
}
