// Turns the chosen cloud. Its outlines come with x downwind from the source.
const { el, picker } = hazmap;
const on = el("input", { id: "hz-wind-on", type: "checkbox", onchange: turn });
const slider = el("input", { id: "hz-wind", type: "range", min: 0, max: 359, value: 270, oninput: () => ((on.checked = true), turn()) });
const degrees = el("b");
slider.style.width = "100%";
const control = el("div", {}, el("label", {}, on, data.words.turn, " ", degrees), slider, el("p", { className: "hz-small" }, data.words.note));

function place(phenomenon) {
  const shapes = data.clouds[hazmap.phenomena.indexOf(phenomenon)], angle = (slider.value * Math.PI) / 180;
  const east = -Math.sin(angle), north = -Math.cos(angle), [x, y] = phenomenon.centre;
  const turned = (ring) => ring.map((v, i) => (i % 2 ? y + ring[i - 1] * north + v * east : x + v * east - ring[i + 1] * north));
  degrees.textContent = `${slider.value}°`;
  phenomenon.shown = shapes && on.checked && phenomenon.zones.map((zone, rank) =>
    ({ ...zone, shape: shapes[rank] && { polygons: shapes[rank].polygons.map((rings) => rings.map(turned)) } }));
  return shapes;
}

picker.wind = () => `${data.words.from} ${slider.value}°`;
picker.answer = (phenomenon, zone, x, y) => {
  const away = Math.hypot(x - phenomenon.centre[0], y - phenomenon.centre[1]);
  const seconds = data.arrivals[hazmap.phenomena.indexOf(phenomenon)].findLast(([distance]) => distance <= away)?.[1];
  return el(
    "div",
    { id: "hz-in-wind" },
    el("h2", { dir: "auto" }, `${phenomenon.label}, ${picker.wind()}`),
    zone ? hazmap.table([[data.words.zone, zone.name], [data.words.arrival, seconds < 60 ? hazmap.data.words.underOne : Math.floor(seconds / 60)]]) : data.words.clear,
    el("p", { className: "hz-small" }, data.words.zoning),
  );
};

function turn() {
  place(picker.chosen());
  hazmap.map.closePopup();
  hazmap.show("phenomenon");
}

hazmap.on("phenomenon", (phenomenon) => picker.controls.replaceChildren(...(place(phenomenon) ? [control] : [])));
