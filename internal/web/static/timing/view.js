// What the page is looking at. Part of it is kept in the address, so that it outlives a reload.

/**
 * The server's type focus.
 * @typedef {object} View
 * @property {string} period
 * @property {string} place
 * @property {string} junction
 * @property {boolean} platoons
 * @property {boolean} base
 * @property {string} sheet
 * @property {string} scope
 * @property {string} periods
 * @property {number} cycles
 * @property {number} stretch
 * @property {number} mapZoom
 * @property {number} mapX
 * @property {number} mapY
 */

const address = new URLSearchParams(location.hash.slice(1));

/** @type {View} */
export const view = {
  period: address.get("period") ?? "",
  place: address.get("place") ?? "",
  junction: address.get("junction") ?? "",
  platoons: address.get("platoons") === "true",
  base: false,
  sheet: address.get("sheet") ?? "",
  scope: "",
  periods: "",
  cycles: 0,
  stretch: 1,
  mapZoom: 1,
  mapX: 0,
  mapY: 0,
};

/** @param {View} shown */
export function remember(shown) {
  Object.assign(view, shown);
  document.body.classList.toggle("base", view.base);
  const { period, place, junction, sheet } = view;
  const hash = `#${new URLSearchParams({ period, place, junction, sheet, platoons: String(view.platoons) })}`;
  if (hash !== location.hash) history.replaceState(null, "", hash);
}
