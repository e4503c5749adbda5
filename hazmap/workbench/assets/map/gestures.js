// What the mouse and the keyboard do on the map: select, drag, nudge, ask.
import { edit, emit, hold, select, selected, store } from "../store.js";
import { hazmap } from "../ui.js";
import { cornersOf, equipmentAt, isGround, SELECTED } from "./equipment.js";
import { tool } from "./tools.js";

const SLACK_PX = 4, GRIP_PX = 9, STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const GHOST = { stroke: "#55626f", width: 0.3, dashed: true };

function shifted(shape, by) {
  const path = (flat) => flat.map((value, rank) => value + by[rank % 2]);
  if (shape.disc) return { disc: [...path(shape.disc.slice(0, 2)), shape.disc[2]] };
  return { polygons: shape.polygons?.map((rings) => rings.map(path)), lines: shape.lines?.map(path), points: shape.points?.map(path) };
}

// What can be dragged from a point: {shapes(by), drop(by), id?}. A bund is dragged only once selected, or the map could not be.
function gripAt(x, y) {
  const near = ([u, v]) => Math.hypot(u - x, v - y) < GRIP_PX * hazmap.pixel();
  const chosen = selected(), corners = cornersOf(chosen), corner = corners.findIndex(near);
  if (corner >= 0) {
    const points = ([east, north]) => corners.with(corner, [corners[corner][0] + east, corners[corner][1] + north]);
    const outline = (all) => ({ lines: [(chosen.shape.polygons ? [...all, all[0]] : all).flat()] });
    return { shapes: (by) => [outline(points(by))], drop: (by) => edit("reshape", { id: chosen.id, points: points(by) }) };
  }
  const rank = store.state.places.findIndex((place) => place.shape.points && near(place.shape.points[0]));
  if (rank >= 0) {
    const at = (by) => shifted(store.state.places[rank].shape, by);
    return { shapes: (by) => [at(by)], drop: (by) => edit("edit_place", { rank, at: at(by).points[0] }) };
  }
  const item = equipmentAt(x, y);
  if (!item || (isGround(item) && item !== chosen)) return null;
  const own = (store.results.zones?.value.phenomena ?? []).filter((phenomenon) => phenomenon.equipment === item.id);
  const shapes = [item.shape, ...own.flatMap((phenomenon) => phenomenon.zones.map((zone) => zone.shape)).filter(Boolean)];
  return { shapes: (by) => shapes.map((shape) => shifted(shape, by)), drop: (by) => edit("move", { id: item.id, by }), id: item.id };
}

function press(x, y) {
  if (tool.kind) return tool.add([x, y]);
  if (store.tab === "ask") return emit("asked", [x, y]);
  select(equipmentAt(x, y)?.id);
  if (store.selected && store.tab === "data") emit("show", "site");
}

export function watchGestures() {
  const { map } = hazmap, box = map.getContainer(), pointOf = (event) => hazmap.toLocal(map.mouseEventToLatLng(event));
  const gripOf = (event) => !tool.kind && store.tab !== "ask" && !event.target.closest(".leaflet-control") && gripAt(...pointOf(event));
  let drag = null, dragged = false;

  function end(dropped) {
    const { grip, by, ghost, release } = drag;
    drag = null;
    map.dragging.enable();
    if (dropped && release) grip.drop(by).finally(() => setTimeout(() => ghost.remove()));
    else ghost.remove();
    release?.();
  }
  box.addEventListener("pointerdown", (event) => {
    const grip = event.button === 0 && !drag && gripOf(event);
    dragged = false;
    if (!grip) return;
    map.dragging.disable();
    drag = { grip, from: pointOf(event), ghost: L.layerGroup().addTo(map) };
  }, true);
  addEventListener("pointermove", (event) => {
    if (!drag) return box.contains(event.target) && !event.buttons && box.classList.toggle("gripping", Boolean(gripOf(event)));
    drag.by = pointOf(event).map((value, rank) => Math.round(100 * (value - drag.from[rank])) / 100);
    if (!drag.release && Math.hypot(...drag.by) < SLACK_PX * hazmap.pixel()) return;
    if (!drag.release && drag.grip.id) select(drag.grip.id);
    drag.release ??= hold();
    dragged = true;
    drag.ghost.clearLayers();
    drag.grip.shapes(drag.by).forEach((shape, rank) => drag.ghost.addLayer(hazmap.draw(shape, hazmap.style(rank ? GHOST : SELECTED), "marks")));
    drag.ghost.addLayer(hazmap.label(...pointOf(event), `${hazmap.number(Math.hypot(...drag.by))} m`, "hz-above"));
  });
  addEventListener("pointerup", () => drag && end(true));
  addEventListener("pointercancel", () => drag && end(false));
  for (const type of ["keydown", "pointerdown"]) addEventListener(type, () => document.body.classList.toggle("keys", type === "keydown"), true);
  map.on("click", ({ latlng }) => dragged || press(...hazmap.toLocal(latlng)));

  addEventListener("keydown", (event) => {
    if (event.key === "Escape") return drag ? end(false) : tool.kind ? tool.take(null) : event.target === box && select(null);
    if (event.target !== box) return;
    const item = !tool.kind && store.tab !== "ask" && selected(), step = STEPS[event.key];
    if (event.key === "Enter") press(...hazmap.toLocal(map.getCenter()));
    else if (event.key === "Backspace" && tool.kind) tool.back();
    else if (item && step) edit("move", { id: item.id, by: step.map((metres) => metres * (event.shiftKey ? 10 : 1)) });
    else if (item && event.key === "Delete") edit("remove", { id: item.id });
    else return;
    event.preventDefault();
    event.stopPropagation();
  }, true);
}
