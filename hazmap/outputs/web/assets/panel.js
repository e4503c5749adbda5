// The side panel, the views (one at a time), the overlays, and the answer to a click.
const { el, map } = hazmap, words = data.words;
const views = new Map(), groups = new Map(), queries = [], listeners = {};
const viewList = el("div"), viewDetails = el("div", { id: "hz-details" }), legend = el("div", { id: "hz-legend" });
const overlays = el("div", { className: "hz-overlays" }), alwaysInLegend = [];
const narrow = () => innerWidth < 700;

hazmap.on = (name, listener) => (listeners[name] ??= []).push(listener);
hazmap.emit = (name, ...values) => (listeners[name] || []).forEach((listener) => listener(...values));

// view: {id, title, group?, layer: () => Leaflet layer, legend?: () => symbols, details?: () => element,
//        buildings?: () => (index => colour or null), query?: (x, y) => element, extent?: () => shapes,
//        click?: (x, y) => what to do instead of answering}
hazmap.addView = (view) => {
  const group = view.group || words.more;
  if (!groups.has(group))
    groups.set(group, viewList.appendChild(el("div", { className: "hz-group" }, el("h3", {}, group))));
  view.input = el("input", { type: "radio", name: "hz-view", value: view.id, onchange: () => hazmap.show(view.id, true) });
  groups.get(group).append(el("label", { className: "hz-choice" }, view.input, el("span", {}, view.title)));
  views.set(view.id, view);
};

// Shows a view, or draws it again after its own state has changed.
hazmap.show = (id, refit = false) => {
  const view = views.get(id);
  hazmap.view?.drawn.remove();
  hazmap.view = view;
  view.input.checked = true;
  view.drawn = view.layer().addTo(map);
  const details = view.details?.();
  if (details !== viewDetails.firstChild) viewDetails.replaceChildren(...(details ? [details] : []));
  legend.replaceChildren(
    el("h2", {}, view.heading?.() || (view.group ? `${view.group} – ${view.title}` : view.title)),
    ...[...(view.legend?.() || []), ...alwaysInLegend].map((entry) =>
      typeof entry === "string" ? el("p", { className: "hz-small" }, entry) : el("div", {}, hazmap.swatch(entry), entry.label)),
  );
  if (refit) {
    map.closePopup();
    if (view.extent) hazmap.fitShapes(view.extent());
  }
  hazmap.emit("view", view);
};

hazmap.addLegend = (...symbols) => alwaysInLegend.push(...symbols);

hazmap.addOverlay = (title, layer, checked = true) => {
  const input = el("input", { type: "checkbox", checked, onchange: () => (input.checked ? layer.addTo(map) : layer.remove()) });
  overlays.append(el("label", {}, input, title));
  if (checked) layer.addTo(map);
};

// answer(x, y) gives an element, or nothing, for the popup in every view. Lower `order` comes first.
hazmap.onQuery = (answer, order = 50) => queries.push({ answer, order });

hazmap.ask = (latlng) => {
  const [x, y] = hazmap.toLocal(latlng);
  if (hazmap.view?.click) return hazmap.view.click(x, y);
  const answers = [...queries, { answer: hazmap.view?.query || (() => null), order: 20 }].sort((a, b) => a.order - b.order);
  const sections = answers.map(({ answer }) => answer(x, y)).filter(Boolean).map((part) => el("section", {}, part));
  const where = el("p", { className: "hz-small" }, `lat ${latlng.lat.toFixed(6)}, lon ${latlng.lng.toFixed(6)}`);
  const room = map.getSize().x - hazmap.panelWidth() - 50;
  L.popup({ minWidth: Math.min(280, room), maxWidth: Math.min(420, room), maxHeight: 0.6 * map.getSize().y, autoPanPaddingTopLeft: [hazmap.panelWidth() + 10, 10] })
    .setLatLng(latlng)
    .setContent(el("div", { className: "hz-popup" }, sections, where))
    .openOn(map);
};
map.on("click", (event) => (hazmap.makeRoom(), hazmap.ask(event.latlng)));
map.on("popupopen popupclose", ({ type }) => map.getContainer().classList.toggle("hz-asking", type === "popupopen"));

const notices = (title, lines, className) =>
  lines?.length
    ? el("details", { className }, el("summary", {}, `${title} (${lines.length})`), el("ul", {}, lines.map((line) => el("li", {}, line))))
    : null;

const panel = el(
  "aside",
  { id: "hz-panel", lang: data.language },
  el("h1", { dir: "auto" }, data.title),
  data.note ? el("p", { className: "hz-note" }, data.note) : null,
  notices(words.warnings, data.warnings, "hz-warnings"),
  (hazmap.finder = el("div")),
  viewList,
  viewDetails,
  el("h3", {}, words.overlays),
  overlays,
  data.simplified?.length ? el("p", { className: "hz-note" }, [words.simplified, ...data.simplified].join(" ")) : null,
  notices(words.assumptions, data.assumptions, ""),
  el("p", { className: "hz-small" }, words.hint),
);
const toggle = el("button", { id: "hz-toggle", title: words.panel, onclick: () => frame.classList.toggle("hz-closed") }, "☰");
const frame = el("div", { id: "hz-frame", className: narrow() ? "hz-closed" : "" }, panel, toggle);
// On a phone the panel lies over the map, which keeps its whole width.
hazmap.panelWidth = () => (narrow() ? 0 : panel.offsetWidth);
hazmap.legendWidth = () => (map.getSize().x < 1000 ? 0 : legend.offsetWidth);
hazmap.makeRoom = () => narrow() && frame.classList.add("hz-closed");

// The page prints what is on screen beside the panel, on a frame the size of the paper.
let onScreen = null;
addEventListener("beforeprint", () => {
  const bounds = L.latLngBounds(map.containerPointToLatLng([hazmap.panelWidth(), 0]), map.containerPointToLatLng(map.getSize()));
  onScreen ??= [map.getCenter(), map.getZoom()];
  map.getContainer().classList.add("hz-printing");
  map.invalidateSize({ animate: false }).fitBounds(bounds, { animate: false, paddingBottomRight: [legend.offsetWidth, 0] });
});
addEventListener("afterprint", () => {
  map.getContainer().classList.remove("hz-printing");
  if (onScreen) map.invalidateSize({ animate: false }).setView(...onScreen, { animate: false });
  onScreen = null;
});

function control(position, element) {
  L.DomEvent.disableClickPropagation(element).disableScrollPropagation(element);
  Object.assign(L.control({ position }), { onAdd: () => element }).addTo(map);
}

hazmap.escape = (text) => el("span", {}, text).innerHTML;

hazmap.start = () => {
  L.DomEvent.disableClickPropagation(frame).disableScrollPropagation(frame);
  L.DomEvent.on(frame, "keydown", L.DomEvent.stopPropagation);
  map.getContainer().append(frame);
  map.attributionControl.setPrefix("Leaflet").addAttribution(hazmap.escape([data.made, ...(data.credits || [])].join(" | ")));
  control("topleft", el("div", { id: "hz-caption" }, el("h1", { dir: "auto" }, data.title), data.note));
  control("topright", el("div", { id: "hz-north" }, "▲", el("br"), "N"));
  L.control.zoom({ position: "topright", zoomInTitle: words.zoomIn, zoomOutTitle: words.zoomOut }).addTo(map);
  L.control.scale({ position: "bottomright", imperial: false, maxWidth: narrow() ? 100 : 180 }).addTo(map);
  control("bottomright", legend);
  hazmap.fit(data.extent);
  if (views.size) hazmap.show(views.keys().next().value);
  hazmap.fit(data.extent); // again, now that the legend has its size
  hazmap.emit("start");
  document.body.dataset.ready = "true";
};
