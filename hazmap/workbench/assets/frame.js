// The bar, the tabs and the shortcuts of an open study.
import { alert } from "./alerts.js";
import { words } from "./api.js";
import { entry, redraw } from "./entries.js";
import * as ask from "./panels/ask.js";
import * as data from "./panels/data.js";
import * as output from "./panels/export.js";
import * as results from "./panels/results.js";
import * as scenarios from "./panels/scenarios.js";
import * as site from "./panels/site.js";
import { go, languages } from "./start.js";
import { edit, emit, on, store } from "./store.js";
import { bullets, button, el, row } from "./ui.js";

// Each has `draw()`, and the `events` after which it is drawn again.
const PANELS = { data, site, scenarios, results, ask, export: output };
const TITLES = { data: words.data, site: words.site, scenarios: words.scenarios, results: words.results, ask: words.ask, export: words.export };
const bar = el("header", { id: "bar" }), banner = el("div", { id: "banner" });
const tabs = el("nav", { id: "tabs", role: "tablist" }), panel = el("div", { id: "panel", role: "tabpanel" });
const act = (name) => (name === "save" && emit("saving"), edit(name).then(() => alert([])));

function drawBar() {
  const { state } = store;
  document.title = `${state.unsaved ? "• " : ""}${state.name} – hazmap`;
  return [
    button("hazmap", () => go("close"), { id: "home", title: words.home }),
    entry("study-name", state.name, (value) => edit("set_key", { key: "name", value }), { ariaLabel: words.name }),
    el("span", { id: "saved", role: "status", title: state.path, className: state.unsaved ? "unsaved" : "" }, `${state.folder}/${state.file} · ${state.unsaved ? words.unsaved : words.saved}`),
    button(`↶ ${words.undo}`, () => act("undo"), { id: "undo", disabled: !state.undo, title: "Ctrl+Z" }),
    button(`↷ ${words.redo}`, () => act("redo"), { id: "redo", disabled: !state.redo, title: "Ctrl+Y" }),
    button(words.save, () => act("save"), { id: "save", className: state.unsaved ? "primary" : "", title: "Ctrl+S" }),
    languages((value) => edit("set_key", { key: "language", value })),
  ];
}

function drawBanner() {
  const { state, failure } = store, problems = [...state.problems, ...(failure?.problems ?? [])];
  return [
    state.changedOnDisk &&
      el("div", { className: "notice" }, words.changedOnDisk, row(button(words.saveCopy, () => act("save_copy"), { id: "save-copy" }), button(words.reload, () => act("reload"), { id: "reload" }))),
    state.fromWorkbook && el("div", { className: "notice" }, words.fromWorkbook),
    problems.length > 0 && el("div", { className: "notice bad", role: "alert" }, el("strong", {}, words.cannotRun), bullets(problems.map((problem) => problem.text))),
  ];
}

function show(name) {
  store.tab = sessionStorage.tab = name;
  for (const tab of tabs.children) Object.assign(tab, { ariaSelected: tab.id === `tab-${name}`, tabIndex: tab.id === `tab-${name}` ? 0 : -1 });
  panel.setAttribute("aria-labelledby", `tab-${name}`);
  redraw(panel, PANELS[name].draw);
  panel.scrollTop = 0;
  emit("tab");
}

function shortcut(event) {
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  const typing = event.target.type === "text" && event.target.value !== event.target.defaultValue;
  const action = { s: "save", z: !typing && (event.shiftKey ? "redo" : "undo"), y: !typing && "redo" }[key];
  if (!action) return;
  event.preventDefault();
  if (typing) event.target.onblur?.();
  act(action);
}

export function frame() {
  const names = Object.keys(PANELS);
  tabs.append(...names.map((name) => button(TITLES[name], () => show(name), { id: `tab-${name}`, role: "tab" })));
  tabs.onkeydown = ({ key }) => {
    const step = { ArrowRight: 1, ArrowLeft: names.length - 1 }[key], rank = (names.indexOf(store.tab) + step) % names.length;
    if (step) tabs.children[rank].focus(), show(names[rank]);
  };
  for (const [name, { events, draw }] of Object.entries(PANELS)) on(`state ${events}`, () => store.tab === name && redraw(panel, draw));
  on("state", () => redraw(bar, drawBar));
  on("state zones counts verdicts", () => redraw(banner, drawBanner));
  on("show", show);
  addEventListener("keydown", shortcut);
  show(store.state.placed ? sessionStorage.tab || "site" : "data");
  return [bar, el("aside", { id: "side" }, tabs, banner, panel), el("main", { id: "stage" })];
}
