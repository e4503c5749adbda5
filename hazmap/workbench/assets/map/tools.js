// Drawing: one click for a round piece or a place, one for each corner of the others.
import { catalogue, words } from "../api.js";
import { create, emit } from "../store.js";
import { button, el, fill, hazmap, labelOf } from "../ui.js";
import { SELECTED } from "./equipment.js";

// The least number of points, and the icon.
const KINDS = {
  tank: [1, "●"], sphere: [1, "◉"], vessel: [1, "▮"], bund: [3, "□"], pipe: [2, "╱"], congested_area: [3, "▦"], boundary: [3, "⬚"], place: [1, "⚑"],
};
const CLOSE_PX = 9, prompt = el("div", { id: "prompt", role: "status" }), buttons = new Map();
let points = [], sketch = null;

function drawSketch(pointer) {
  const path = [...points, ...(pointer ? [pointer] : [])];
  sketch.clearLayers();
  if (!points.length) return;
  sketch.addLayer(hazmap.draw({ lines: [path.flat()], points }, { ...hazmap.style(SELECTED), radius: 3 }, "marks"));
  if (pointer) sketch.addLayer(hazmap.label(...pointer, `${hazmap.number(Math.hypot(pointer[0] - points.at(-1)[0], pointer[1] - points.at(-1)[1]))} m`, "hz-above"));
}

function finish() {
  const { kind } = tool, drawn = points;
  tool.take(null);
  emit("show", "site");
  return create("draw", { kind, points: drawn });
}

export const tool = {
  kind: null,
  take(kind) {
    tool.kind = kind;
    points = [];
    drawSketch();
    for (const [own, each] of buttons) each.ariaPressed = own === kind;
    document.getElementById("stage").classList.toggle("drawing", Boolean(kind));
    fill(prompt, kind && (KINDS[kind][0] === 1 ? words.clickOnce : words.clickCorners));
    if (kind) hazmap.map.getContainer().focus();
  },
  // A second click on the last point, or a click on the first, ends the shape.
  add(point) {
    const [least] = KINDS[tool.kind], near = (other) => other && Math.hypot(other[0] - point[0], other[1] - point[1]) < CLOSE_PX * hazmap.pixel();
    const again = near(points.at(-1)) || (least === 3 && near(points[0]));
    if (!again) points.push(point);
    if (least === 1 || (again && points.length >= least)) return finish();
    drawSketch();
  },
  back() {
    points.pop();
    drawSketch();
  },
};

export function toolbar() {
  const names = [["boundary", words.fence], ["place", words.place], ...catalogue.kinds];
  sketch = L.layerGroup().addTo(hazmap.map);
  hazmap.map.on("mousemove", ({ latlng }) => tool.kind && drawSketch(hazmap.toLocal(latlng)));
  for (const [kind, [, icon]] of Object.entries(KINDS)) {
    const face = [el("span", { className: "icon", ariaHidden: true }, icon), el("span", { className: "name" }, labelOf(names, kind))];
    buttons.set(kind, button(face, () => tool.take(tool.kind === kind ? null : kind), { id: `draw-${kind}`, ariaPressed: false }));
  }
  return [el("div", { id: "tools", className: "card", role: "toolbar", ariaLabel: words.draw }, el("h2", {}, words.draw), [...buttons.values()]), prompt];
}
