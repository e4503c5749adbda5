// The scenarios, the usual accidents that the selected piece lacks, and the weathers.
import { catalogue, words } from "../api.js";
import { edit, emit, lookup, on, select, selected, store } from "../store.js";
import { button, choice, el, field, hint, row, section } from "../ui.js";
import { scenarioForm } from "./scenario_form.js";
import { weathers } from "./weather.js";

export const events = "selection form usual";
const titleOf = (name) => catalogue.models.find((model) => model.name === name)?.title ?? name;
const usual = lookup("usual");
let form = null;

function open(keys, was) {
  form = scenarioForm(keys, was, () => {
    form = null;
    emit("form");
    document.getElementById("new-scenario")?.focus();
  });
  emit("form");
  setTimeout(() => form?.querySelector("select").focus());
}

// What was typed in an open form goes in with the save, or shows why it cannot.
on("saving", () => {
  if (!form?.dataset.touched) return;
  emit("show", "scenarios");
  form.onsubmit(new Event("submit"));
});

function offers(item) {
  const missing = usual({ id: item.id });
  if (!missing) return hint(words.computing);
  if (!missing.length) return hint(item.attributes.substance ? words.noneMissing : words.needsSubstance);
  return row(missing.map((keys) => button(`+ ${titleOf(keys.model)}`, () => open(keys), { id: `usual-${keys.model}` })));
}

function line(scenario, rank) {
  const { keys, on: ids = [] } = scenario, where = keys.table ?? (ids.length > 4 ? `${ids.slice(0, 3).join(", ")}… (${ids.length})` : ids.join(", "));
  const about = [titleOf(keys.model), where, keys.probability].filter(Boolean).join(" · ");
  return el(
    "div",
    { className: ids.includes(store.selected) ? "item chosen" : "item" },
    button([el("strong", { dir: "auto" }, keys.name || keys.id), el("small", {}, about)], () => open(keys, scenario), { id: `scenario-${rank}` }),
    button("×", () => edit("remove_scenario", { rank }), { ariaLabel: `${words.remove} ${keys.id}`, className: "quiet" }),
  );
}

export function draw() {
  const { scenarios, equipment } = store.state, item = selected();
  if (form) return form;
  if (!equipment.length && !scenarios.length) return hint(words.emptySite);
  return [
    section(words.usual, field(words.equipment, choice("usual-of", [["", "–"], ...equipment.map(({ id, name }) => [id, name])], item?.id, select)), item && offers(item)),
    section(
      `${words.scenarios} (${scenarios.length})`,
      scenarios.map(line),
      row(button(`+ ${words.addScenario}`, () => open({ model: "tank_fire", equipment: item ? [item.id] : [] }), { id: "new-scenario" })),
    ),
    weathers(),
  ];
}
