// A view as a titled picture. A copy is laid out off screen, at a fixed width and in the light theme, then traced,
// so the picture is the same whatever the size of the window or the scroll of the sheet.

import { FONT, node, serialise } from "../diagram/svg.mjs";
import { chartFor, tableFor } from "./stand-ins.mjs";
import { trace } from "./trace.mjs";

const MARGIN = 24;
// Makes the screen's 14 px type about 16 pt when the picture fills a slide.
const SCALE = 1.6;
const FURNITURE = "button, select, input, .field, .export-buttons, [data-furniture]";

/** The heading that stands for a whole view. */
export const headingOf = (view) => view.querySelector("h3");

export async function viewPicture(view, title, { aspect = null, background = "#fff", titled = true } = {}) {
  const sheet = Object.assign(document.createElement("div"), { className: "export-sheet", inert: true });
  const copy = await stillCopy(view);
  headingOf(copy)?.remove();
  sheet.append(titled ? Object.assign(document.createElement("h3"), { textContent: title }) : "", copy);
  document.body.append(sheet);
  try {
    const box = sheet.getBoundingClientRect();
    let [width, height] = [box.width, box.height].map((side) => (side + 2 * MARGIN) * SCALE);
    if (aspect) [width, height] = [Math.max(width, height * aspect), Math.max(height, width / aspect)];
    [width, height] = [Math.ceil(width), Math.ceil(height)];
    const place = `translate(${(width - box.width * SCALE) / 2} ${(height - box.height * SCALE) / 2}) scale(${SCALE})`;
    const picture = node("svg", { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT }, [
      node("title", {}, title),
      background && node("rect", { width, height, fill: background }),
      node("g", { transform: place }, trace(sheet)),
    ]);
    return { svg: serialise(picture), width, height };
  } finally {
    sheet.remove();
  }
}

async function stillCopy(view) {
  const copy = view.cloneNode(true);
  for (const [selector, standIn] of [[".chart", chartFor], [".data-grid", tableFor]]) {
    const copies = copy.querySelectorAll(selector);
    for (const [n, live] of view.querySelectorAll(selector).entries()) copies[n].replaceWith(await standIn(live));
  }
  for (const control of copy.querySelectorAll(FURNITURE)) {
    if (control.matches("td button:not(.button), .note button.link")) control.replaceWith(...control.childNodes);
    else control.remove();
  }
  return copy;
}
