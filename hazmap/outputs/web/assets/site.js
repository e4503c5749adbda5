// The boundary, the equipment and the places, with names that never overlap.
const { el, map } = hazmap;
const PLACE = { label: data.words.place, fill: "#ffffff", stroke: "#00441b", opacity: 1, width: 0.7, round: true };
const symbolOf = (item) => data.symbols[item.kind] || data.symbols[""];

hazmap.equipment = data.equipment;
// The smallest piece under a point.
hazmap.equipmentAt = (x, y) => data.equipment.findLast((item) => hazmap.hits(item.shape, x, y));

hazmap.draw(data.boundary, hazmap.style(data.boundarySymbol), "site").addTo(map);
for (const item of data.equipment) hazmap.draw(item.shape, hazmap.style(symbolOf(item)), "site").addTo(map);
hazmap.addLegend(...(data.boundary ? [data.boundarySymbol] : []), ...new Set(data.equipment.map(symbolOf)));

const places = L.layerGroup(data.places.map((place) => hazmap.draw(place.shape, { ...hazmap.style(PLACE), radius: 4 }, "site")));
if (data.places.length) {
  hazmap.addOverlay(data.words.places, places);
  hazmap.addLegend(PLACE);
}

for (const item of data.equipment) hazmap.findable(item.name === item.id ? item.id : `${item.name} (${item.id})`, item.about[0], item.shape);
for (const place of data.places) hazmap.findable(place.name, place.kind, place.shape);

const names = L.layerGroup();
function writeNames() {
  const taken = [], pixel = hazmap.pixel(), seen = map.getBounds();
  const write = ([x, y], text, className, lift) => {
    const at = hazmap.toLatLng(x, y), centre = map.latLngToContainerPoint(at).subtract([0, lift]);
    const half = L.point(3 * text.length + 3, 7), box = L.bounds(centre.subtract(half), centre.add(half));
    if (!seen.contains(at) || taken.length > 250 || taken.some((other) => other.intersects(box))) return;
    taken.push(box);
    names.addLayer(hazmap.label(x, y, text, className));
  };
  names.clearLayers();
  for (const item of data.equipment.filter((item) => item.kind !== "bund"))
    if (item.size ? item.size / pixel > 22 && (item.name !== item.id || item.id.length < 9) : pixel < 3)
      write(item.centre, item.name, item.size ? "" : "hz-above", item.size ? 0 : 13);
  if (map.hasLayer(places))
    for (const place of data.places) if (place.level ? pixel < 8 : pixel < 1.5) write(place.shape.points[0], place.name, "hz-above hz-place", 13);
}
hazmap.addOverlay(data.words.names, names);
hazmap.on("start", () => {
  writeNames();
  map.on("moveend", writeNames);
  places.on("add remove", () => setTimeout(writeNames));
});

hazmap.onQuery((x, y) => {
  const place = map.hasLayer(places) && data.places.find((one) => hazmap.hits(one.shape, x, y));
  if (place) return [el("h2", { dir: "auto" }, place.name), place.kind];
  const item = hazmap.equipmentAt(x, y);
  if (!item) return null;
  const own = (hazmap.phenomena ?? []).filter((phenomenon) => phenomenon.equipment === item.id);
  return [
    el("h2", { dir: "auto" }, item.name),
    el("div", {}, [...(item.name === item.id ? [] : [item.id]), ...item.about].join(" · ")),
    own.map((phenomenon) => [hazmap.link(phenomenon.scenario, () => hazmap.pick(phenomenon)), " "]),
  ];
}, 10);
