// Saves the study, and writes its results as `hazmap run` does.
import { address, call, words } from "../api.js";
import { edit, emit, store } from "../store.js";
import { bullets, button, el, folded, hint, row, section } from "../ui.js";

export const events = "progress";
const OUTPUTS = { atlas: words.atlas, report: words.report, docx: words.docx, map: words.webMap, tables: words.tables, layers: words.layers, figures: words.charts };
const chosen = new Set(Object.keys(OUTPUTS).filter((name) => name !== "docx")), POLL_MS = 400;
let status = null, timer = null;

async function follow(name = "progress") {
  const before = JSON.stringify(status);
  status = await call(name);
  clearTimeout(timer);
  if (status.state === "running") timer = setTimeout(follow, POLL_MS);
  if (JSON.stringify(status) !== before) emit("progress");
}

const link = (name) => el("a", { href: address(`results/${name.split("/").map(encodeURIComponent).join("/")}`), download: "" }, name);

function outcome() {
  const { state, step, done, total, files = [], warnings, error, stamp } = status ?? {}, nested = files.filter((name) => name.includes("/"));
  if (state === "running")
    return [el("p", { role: "status" }, step), el("progress", total > 1 ? { max: total, value: done } : {}), row(button(words.cancel, () => follow("cancel"), { id: "cancel" }))];
  if (state === "failed") return el("p", { className: "fault", role: "alert" }, error);
  if (state === "cancelled") return el("p", { id: "cancelled", role: "status" }, words.cancelled);
  return state === "done" && section(
    words.results,
    hint(status.folder),
    stamp !== store.state.stamp && el("p", { className: "notice" }, words.olderExport),
    el("div", { id: "exported" }, bullets(files.filter((name) => !name.includes("/")).map(link))),
    nested.length > 0 && folded("other-files", `${words.files} (${nested.length})`, bullets(nested.map(link))),
    warnings.length > 0 && el("div", { className: "hz-warnings" }, folded("export-warnings", `${words.warnings} (${warnings.length})`, bullets(warnings))),
  );
}

export function draw() {
  if (!store.state.scenarios.length) return hint(words.noFigures);
  if (!status) follow();
  const tick = ([name, label]) =>
    el("label", {}, el("input", { type: "checkbox", id: `output-${name}`, checked: chosen.has(name), onchange: () => (chosen.delete(name) || chosen.add(name), emit("progress")) }), label);
  const run = () => (emit("saving"), edit("export", { outputs: [...chosen] }).then(() => follow()));
  return [
    section(words.export, el("div", { className: "list" }, Object.entries(OUTPUTS).map(tick))),
    row(button(words.saveAndExport, run, { id: "export", className: "primary", disabled: status?.state === "running" || !chosen.size })),
    outcome(),
  ];
}
