// Talks to the server. Every address starts with the token, as that of this script does.
export const address = (path) => new URL(`../${path}`, import.meta.url).href;

// `problems` is empty if the server cannot be reached.
export class Refusal extends Error {
  constructor({ problems = [], outdated = false }) {
    super();
    Object.assign(this, { problems, outdated });
  }
}

async function send(path, method, body) {
  const response = await fetch(address(path), { method, body }).catch(() => null);
  const type = response?.headers.get("content-type");
  if (type === "application/pdf") return response.blob();
  if (type !== "application/json") throw new Refusal({});
  const answer = await response.json();
  if (answer?.refused || answer?.outdated) throw new Refusal(answer);
  return answer;
}

export const call = (name, values = {}) => send(`api/${name}`, "POST", JSON.stringify(values));
export const upload = (file) => send(`upload?name=${encodeURIComponent(file.name)}`, "PUT", file);

export const start = await call("start");
export const { words, catalogue, language } = start;
