// Downloads the deck, as several files if one request cannot hold it.

import { fileName } from "../app/files.mjs";
import { requestFile } from "../app/handouts.mjs";
import { notify, state } from "../app/store.mjs";
import { view } from "../app/view.mjs";
import { MOST_VIEWS, loadDeck } from "./deck.mjs";
import { download } from "./index.mjs";

/** A little under MAX_REQUEST_BYTES in simlab/server/limits.py. */
const MOST_BYTES = 78e6;

const bytesOf = (data) => new Blob([JSON.stringify(data)]).size;

function inParts(slides) {
  const room = MOST_BYTES - bytesOf(view());
  const parts = [];
  let left = 0;
  for (const slide of slides) {
    const size = bytesOf(slide);
    if (size > left || parts.at(-1).length === MOST_VIEWS) {
      parts.push([]);
      left = room;
    }
    parts.at(-1).push(slide);
    left -= size;
  }
  return parts;
}

export async function downloadDeck() {
  await loadDeck();
  await downloadSlides(state.deck);
}

export async function downloadSlides(deck, named = fileName) {
  // A view with tables is written as tables, so its picture need not travel.
  const parts = inParts(deck.map((slide) => (slide.tables.length ? { ...slide, png: "" } : slide)));
  const several = parts.length > 1;
  for (const [n, slides] of parts.entries()) {
    const part = `part ${n + 1} of ${parts.length}`;
    const { content, error } = await requestFile("deck", { slides, aspect: state.picture.aspect });
    if (error) return notify(`The deck${several ? `'s ${part}` : ""} could not be made. ${error}`, { look: "bad" });
    download(content, named(several ? `${part}.pptx` : "pptx"));
  }
  if (several) notify(`The deck is too large for one file, so it comes as ${parts.length}. Allow them if the browser asks.`);
}
