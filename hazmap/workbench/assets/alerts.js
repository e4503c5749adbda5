// What went wrong, until it is dismissed. It outlives a reload of the page.
import { Refusal, words } from "./api.js";
import { bullets, button, el, fill } from "./ui.js";

export const alerts = el("div", { id: "alerts", role: "alert" });

export function alert(lines) {
  sessionStorage.alerts = JSON.stringify(lines);
  fill(alerts, lines.length > 0 && [bullets(lines), button("×", () => alert([]), { ariaLabel: words.dismiss })]);
}
alert(JSON.parse(sessionStorage.alerts || "[]"));

export const linesOf = (error) =>
  error.outdated ? [words.outdated] : error.problems.length ? error.problems.map((problem) => problem.text) : [words.unreachable];

// So an action need not catch a refusal for which it has no better place.
addEventListener("unhandledrejection", (event) => {
  const known = event.reason instanceof Refusal;
  if (known) event.preventDefault();
  alert(known ? linesOf(event.reason) : [words.pageFault]);
});
addEventListener("error", () => alert([words.pageFault]));
