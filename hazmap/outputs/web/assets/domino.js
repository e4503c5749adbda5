// Arrows between equipment: one for each target at first, then all those of the piece that is clicked.
const { el } = hazmap, { words } = data;
const byId = new Map(hazmap.equipment.map((item) => [item.id, item]));
const links = data.links.map((row) => Object.fromEntries(data.columns.map((name, rank) => [name, row[rank]])));
const OUT = { label: words.threatens, stroke: "#d55e00", width: 0.55 };
const IN = { label: words.threatened_by, stroke: "#0072b2", width: 0.55, dashed: true };
let chosen = null;

function arrow(link, symbol) {
  const from = byId.get(link.source), to = byId.get(link.target);
  return hazmap.arrow([link.x, link.y], to.centre, from.kind === "bund" ? 0 : from.size / 4, to.size / 4, symbol);
}

const ofChosen = (end) => links.filter((link) => link[end] === chosen.id);

function listing(title, end, other) {
  const rows = ofChosen(end).map((link) => [
    hazmap.link(byId.get(link[other]).name, () => choose(byId.get(link[other]))),
    link.engulfed ? words.engulfed : `${link.exact ? "" : "≥ "}${hazmap.number(link.intensity)} ${data.units[link.effect]}`,
    link.time_to_failure_s === null ? "" : `${hazmap.number(Math.floor(link.time_to_failure_s / 6) / 10)} min`,
    `${hazmap.roundedUp(link.required_spacing_m)} m`,
  ]);
  return [el("h3", {}, `${title} (${rows.length})`), rows.length > 0 && hazmap.table(rows, ["", "", words.time, words.clear])];
}

function choose(item) {
  chosen = item;
  hazmap.show("domino");
}

hazmap.addView({
  id: "domino",
  title: data.title,
  layer: () =>
    L.layerGroup(
      chosen
        ? [
            hazmap.draw(chosen.shape, hazmap.style({ fill: "#ffe066", stroke: "#000000", width: 0.6, opacity: 0.8 }), "marks"),
            ...ofChosen("source").flatMap((link) => arrow(link, OUT)),
            ...ofChosen("target").flatMap((link) => arrow(link, IN)),
          ]
        : data.overview.flatMap((rank) => arrow(links[rank], { ...data.symbols[links[rank].effect], width: 0.55 })),
    ),
  legend: () => (chosen ? [OUT, IN] : [...new Set(data.overview.map((rank) => data.symbols[links[rank].effect])), words.overview]),
  extent: () => [...new Set(links.flatMap((link) => [link.source, link.target]))].map((id) => byId.get(id).shape),
  details: () =>
    chosen
      ? el("div", {}, el("h2", { dir: "auto" }, chosen.name), hazmap.link(words.all, () => choose(null)),
          listing(words.threatens, "source", "target"), listing(words.threatened_by, "target", "source"))
      : el("p", {}, words.hint),
  click: (x, y) => choose(hazmap.equipmentAt(x, y) || null),
});
hazmap.map.on("zoomend", () => hazmap.view?.id === "domino" && hazmap.show("domino"));
