// One phenomenon in one wind: its cloud on the map as the wind turns, and its sheet.
import { words } from "../api.js";
import { numberEntry } from "../entries.js";
import { showAnswer } from "../map/results.js";
import { emit, isCurrent, on, store, view } from "../store.js";
import { bullets, button, choice, download, el, field, hazmap, hint, row, section } from "../ui.js";
import { CLASSES } from "./weather.js";

const asked = { phenomenon: "", wind_from: 270, speed: null, stability: null };
let found = null, round = 0, busy = false;

async function blow(changes = {}) {
  const mine = ++round;
  Object.assign(asked, changes);
  showAnswer(asked.phenomenon ? { title: words.computing, drawn: [] } : null);
  found = null;
  busy = Boolean(asked.phenomenon);
  emit("answer");
  try {
    const answer = busy && (await view("wind", asked));
    if (!answer || mine !== round) return;
    found = answer;
    if (store.tab === "ask") showAnswer({ title: words.exercise, drawn: found.value.drawn });
    if (changes.phenomenon) hazmap.fitShapes([found.value.cordon]);
  } catch (error) {
    if (mine === round) showAnswer(null);
    if (!error.outdated) throw error;
  } finally {
    busy &&= mine !== round;
    emit("answer");
  }
}
on("tab counts", () => asked.phenomenon && (store.tab !== "ask" ? showAnswer(null) : blow()));
on("freshness", () => found && !isCurrent(found) && showAnswer((found = null)));

async function print({ target }) {
  target.disabled = true;
  await view("exercise_sheet", asked).then(({ value }) => download(value, "exercise.pdf")).finally(() => (target.disabled = false));
}

const dial = el("input", { id: "wind-dial", type: "range", min: 0, max: 360, step: 5, ariaLabel: words.windFrom, onchange: () => blow({ wind_from: dial.valueAsNumber }) });

export function exercise() {
  const phenomena = (store.results.zones?.value.phenomena ?? []).map(({ id, label }) => [id, label]);
  dial.value = asked.wind_from;
  return section(
    words.exercise,
    field(words.phenomenon, choice("drill", [["", "–"], ...phenomena], asked.phenomenon, (phenomenon) => blow({ phenomenon }))),
    row(
      field(words.windFrom, numberEntry("wind-from", asked.wind_from, (value) => blow({ wind_from: value ?? asked.wind_from }))),
      field(words.speed, numberEntry("wind-speed", asked.speed, (speed) => blow({ speed }), { placeholder: words.worst })),
      field(words.stability, choice("wind-class", [["", words.worst], ...CLASSES], asked.stability, (value) => blow({ stability: value || null }))),
    ),
    dial,
    busy && hint(words.computing),
    found && [el("div", { id: "drilled" }, bullets([found.value.headline].flat())), row(button(words.sheet, print, { id: "exercise-sheet", className: "primary" }))],
  );
}
