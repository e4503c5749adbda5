// Finds a parcel, a place, a street or a piece of equipment by its name.
const { el, map } = hazmap, MOST = 8, entries = [];
const MARK = { stroke: "#00b7eb", width: 1.3 };

hazmap.fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const key = (text) => hazmap.fold(text).replace(/[^\p{L}\p{N}]+/gu, " ");
// `shape` is a shape, or a function that gives it.
hazmap.findable = (name, kind, shape) => entries.push({ name: String(name), key: key(String(name)), kind, shape });

let marked = null;
function show(entry) {
  const shape = typeof entry.shape === "function" ? entry.shape() : entry.shape, [west, south, east, north] = hazmap.bounds(shape);
  const margin = Math.max(120, (east - west) / 5, (north - south) / 5);
  marked?.remove();
  marked = hazmap.draw(shape, { ...hazmap.style(MARK), radius: 12 }, "marks").addTo(map);
  hazmap.makeRoom();
  map.closePopup();
  hazmap.fit([west - margin, south - margin, east + margin, north + margin]);
  hazmap.emit("found", entry);
}

function matches() {
  const wanted = key(input.value).trim(), terms = wanted.split(" "), tight = terms.join("");
  const found = wanted ? entries.filter((entry) => terms.every((term) => entry.key.includes(term)) || entry.key.replaceAll(" ", "").includes(tight)) : [];
  return found.sort((a, b) => a.key.length - b.key.length);
}

function fill() {
  const found = matches();
  if (!input.value) marked?.remove();
  list.replaceChildren(
    ...found.slice(0, MOST).map((entry) => el("li", {}, hazmap.link(entry.name, () => show(entry)), el("small", {}, entry.kind))),
    ...(found.length > MOST ? [el("li", {}, `… +${found.length - MOST}`)] : []),
    ...(input.value && !found.length ? [el("li", {}, data.words.notFound)] : []),
  );
}

const list = el("ul", { id: "hz-found" });
const input = el("input", { id: "hz-find", type: "search", placeholder: data.words.find, ariaLabel: data.words.find, oninput: fill });
input.addEventListener("keydown", ({ key }) => key === "Enter" && matches().slice(0, 1).forEach(show));
hazmap.finder.append(input, list);
