// The weathers, as a table. Keys that it does not show are kept.
import { words } from "../api.js";
import { entry, numberEntry } from "../entries.js";
import { edit, store } from "../store.js";
import { button, choice, row, section, table } from "../ui.js";

export const CLASSES = [..."ABCDEF"].map((letter) => [letter, letter]);
const change = (make) => edit("set_key", () => ({ key: "weather", value: make(structuredClone(store.state.weather)) }));

function line(weather, rank) {
  const set = (key) => (value) =>
    change((all) => {
      if (value === null) delete all[rank][key];
      else all[rank][key] = value;
      if (key === "stability") delete all[rank].sky;
      return all;
    });
  return [
    entry(`weather-id-${rank}`, weather.id, set("id"), { ariaLabel: words.id }),
    choice(`weather-class-${rank}`, CLASSES, weather.stability ?? (weather.sky ? "" : "D"), set("stability"), { ariaLabel: words.stability }),
    numberEntry(`weather-speed-${rank}`, weather.wind_speed_ms, set("wind_speed_ms"), { ariaLabel: words.speed }),
    numberEntry(`weather-air-${rank}`, weather.air_temperature_c, set("air_temperature_c"), { ariaLabel: words.air, placeholder: "20" }),
    button("×", () => change((all) => all.toSpliced(rank, 1)), { ariaLabel: words.remove, className: "quiet", disabled: store.state.weather.length < 2 }),
  ];
}

function add(all) {
  let rank = all.length + 1;
  while (all.some(({ id }) => id === `W${rank}`)) rank++;
  return [...all, { ...all.at(-1), id: `W${rank}` }];
}

export const weathers = () =>
  section(
    words.weather,
    table([words.id, words.stability, words.speed, words.air, ""], store.state.weather.map(line), "sheet"),
    row(button(`+ ${words.add}`, () => change(add), { id: "add-weather" })),
  );
