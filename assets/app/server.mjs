// Asks Python one question at a time through a Dash callback, and keeps asking while the server is away.

import { state, update } from "./store.mjs";
import { refreshSoon } from "./view.mjs";

const RETRY_MS = 1500;
let waiting = null;
let count = 0;
let retry = null;

export function ask(request) {
  return new Promise((resolve) => {
    waiting = { request, resolve };
    send();
  });
}

function send() {
  waiting.number = ++count;
  window.dash_clientside.set_props("ask", { data: { ...waiting.request, number: count } });
}

function again() {
  retry = null;
  if (waiting) send();
  else refreshSoon({ afresh: true });
}

export const hooks = {
  /** Taking the answer here, before Dash stores it, paints the diagram a render earlier. */
  request_post(_, response) {
    if (state.offline) {
      update({ offline: false });
      refreshSoon({ afresh: true });
    }
    const answer = response?.answer?.data;
    if (!answer || answer.number !== waiting?.number) return;
    const { resolve } = waiting;
    waiting = null;
    resolve(answer);
  },
  callback_resolved(callback, result) {
    if (!result.error || callback.clientside_function) return;
    if (!state.offline) update({ offline: true });
    retry ??= setTimeout(again, RETRY_MS);
  },
};
