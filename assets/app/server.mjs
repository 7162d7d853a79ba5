// Talks to Python, and keeps trying while the server is away.

import { state, update } from "./store.mjs";

export const RETRY_MS = 1500;

export const connected = (online) => state.offline === online && update({ offline: !online });

export const post = (route, body, signal) => fetch(route, {
  method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body), signal,
});

/** Resolves to Python's answer to an edit, however long that takes. */
export async function ask(request) {
  for (;;) {
    try {
      const response = await post("edit", request);
      // These three come from a proxy whose server has gone.
      if (![502, 503, 504].includes(response.status)) {
        const explained = !response.ok && response.headers.get("Content-Type")?.startsWith("text/plain");
        const refused = `The server refused the request (${response.status} ${response.statusText}).`;
        const error = explained ? await response.text() : refused;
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
