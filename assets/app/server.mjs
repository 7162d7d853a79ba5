// Talks to Python, and keeps trying while the server is away.

import { state, update } from "./store.mjs";
import { followIfSlow, refreshSoon } from "./view.mjs";

const RETRY_MS = 1500;
let retry = null;

function connected(online) {
  if (state.offline !== online) return;
  update({ offline: !online });
  if (online) refreshSoon({ afresh: true });
}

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

/** Dash calls these as its callbacks, which draw the panels, succeed or fail. */
export const hooks = {
  request_post(_, response) {
    connected(true);
    followIfSlow(response);
  },
  callback_resolved(callback, result) {
    if (!result.error || callback.clientside_function) return;
    connected(false);
    clearTimeout(retry);
    retry = setTimeout(() => refreshSoon({ afresh: true }), RETRY_MS);
  },
};
