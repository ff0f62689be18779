// Brings a region up to date without replacing what has not changed. A reply comes while the next field
// is being typed into, and must take neither the focus nor the text.

/**
 * @param {Element} region
 * @param {string} html which the server has escaped
 * @param {string} [answered] the key of the field that the reply is about, which takes the server's value
 */
export function morph(region, html, answered) {
  const fresh = document.createElement("template");
  fresh.innerHTML = html;
  morphChildren(region, fresh.content, answered);
}

/**
 * @param {Node} a
 * @param {Node} b
 */
function alike(a, b) {
  if (!(a instanceof Element && b instanceof Element)) return a.nodeName === b.nodeName;
  return a.nodeName === b.nodeName && ["data-key", "data-shows"].every((name) => a.getAttribute(name) === b.getAttribute(name));
}

/**
 * @param {Node} old
 * @param {Node} fresh
 * @param {string} [answered]
 */
function morphChildren(old, fresh, answered) {
  const wanted = [...fresh.childNodes];
  wanted.forEach((node, i) => {
    const have = old.childNodes[i];
    if (!have) old.appendChild(node);
    else if (!alike(have, node)) have.replaceWith(node);
    else if (have instanceof Element && node instanceof Element) morphElement(have, node, answered);
    else if (have.nodeValue !== node.nodeValue) have.nodeValue = node.nodeValue;
  });
  while (old.childNodes.length > wanted.length) old.lastChild?.remove();
}

/**
 * @param {Element} old
 * @param {Element} fresh
 * @param {string} [answered]
 */
function morphElement(old, fresh, answered) {
  const chosen = fresh instanceof HTMLSelectElement ? fresh.value : "";
  const kept = old instanceof HTMLInputElement || old instanceof HTMLSelectElement ? keeps(old, answered) : undefined;
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  morphChildren(old, fresh, answered);
  if (old instanceof HTMLSelectElement) {
    old.value = kept ?? chosen;
    if (old.selectedIndex < 0) old.value = chosen;
  } else if (old instanceof HTMLInputElement && kept === undefined) {
    if (old.type === "checkbox") old.checked = old.defaultChecked;
    else if (old.value !== old.defaultValue) old.value = old.defaultValue;
  }
}

/**
 * Returns what a field holds if the server does not know of it yet: text that is still being typed, a change
 * that waits its turn, or a field that only goes with a button.
 * @param {HTMLInputElement | HTMLSelectElement} field
 * @param {string} [answered]
 */
function keeps(field, answered) {
  if (field.dataset.arg) return field.value;
  if (field.dataset.key === answered) unsent.delete(field);
  return unsent.has(field) ? field.value : undefined;
}

/** @type {WeakSet<EventTarget>} */
const unsent = new WeakSet();
addEventListener("input", ({ target }) => target && unsent.add(target));
// Typing that ends as it began sends nothing.
addEventListener("focusout", ({ target }) => {
  if (target instanceof HTMLInputElement && target.type === "text" && target.value === target.defaultValue) unsent.delete(target);
});
