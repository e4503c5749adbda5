// The map, on the scripts of map.html: its frame, its background and its search box.
import backdrop from "../../shared/backdrop.js";
import background from "../../shared/background.js";
import finder from "../../shared/finder.js";
import shapes from "../../shared/shapes.js";
import { call, words } from "../api.js";
import { emit, store } from "../store.js";
import { el, fill, folded, hazmap } from "../ui.js";
import { showEquipment } from "./equipment.js";
import { figuresCard } from "./figures.js";
import { watchGestures } from "./gestures.js";
import { placeForm } from "./place.js";
import { legend, showResults } from "./results.js";
import { toolbar } from "./tools.js";

const PARCEL = { stroke: "#b9a98a", width: 0.15 }, PLACE = { fill: "#ffffff", stroke: "#00441b", opacity: 1, width: 0.7 };

function drawGround(scene) {
  background(hazmap, { ...scene, words });
  if (scene.backdrop) backdrop(hazmap, scene.backdrop);
  const renderer = L.canvas({ pane: "roads" });
  for (const [role, title, symbol] of [["parcels", words.parcels, PARCEL], ["places", words.places, PLACE]]) {
    if (!scene[role]?.length) continue;
    const drawn = scene[role].map(({ shape }) => hazmap.draw(shape, { ...hazmap.style(symbol), radius: 3, renderer }, "roads"));
    hazmap.addOverlay(title, L.layerGroup(drawn), scene[role].length < 3000);
    for (const { name, shape } of scene[role]) if (name) hazmap.findable(name, title, shape);
  }
}

export async function showMap(stage) {
  if (!store.state.placed) return fill(stage, store.state.problems.length ? null : placeForm());
  const box = el("div", { id: "map", className: "folium-map", ariaLabel: words.map }), overlays = el("div", { className: "hz-overlays" });
  stage.append(box);
  const scene = await call("scene"), map = L.map(box, { zoomControl: false, maxZoom: 21, zoomSnap: 0.25, boxZoom: false, doubleClickZoom: false });
  Object.assign(hazmap, {
    map,
    finder: el("div", { id: "finder", className: "card" }),
    escape: (text) => el("span", {}, text).innerHTML,
    panelWidth: () => (store.state.equipment.length ? 130 : 0),
    legendWidth: () => (store.state.equipment.length && box.clientWidth > 800 ? 290 : 0),
    emit,
    on: () => {},
    makeRoom: () => {},
    addOverlay(title, layer, checked = true) {
      const input = el("input", { type: "checkbox", checked, onchange: () => (input.checked ? layer.addTo(map) : layer.remove()) });
      overlays.append(el("label", {}, input, title));
      if (checked) layer.addTo(map);
    },
  });
  shapes(hazmap, scene);
  finder(hazmap, { words });
  if (sessionStorage.view) map.setView(...JSON.parse(sessionStorage.view));
  else hazmap.fit((store.state.boundary ? hazmap.bounds(store.state.boundary) : scene.extent).map((edge, rank) => edge + (rank < 2 ? -120 : 120)));
  const remember = () => (sessionStorage.view = JSON.stringify([map.getCenter(), map.getZoom()]));
  map.on("moveend", remember);
  remember();
  map.attributionControl.setPrefix("Leaflet").addAttribution(hazmap.escape([...new Set(scene.credits)].join(" | ")));
  L.control.scale({ position: "bottomleft", imperial: false, maxWidth: 160 }).addTo(map);
  L.control.zoom({ position: "bottomleft", zoomInTitle: words.zoomIn, zoomOutTitle: words.zoomOut }).addTo(map);

  drawGround(scene);
  showResults();
  showEquipment();
  watchGestures();
  const simplified = scene.simplified.length > 0 && el("p", { className: "hz-small" }, [words.simplified, ...scene.simplified].join(" "));
  const key = el("div", { className: "card", id: "key" }, legend, overlays.children.length > 0 && folded("overlays", words.overlays, [overlays, simplified]));
  stage.prepend(...toolbar());
  stage.append(el("div", { id: "crosshair" }), el("div", { id: "right" }, hazmap.finder, figuresCard(), key));
}
