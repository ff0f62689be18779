// Buttons, boxes and their shortcuts.

import { element, tell } from "../shared.js";
import { control } from "./regions.js";
import { act, changeOf, look } from "./requests.js";
import { goals, retime } from "./retiming.js";

/** @param {HTMLElement} [inside] the focus, which goes back to the menu's button */
function closeMenu(inside) {
  const menu = document.querySelector("details.menu[open]");
  if (inside && menu?.contains(inside)) control("downloads")?.focus();
  menu?.removeAttribute("open");
}

addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLElement)) return closeMenu();
  if (target.matches("summary")) return;
  const { action, sheet, kind } = target.dataset;
  if (target.matches(".menu button")) tell(element("message").dataset.working ?? "", false);
  closeMenu(target);
  if (action && goals.includes(action)) retime(action, "everything" in target.dataset);
  else if (action) act(action);
  else if (sheet) look({ sheet });
  else if (kind && target instanceof HTMLButtonElement) act("change", changeOf(target));
});

addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement) || target.form) return;
  const checkbox = target instanceof HTMLInputElement && target.type === "checkbox";
  if (target.dataset.view) look({ [target.dataset.view]: checkbox ? target.checked : target.value });
  else if (target.value === "") look({});
  else if (target.dataset.kind) act("change", { ...changeOf(target), value: Number(target.value) });
});

addEventListener("keydown", (event) => {
  const typed = event.target;
  if (!(typed instanceof Element) || typed.closest("dialog") || document.body.classList.contains("dragging")) return;
  if (event.key === "Escape" && typed instanceof HTMLElement) closeMenu(typed);
  if (!event.ctrlKey && !event.metaKey) return;
  const action = { z: event.shiftKey ? "redo" : "undo", y: "redo", s: "save" }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  if (action === "save" && typed instanceof HTMLInputElement) typed.blur(); // which commits what was typed
  act(action);
});
