// The screen with no study: a new one, an example, or one of the folder.
import { call, language, start, words } from "./api.js";
import { dropZone } from "./drop.js";
import { entry } from "./entries.js";
import { button, choice, el, field, hint, row, section } from "./ui.js";

export async function go(name, values) {
  await call(name, values);
  sessionStorage.clear();
  location.reload();
}

export function languages(onchoice) {
  const named = start.languages.map((code) => [code, new Intl.DisplayNames(code, { type: "language" }).of(code)]);
  return choice("language", named, language, onchoice, { ariaLabel: words.language });
}

export function startScreen() {
  const name = entry("new-name", "", null, { placeholder: words.newStudy });
  const create = (event) => (event.preventDefault(), go("create", { name: name.value.trim() || words.newStudy }));
  const list = (items) => el("div", { className: "list" }, items);
  return el(
    "main",
    { id: "start" },
    el("header", {}, el("h1", {}, "hazmap"), languages((code) => go("speak", { language: code }))),
    hint(words.welcome),
    el(
      "div",
      { className: "cards" },
      section(
        words.newStudy,
        el("form", { onsubmit: create }, field(words.name, name), dropZone("start-files"), row(el("button", { id: "blank", className: "primary" }, words.blank))),
      ),
      el(
        "div",
        {},
        start.studies.length > 0 && section(words.yourStudies, list(start.studies.map((own) => button(own === "." ? start.folder : own, () => go("open", { name: own }))))),
        section(words.examples, list(start.examples.map(([example, title]) => button(title, () => go("create", { name: "", example })))), hint(words.examplesNote)),
      ),
    ),
  );
}
