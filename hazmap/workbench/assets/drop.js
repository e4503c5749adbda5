// Files that are dropped on the page, or chosen.
import { alert, linesOf } from "./alerts.js";
import { call, start, upload, words } from "./api.js";
import { edit } from "./store.js";
import { button, el, hint } from "./ui.js";

async function add(files) {
  if (!files.length) return;
  const names = [], faults = [];
  document.body.classList.add("reading");
  try {
    if (!start.open) await call("create", { name: document.getElementById("new-name").value.trim() || files[0].name.replace(/\.\w+$/, "") });
    for (const file of files) await upload(file).then(() => names.push(file.name), (error) => faults.push(...linesOf(error)));
    sessionStorage.tab = "data";
    sessionStorage.removeItem("view");
    if (names.length) await (start.open ? edit : call)("add_files", { names }).catch((error) => faults.push(...linesOf(error)));
    alert(faults);
    location.reload();
  } finally {
    document.body.classList.remove("reading");
  }
}

export function dropZone(id) {
  const input = el("input", { type: "file", multiple: true, hidden: true, onchange: () => add([...input.files]) });
  return el("div", { className: "drop" }, el("strong", {}, words.drop), hint(words.dropWhat), button(words.choose, () => input.click(), { id }), input);
}

export function watchDrops() {
  document.body.dataset.reading = words.reading;
  for (const type of ["dragover", "dragleave", "drop"])
    addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") add([...event.dataTransfer.files]);
    });
}
