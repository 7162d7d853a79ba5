// Follows work that Python could not finish at once. Closing the stream is what stops the work.

import { RETRY_MS, post } from "./server.mjs";
import { state, update } from "./store.mjs";

const streams = new Map();

function report(region, progress) {
  const { [region]: _, ...others } = state.working;
  update({ working: progress ? { ...others, [region]: progress } : others });
}

export function abandon(region) {
  if (!streams.has(region)) return;
  streams.get(region).abort();
  streams.delete(region);
  report(region, null);
}

/** Calls `finish` with the result, unless the region is abandoned or followed anew before then. */
export async function followWork(region, view, finish) {
  abandon(region);
  const stream = new AbortController();
  streams.set(region, stream);
  report(region, { seconds: 0.4 });
  while (!stream.signal.aborted) {
    try {
      for await (const message of lines(await post("follow", { region, view }, stream.signal))) {
        if (stream.signal.aborted) return;
        if (!("result" in message)) report(region, message);
        else {
          finish(message.result);
          return abandon(region);
        }
      }
    } catch {
      // Abandoned, or the server went away: the loop tells which.
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

async function* lines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const whole = (rest + chunk.value).split("\n");
    rest = whole.pop();
    yield* whole.map((line) => JSON.parse(line));
  }
}
