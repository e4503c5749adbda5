// The figures that follow each edit, with their change from the last save.
import { words } from "../api.js";
import { redraw } from "../entries.js";
import { emit, isCurrent, on, store } from "../store.js";
import { button, el, hazmap, hint } from "../ui.js";

// By name: the stage that gives it, its label, and how it is written.
export const FIGURES = {
  lethal: ["counts", words.lethal, hazmap.people],
  injured: ["counts", words.injured, hazmap.people],
  conflicts: ["counts", words.conflicts, hazmap.number],
  restricted: ["counts", words.restricted, hazmap.number],
  refused: ["verdicts", words.refused, hazmap.number],
  escalations: ["verdicts", words.escalations, hazmap.number],
};

// With "≥" if what is not known could make it larger.
export function written(name, { figures, gaps }) {
  const value = figures[name], write = FIGURES[name][2];
  if (value === null || !gaps.some(([, names]) => names.includes(name))) return write(value);
  return `≥ ${write(write === hazmap.people && value < 1 ? 0 : value)}`;
}

function change(now, before, write) {
  if (typeof now !== "number" || typeof before !== "number" || write(now) === write(before)) return null;
  const step = write === hazmap.people && Math.min(now, before) >= 1 ? Math.ceil(now * (1 - 1e-6)) - Math.ceil(before * (1 - 1e-6)) : now - before;
  return el("span", { className: now > before ? "worse" : "better", title: `${words.saved} · ${write(before)}` }, `${now > before ? "+" : "−"}${write(Math.abs(step))}`);
}

function line([name, [stage, label, write]]) {
  const result = store.results[stage], current = isCurrent(result), now = result?.value.figures[name];
  const cells = [label, result ? written(name, result.value) : store.failure ? "–" : "…", change(now, result?.value.saved?.[name], write)];
  return el("tr", { id: `figure-${name}`, className: current ? "" : "stale", ariaBusy: !current }, cells.map((cell) => el("td", {}, cell)));
}

function draw() {
  if (!store.state.scenarios.length) return hint(words.noFigures);
  const { counts, verdicts } = store.results, warnings = verdicts?.value.warnings.length;
  const status = isCurrent(verdicts) ? (counts.value.saved ? words.sinceSave : "") : isCurrent(store.failure) ? words.cannotRun : words.computing;
  return [
    el("table", {}, Object.entries(FIGURES).map(line)),
    counts?.value.gaps.map(([text]) => hint(text)),
    el("footer", {}, el("span", { role: "status" }, status), warnings > 0 && button(`⚠ ${words.warnings} (${warnings})`, () => emit("show", "results"), { id: "warned", className: "hz-link" })),
  ];
}

export function figuresCard() {
  const card = el("div", { id: "figures", className: "card" });
  on("state freshness zones", () => redraw(card, draw));
  redraw(card, draw);
  return card;
}
