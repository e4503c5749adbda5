// Controls. All text goes through `el`, which never reads it as markup.
import dom from "../shared/dom.js";
import { language, words } from "./api.js";

// What the scripts of map.html hang their functions on.
export const hazmap = {};
dom(hazmap, { language, words });
export const { el } = hazmap;

export const button = (text, onclick, more = {}) => el("button", { type: "button", onclick, ...more }, text);
export const row = (...parts) => el("div", { className: "row" }, parts);
export const hint = (...text) => el("p", { className: "hint" }, text);
export const section = (title, ...parts) => el("section", {}, el("h2", {}, title), parts);
export const bullets = (lines, className = "") => (lines?.length ? el("ul", { className }, lines.map((line) => el("li", {}, line))) : null);
export const labelOf = (pairs, key) => pairs.find(([own]) => own === key)?.[1] ?? key;
export const fill = (element, ...parts) => element.replaceChildren(...el("div", {}, parts).childNodes);

export function table(headings, rows, className = "") {
  const line = (cells) => (Array.isArray(cells) ? el("tr", {}, cells.map((cell) => el("td", {}, cell))) : cells);
  return el("table", { className }, el("thead", {}, el("tr", {}, headings.map((text) => el("th", {}, text)))), el("tbody", {}, rows.map(line)));
}

const opened = new Map();
// It stays as it was left when its panel is drawn again.
export function folded(id, title, content, open = false) {
  const ontoggle = ({ target }) => target.isConnected && opened.set(id, target.open);
  return el("details", { open: opened.get(id) ?? open, ontoggle }, el("summary", { id }, title), content);
}

export const field = (label, control, ...notes) => el("label", { className: "field" }, el("span", {}, label), control, notes);

// `options` are [value, label]. A value that is not among them is added, so that it is neither hidden nor lost.
export function choice(id, options, value, onchoice, more = {}) {
  const all = options.some(([own]) => String(own) === String(value ?? "")) ? options : [[value ?? "", value ?? ""], ...options];
  const select = el("select", { id, ...more }, all.map(([own, label]) => el("option", { value: own, selected: String(own) === String(value ?? "") }, label)));
  select.onchange = () => onchoice?.(all[select.selectedIndex][0], select);
  return select;
}

export function download(blob, name) {
  const link = el("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
