// Opens the start screen, or the study.
import { alerts } from "./alerts.js";
import { call, language, start } from "./api.js";
import { watchDrops } from "./drop.js";
import { frame } from "./frame.js";
import { showMap } from "./map/map.js";
import { startScreen } from "./start.js";
import { emit, hold, store } from "./store.js";

document.documentElement.lang = language;
watchDrops();
if (start.open) {
  store.state = await call("state");
  const release = hold();
  document.body.append(...frame(), alerts);
  emit("state");
  await showMap(document.getElementById("stage"));
  emit("selection");
  release();
} else document.body.append(startScreen(), alerts);
document.body.dataset.ready = "true";
