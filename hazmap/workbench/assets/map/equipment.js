// The fence, the equipment and the places that were drawn, with their names and the handles of what is selected.
import { catalogue, words } from "../api.js";
import { on, selected, store } from "../store.js";
import { hazmap } from "../ui.js";

export const SELECTED = { stroke: "#0072b2", width: 0.8 };
const PLACE = { fill: "#ffffff", stroke: "#00441b", opacity: 1, width: 0.7 }, HANDLE = { ...SELECTED, fill: "#ffffff", opacity: 1, width: 0.5 };
const MOST_CORNERS = 60;

const area = ({ shape }) => {
  const [west, south, east, north] = hazmap.bounds(shape);
  return shape.polygons ? (east - west) * (north - south) : 0;
};
const largestFirst = () => [...store.state.equipment].sort((a, b) => area(b) - area(a));
export const equipmentAt = (x, y) => largestFirst().findLast((item) => hazmap.hits(item.shape, x, y));
export const isGround = (item) => item.kind === "bund" || item.kind === "congested_area";

// Those of a plain outline or line, which can be dragged one by one.
export function cornersOf(item) {
  const paths = item && (isGround(item) || item.kind === "pipe") ? (item.shape.polygons?.flat() ?? item.shape.lines ?? []) : [];
  if (paths.length !== 1 || paths[0].length > 2 * MOST_CORNERS) return [];
  return Array.from({ length: paths[0].length / 2 - (item.shape.polygons ? 1 : 0) }, (_, k) => paths[0].slice(2 * k, 2 * k + 2));
}

export function showEquipment() {
  const { map } = hazmap, [site, marks, names] = [0, 1, 2].map(() => L.layerGroup().addTo(map));
  function drawSite() {
    site.clearLayers().addLayer(hazmap.draw(store.state.boundary, hazmap.style(catalogue.symbols.boundary), "site"));
    for (const item of largestFirst()) site.addLayer(hazmap.draw(item.shape, hazmap.style(catalogue.symbols[item.kind] ?? catalogue.symbols[""]), "site"));
    site.addLayer(hazmap.draw(store.state.origin, { ...hazmap.style(HANDLE), radius: 2 }, "site"));
    for (const place of store.state.places) site.addLayer(hazmap.draw(place.shape, hazmap.style(PLACE), "site"));
  }
  function drawSelection() {
    marks.clearLayers().addLayer(hazmap.draw(selected()?.shape, hazmap.style(SELECTED), "marks"));
    marks.addLayer(hazmap.draw({ points: cornersOf(selected()) }, { ...hazmap.style(HANDLE), radius: 5 }, "marks"));
  }
  function drawNames() {
    const pixel = hazmap.pixel(), seen = map.getBounds();
    names.clearLayers();
    for (const item of store.state.equipment.filter((one) => !isGround(one) && seen.contains(hazmap.toLatLng(...one.centre)))) {
      const text = item.name.length < 9 ? item.name : item.id;
      if (item.size ? item.size / pixel > 6 * text.length : pixel < 2) names.addLayer(hazmap.label(...item.centre, text, item.size ? "" : "hz-above"));
    }
    if (store.state.origin && !store.state.equipment.length) names.addLayer(hazmap.label(...store.state.origin.points[0], words.site, "hz-above"));
    for (const place of store.state.places) if (place.name) names.addLayer(hazmap.label(...place.shape.points[0], place.name, "hz-above hz-place"));
  }
  const all = () => (drawSite(), drawSelection(), drawNames());
  for (const { id, name, shape } of store.state.equipment)
    hazmap.findable(name === id ? id : `${name} (${id})`, "", () => store.state.equipment.find((item) => item.id === id)?.shape ?? shape);
  on("state", all);
  on("selection", drawSelection);
  map.on("moveend", drawNames);
  all();
}
