// Where the selected piece may go. The answer holds while nothing but that piece's position changes.
import { words } from "../api.js";
import { isGround } from "../map/equipment.js";
import { showAnswer } from "../map/results.js";
import { edit, emit, on, store, view } from "../store.js";
import { bullets, button, el, folded, hazmap, row, table } from "../ui.js";

const ignored = new Set();
let found = null, searching = false;

// All that the answer depends on.
function setting(id) {
  const { equipment, boundary, scenarios, weather, places } = store.state;
  return JSON.stringify([equipment.map((item) => (item.id === id ? item.attributes : item)), boundary, scenarios, weather, places], (key, value) => (key === "bounds" ? undefined : value));
}

function forget() {
  if (found) showAnswer((found = null));
}
on("state", () => found && found.setting !== setting(found.id) && forget());
on("selection", () => found?.id !== store.selected && forget());

async function search(id) {
  searching = true;
  emit("siting");
  try {
    const { value } = await view("siting", { id, ignore: found ? [...ignored] : (ignored.clear(), []) });
    found = { id, setting: setting(id), ...value };
    if (store.selected === id) showAnswer({ title: words.siting, drawn: value.drawn });
  } catch (error) {
    if (!error.outdated) throw error;
  } finally {
    searching = false;
    emit("siting");
  }
}

function told(item) {
  const spot = ([at, conflicts], rank) => {
    const by = at.map((metres, k) => metres - item.centre[k]);
    return [`${hazmap.number(Math.hypot(...by))} m`, conflicts, button(words.moveThere, () => edit("move", { id: item.id, by }), { id: `spot-${rank}`, className: "hz-link" })];
  };
  const tick = ([id, title]) => {
    const onchange = () => (ignored.delete(id) || ignored.add(id), search(item.id));
    return el("label", {}, el("input", { type: "checkbox", checked: !ignored.has(id), disabled: searching, onchange }), title);
  };
  return el(
    "div",
    { className: searching ? "stale" : "" },
    bullets(found.lines, "notice"),
    found.spots.length > 0 && table(["", words.conflicts, ""], found.spots.map(spot), "figures"),
    folded("counted", words.counted, el("div", { className: "ticks" }, Object.entries(found.scenarios).map(tick))),
  );
}

export const sitingOf = (item) =>
  store.state.scenarios.length > 0 && !isGround(item) && [
    row(button(searching ? words.computing : words.siting, () => search(item.id), { id: "siting", disabled: searching })),
    found?.id === item.id && told(item),
  ];
