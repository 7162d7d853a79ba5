// Calls to simlab/ui/game/routes.py, and the keys that this browser holds. The projector and the phones share it.

const KEYS = "simlab.games";
const PATIENCE_MS = { clear: 70_000, try: 70_000, workbook: 70_000, case: 70_000 };
const TAB = Math.random().toString(36).slice(2);

/** Resolves to {data}, or to {error, status}. With `away`, nobody knows whether it arrived, and asking again is safe. */
export async function call(name, body) {
  try {
    const response = await fetch(`game/${name}`, {
      method: "POST", headers: { "Content-Type": "application/json", "X-Tab": TAB }, body: JSON.stringify(body),
      signal: AbortSignal.timeout?.(PATIENCE_MS[name] ?? 8000),
    });
    if (response.ok) return { data: await (name === "workbook" ? response.blob() : response.json()) };
    const isSentence = response.headers.get("Content-Type")?.startsWith("text/plain");
    const error = isSentence ? await response.text() : "The server is not answering.";
    return { error, status: isSentence ? response.status : 0, away: response.status >= 500 };
  } catch {
    return { error: "The server is not answering.", away: true };
  }
}

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export const newToken = () =>
  Array.from(crypto.getRandomValues(new Uint8Array(24)), (byte) => byte.toString(16).padStart(2, "0")).join("");

let unstored = {};

/** By code: {secret, title} for a game hosted here, and {token, joined, draft} for one played here. */
export function keys() {
  try {
    return { ...unstored, ...JSON.parse(localStorage.getItem(KEYS)) };
  } catch {
    return unstored;
  }
}

/** With `null`, the game is forgotten. */
export function keep(code, changes) {
  const { [code]: own, ...others } = keys();
  unstored = changes ? { ...others, [code]: { ...own, ...changes } } : others;
  try {
    localStorage.setItem(KEYS, JSON.stringify(unstored));
    unstored = {};
  } catch {
    // Storage is off or full, so the keys last as long as the page.
  }
}

export const clockText = (seconds) => `${Math.floor(Math.ceil(seconds) / 60)}:${String(Math.ceil(seconds) % 60).padStart(2, "0")}`;

/** `game` is an answer from the server, with `heard`, the time at which it came. */
export const secondsLeft = (game) =>
  (game.seconds == null ? null : Math.max(0, game.seconds - (game.state === "open") * (performance.now() - game.heard) / 1000));
