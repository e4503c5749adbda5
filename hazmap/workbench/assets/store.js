// The study as the server last told it, and its results. Edits go one at a time; results follow, the quickest first.
import { alert, linesOf } from "./alerts.js";
import { call, Refusal } from "./api.js";

const STAGES = ["zones", "counts", "verdicts"], listeners = {};
export const on = (names, listener) => names.split(" ").forEach((name) => (listeners[name] ??= []).push(listener));
export const emit = (name, ...values) => listeners[name]?.forEach((listener) => listener(...values));

// `failure` is why there are no results. `selected` is the id of a piece of equipment.
export const store = { state: null, results: {}, failure: null, selected: sessionStorage.selected || null };
export const selected = () => store.state.equipment.find((item) => item.id === store.selected);
export function select(id) {
  store.selected = sessionStorage.selected = id ?? "";
  emit("selection");
}

let queue = Promise.resolve(), pending = 0, round = 0;
const key = () => `${store.state.stamp} ${store.state.unsaved}`;
export const isCurrent = (result) => !pending && result?.key === key();

// Until the function that it gives is called, no result is current.
export function hold() {
  pending++;
  emit("freshness");
  return () => {
    if (!--pending) refresh();
    emit("freshness");
  };
}

function take(state) {
  const before = store.state;
  store.state = state;
  // The background, the frame and the words are drawn once: the page starts again when one of them changes.
  if (before && before.scene !== state.scene) {
    pending++;
    location.reload();
  } else setTimeout(() => emit("state")); // once the zones have been asked for
}

// `values` may be a function, if they depend on what the edits before this one leave.
export function edit(name, values = {}) {
  const release = hold();
  const done = queue.then(async () => {
    try {
      take(await call(name, name === "state" ? {} : { ...(values.call?.() ?? values), revision: store.state.revision }));
    } catch (error) {
      const state = await call("state").catch(() => null);
      if (!state && error instanceof Refusal) store.state.stamp = "";
      take(state ?? store.state);
      throw error;
    } finally {
      release();
    }
  });
  queue = done.catch(() => {});
  return done;
}

// An edit that makes a piece of equipment, which is then selected.
export async function create(name, values) {
  const known = new Set(store.state.equipment.map((item) => item.id));
  await edit(name, values);
  select(store.state.equipment.find((item) => !known.has(item.id))?.id);
}

// A question about the study as it stands, once the edits have gone. Its answer holds while `isCurrent` says so.
export async function view(name, values = {}) {
  await queue;
  const asked = key(), value = await call(name, { ...values, revision: store.state.revision });
  return { key: asked, value };
}

// A view that a panel draws from. The function gives its value, or nothing while it is asked for; `name` is then emitted.
export function lookup(name) {
  let asked = null, found = null;
  return (values = {}) => {
    const own = JSON.stringify([store.state.stamp, values]);
    if (asked !== own) {
      [asked, found] = [own, null];
      view(name, values).then(({ value }) => asked === own && ((found = value), emit(name)), (error) => {
        if (asked === own) asked = null;
        if (!error.outdated) throw error;
        if (!pending) edit("state");
      });
    }
    return found;
  };
}

async function refresh() {
  const mine = ++round;
  if (!store.state.placed || !store.state.scenarios.length) {
    Object.assign(store, { results: {}, failure: null });
    return STAGES.forEach((stage) => emit(stage));
  }
  for (const [rank, stage] of STAGES.entries()) {
    if (isCurrent(store.results[stage])) continue;
    const asked = key(), found = await view(stage).catch((error) => error);
    if (mine !== round || pending) return;
    if (found.outdated) return edit("state");
    if (found instanceof Refusal && !found.problems.length) return alert(linesOf(found));
    store.failure = found instanceof Refusal ? { key: asked, problems: found.problems } : null;
    const touched = store.failure ? STAGES.slice(rank) : [stage];
    for (const name of touched) store.results[name] = store.failure ? undefined : found;
    touched.forEach((name) => emit(name));
    emit("freshness");
    if (store.failure) return;
  }
}

// A file may have been edited in another program meanwhile.
addEventListener("focus", async () => {
  const seen = store.state && !pending && (await call("glance"));
  if (seen && (seen.stamp !== store.state.stamp || seen.changedOnDisk !== store.state.changedOnDisk)) await edit("state");
});
