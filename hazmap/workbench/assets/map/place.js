// In place of the map, while it is not known where the site is.
import { catalogue, words } from "../api.js";
import { blame, numberEntry, numberIn } from "../entries.js";
import { edit } from "../store.js";
import { choice, el, field, hint, row, section } from "../ui.js";

export function placeForm() {
  const [x, y] = ["x", "y"].map((id) => numberEntry(id, null, null, { required: true })), crs = choice("crs", catalogue.systems, "EPSG:4326");
  async function onsubmit(event) {
    event.preventDefault();
    try {
      sessionStorage.tab = "site";
      await edit("place_site", { x: numberIn(x), y: numberIn(y), crs: crs.value });
    } catch (error) {
      if (!(error.text || error.problems?.length)) throw error;
      blame(error.input ?? x, error.text ?? error.problems[0].short);
    }
  }
  const fields = [field(words.system, crs), row(field(words.x, x), field(words.y, y)), row(el("button", { className: "primary" }, words.startDrawing))];
  return el("form", { id: "place", className: "card", onsubmit }, section(words.where, hint(words.whereHint), fields));
}
