// The workbench's page. It does no traffic arithmetic: it turns gestures into requests, and shows
// the regions of HTML that come back.

/** @typedef {{period: string, place: string, junction: string, platoons: boolean, base: boolean}} View */
/** @typedef {{kind: string, junction?: string, phase?: string, from?: string, value?: number, relative?: boolean}} Change */
/** @typedef {{view: View, regions: Record<string, string> | null, message: string, failed: boolean, download: string}} Reply */
/**
 * A drag in progress. `wanted` is where the pointer is, and `possible` the last position that was accepted.
 * @typedef {{change: Change, x: number, scale: number, wanted: number, possible: number, waiting: boolean}} Drag
 */

/** The height, in pixels, that a time-space diagram needs besides its junctions. */
const diagramMargins = 215;
const slowActions = ["bands", "offsets", "optimize"];

/** @param {string} id */
function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

const diagram = element("diagram");
const message = element("message");
const address = new URLSearchParams(location.hash.slice(1));

/** @type {View} */
const view = {
  period: address.get("period") ?? "",
  place: address.get("place") ?? "",
  junction: address.get("junction") ?? "",
  platoons: address.get("platoons") === "true",
  base: false,
};
/** @type {Drag | null} */
let drag = null;
let queue = Promise.resolve();
let pending = 0;
/** Settles when a press on a control ends. Replacing the control before that would lose the click. */
let released = Promise.resolve();

/**
 * Runs tasks one after another, so that replies are shown in the order of the gestures.
 * @param {() => Promise<unknown>} task
 */
function enqueue(task) {
  pending++;
  document.body.ariaBusy = "true";
  queue = queue.then(task).then(
    () => undefined,
    () => tell(message.dataset.offline ?? "", true),
  ).finally(() => {
    document.body.classList.remove("working");
    document.body.ariaBusy = String(--pending > 0);
  });
}

/**
 * @param {string} text
 * @param {boolean} failed
 */
function tell(text, failed) {
  message.textContent = text;
  message.classList.toggle("failed", failed);
}

/**
 * @param {string} action
 * @param {Change} [change]
 * @returns {Promise<boolean>} whether it was accepted
 */
async function send(action, change) {
  if (slowActions.includes(action)) {
    document.body.classList.add("working");
    tell(message.dataset.working ?? "", false);
  }
  const response = await fetch("/api", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({
      view, action, change,
      width: diagram.clientWidth,
      height: innerHeight - 125 - diagramMargins,
      panelWidth: element("signal").clientWidth,
    }),
  });
  if (!response.ok) {
    tell(await response.text(), true);
    return false;
  }
  const reply = /** @type {Reply} */ (await response.json());
  await released;
  tell(reply.message, reply.failed);
  if (reply.regions) show(reply.regions);
  if (action !== "preview") remember(reply.view);
  if (reply.download) download(reply.download);
  return !reply.failed;
}

/** @param {Record<string, string>} regions which the server has escaped */
function show(regions) {
  const key = document.activeElement?.getAttribute("data-key");
  for (const [id, html] of Object.entries(regions)) element(id).innerHTML = html;
  if (!key) return;
  const again = document.querySelector(`[data-key="${CSS.escape(key)}"]`);
  if (again instanceof HTMLElement || again instanceof SVGElement) again.focus({ preventScroll: true });
  if (again instanceof HTMLInputElement && again.type === "number") again.select();
}

/** @param {View} shown */
function remember(shown) {
  Object.assign(view, shown);
  document.body.classList.toggle("base", view.base);
  const { period, place, junction } = view;
  const hash = `#${new URLSearchParams({ period, place, junction, platoons: String(view.platoons) })}`;
  if (hash !== location.hash) history.replaceState(null, "", hash);
}

/** @param {string} plan */
function download(plan) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([plan], { type: "application/yaml" }));
  link.download = "plan.yaml";
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * @param {string} action
 * @param {Change} [change]
 */
function act(action, change) {
  enqueue(() => send(action, change));
}

/** @param {Partial<View>} other */
function look(other) {
  enqueue(() => {
    Object.assign(view, other);
    return send("");
  });
}

/** @param {Event} event */
function sliderOf(event) {
  return event.target instanceof SVGElement && event.target.matches("[role=slider]") ? event.target : null;
}

/**
 * @param {HTMLElement | SVGElement} control
 * @returns {Change}
 */
function changeOf(control) {
  const { kind, junction, phase, from } = control.dataset;
  return { kind: kind ?? "", junction, phase, from, relative: control instanceof SVGElement };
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
    if (await send("preview", { ...moving.change, value })) moving.possible = value;
  });
}

/** @param {boolean} keep */
function endDrag(keep) {
  const ended = drag;
  if (!ended) return;
  drag = null;
  document.body.classList.remove("dragging");
  enqueue(() => (keep && ended.possible !== 0 ? send("change", { ...ended.change, value: ended.possible }) : send("")));
}

addEventListener("pointerdown", (event) => {
  if (event.button === 0 && event.target instanceof HTMLElement && event.target.closest("button, label") && !event.target.closest("select")) {
    released = new Promise((resolve) => {
      for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => setTimeout(resolve), { once: true });
      setTimeout(resolve, 1000);
    });
  }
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
  if (event.repeat && pending > 1) return; // a held key must not run on after it is let go
  if (step && !view.base) {
    const change = { ...changeOf(slider), value: step * (event.shiftKey ? 5 : 1) };
    enqueue(() => {
      view.junction = change.junction ?? "";
      return send("change", change);
    });
  } else if (neighbour instanceof SVGElement && neighbour.matches("[role=slider]")) {
    neighbour.focus();
    look({ junction: neighbour.dataset.junction });
  }
}

addEventListener("keydown", (event) => {
  const slider = sliderOf(event);
  if (drag) {
    if (event.key === "Escape") endDrag(false);
  } else if (event.ctrlKey || event.metaKey) {
    const action = { z: event.shiftKey ? "redo" : "undo", y: "redo", s: "save" }[event.key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    const typed = event.target;
    if (action === "save" && typed instanceof HTMLInputElement) typed.blur(); // which commits what was typed
    act(action);
  } else if (slider && !event.altKey) {
    steer(event, slider);
  }
});

addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLElement)) return;
  if (target.dataset.action) act(target.dataset.action);
  else if (target instanceof HTMLButtonElement) act("change", changeOf(target));
});

addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement)) return;
  const checkbox = target instanceof HTMLInputElement && target.type === "checkbox";
  if (target.dataset.view) look({ [target.dataset.view]: checkbox ? target.checked : target.value });
  else if (target.value === "") look({});
  else if (target.dataset.kind) act("change", { ...changeOf(target), value: Number(target.value) });
});

let resizing = 0;
addEventListener("resize", () => {
  clearTimeout(resizing);
  resizing = setTimeout(() => look({}), 150);
});

look({});
