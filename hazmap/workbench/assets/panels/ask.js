// What holds on a parcel or at a point, and its notice.
import { words } from "../api.js";
import { entry } from "../entries.js";
import { SELECTED } from "../map/equipment.js";
import { emit, isCurrent, on, store, view } from "../store.js";
import { button, download, el, field, hazmap, hint, row, section } from "../ui.js";
import { exercise } from "./exercise.js";

export const events = "answer freshness zones";
let question = null, answer = null, outline = null;

function mark() {
  outline?.remove();
  if (answer && store.tab === "ask") outline = hazmap.draw(answer.value.shape, hazmap.style(SELECTED), "marks").addTo(hazmap.map);
}

async function ask(asked) {
  question = asked;
  answer = null;
  mark();
  emit("answer");
  try {
    const found = await view("answer", asked);
    if (question === asked) answer = found;
  } catch (error) {
    if (question === asked && !error.outdated) question = null;
    if (!error.outdated) throw error;
  } finally {
    mark();
    emit("answer");
  }
}
on("asked", (at) => ask({ at }));
on("found", ({ name, kind }) => store.tab === "ask" && kind === words.parcels && ask({ parcel: name }));
on("tab", mark);
on("tab counts", () => question && store.tab === "ask" && !isCurrent(answer) && ask(question));

async function askParcel(parcel) {
  if (parcel) await ask({ parcel });
  if (parcel && answer) hazmap.fit(hazmap.bounds(answer.value.shape).map((edge, rank) => edge + (rank < 2 ? -200 : 200)));
}

async function print({ target }) {
  target.disabled = true;
  await view("notice", question).then(({ value }) => download(value, "notice.pdf")).finally(() => (target.disabled = false));
}

function told() {
  const { title, rule, facts } = answer.value;
  return el(
    "article",
    { id: "answer", className: isCurrent(answer) ? "" : "stale" },
    el("h3", { dir: "auto" }, title),
    el("p", {}, rule),
    hazmap.table(facts.map(([label, value]) => [label, el("div", {}, value)])),
    row(button(words.notice, print, { id: "notice", className: "primary" })),
  );
}

export function draw() {
  if (!store.state.scenarios.length) return hint(words.noFigures);
  return [
    section(words.parcelOrPoint, hint(words.askHint), field(words.parcel, entry("parcel", question?.parcel, askParcel)), answer ? told() : question && hint(words.computing)),
    exercise(),
  ];
}
