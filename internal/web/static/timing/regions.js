// Puts the server's HTML on the page without losing the user's place.

import { element } from "../shared.js";
import { view } from "./view.js";

/** Settles when a press on a control ends. Replacing the control before that would lose the click. */
export let released = Promise.resolve();

addEventListener("pointerdown", ({ button, target }) => {
  if (button !== 0 || !(target instanceof Element)) return;
  if (!target.closest("button, label, summary, a, [role=button]") || target.closest("select")) return;
  released = new Promise((resolve) => {
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => setTimeout(resolve), { once: true });
    setTimeout(resolve, 1000);
  });
});

/** @param {string} key */
export function control(key) {
  const found = document.querySelector(`[data-key="${CSS.escape(key)}"]`);
  return found instanceof HTMLElement || found instanceof SVGElement ? found : null;
}

/** @param {Record<string, string>} regions which the server has escaped */
export function show(regions) {
  const key = document.activeElement?.getAttribute("data-key");
  for (const [id, html] of Object.entries(regions)) element(id).innerHTML = html;
  const again = key ? control(key) : null;
  again?.focus({ preventScroll: true });
  if (again instanceof HTMLInputElement && again.type === "number") again.select();
}

let revealed = "";

/** Scrolls to the chosen junction when it or the zoom changes. Otherwise the user's scrolling stays. */
export function revealJunction() {
  const chosen = [view.sheet, view.place, view.junction, view.stretch].join("\n");
  if (chosen === revealed) return;
  revealed = chosen;
  const sheet = element("sheet");
  const row = control(`offset ${view.junction}`);
  if (!row || view.stretch === 1) sheet.scrollTop = 0;
  if (!row) return;
  const { top, bottom } = row.getBoundingClientRect();
  const room = sheet.getBoundingClientRect();
  if (top < room.top || bottom > room.bottom) sheet.scrollTop += top - (room.top + room.bottom) / 2;
}
