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

function turn() {
  place(picker.chosen());
  hazmap.show("phenomenon");
}

hazmap.on("phenomenon", (phenomenon) => picker.controls.replaceChildren(...(place(phenomenon) ? [control] : [])));
