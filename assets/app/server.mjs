// Talks to Python, and keeps trying while the server is away.

import { state, update } from "./store.mjs";

export const RETRY_MS = 1500;

export const connected = (online) => state.offline === online && update({ offline: !online });

/** Lets the server answer this tab from the process that has its results at hand. */
const TAB = Math.random().toString(36).slice(2);

export const post = (route, body, signal) => fetch(route, {
  method: "POST", headers: { "Content-Type": "application/json", "X-Tab": TAB }, body: JSON.stringify(body), signal,
});

/** These three come from a proxy whose server has gone. */
const isAway = (response) => [502, 503, 504].includes(response.status);

/** True for a refusal whose body is a sentence for the user. */
export const isExplained = (response) =>
  !response.ok && !isAway(response) && response.headers.get("Content-Type")?.startsWith("text/plain");

/** Resolves to Python's answer to an edit, however long that takes. */
export async function ask(request) {
  for (;;) {
    try {
      const response = await post("edit", request);
      if (!isAway(response)) {
        const refused = `The server refused the request (${response.status} ${response.statusText}).`;
        const error = isExplained(response) ? await response.text() : refused;
        const answer = response.ok ? await response.json() : { error, remedy: error };
        connected(true);
        return answer;
      }
    } catch {
      // No connection: say so below, and try again.
    }
    connected(false);
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
