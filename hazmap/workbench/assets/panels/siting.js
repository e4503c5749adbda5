// Where the selected piece may go. The answer holds while nothing but that piece's position changes.
import { words } from "../api.js";
import { isGround } from "../map/equipment.js";
import { showAnswer } from "../map/results.js";
import { emit, on, store, view } from "../store.js";
import { bullets, button, row } from "../ui.js";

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
    const { value } = await view("siting", { id });
    found = { id, setting: setting(id), ...value };
    showAnswer({ title: words.siting, drawn: value.drawn });
  } catch (error) {
    if (!error.outdated) throw error;
  } finally {
    searching = false;
    emit("siting");
  }
}

export const sitingOf = (item) =>
  store.state.scenarios.length > 0 && !isGround(item) && [
    row(button(searching ? words.computing : words.siting, () => search(item.id), { id: "siting", disabled: searching })),
    found?.id === item.id && bullets(found.lines, "notice"),
  ];
