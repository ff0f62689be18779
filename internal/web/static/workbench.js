// The timing page. It does no traffic arithmetic: it turns gestures into requests, and shows the
// regions of HTML that come back.

import { look } from "./timing/requests.js";
import "./timing/controls.js";
import "./timing/sliders.js";
import "./timing/retiming.js";
import "./timing/zoom.js";
import "./timing/map.js";

let resizing = 0;
addEventListener("resize", () => {
  clearTimeout(resizing);
  resizing = setTimeout(() => look({}), 150);
});

look({});
