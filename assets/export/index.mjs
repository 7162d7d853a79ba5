// Saving the diagram or a view as a file. A picture is {svg, width, height}; its options are {aspect, background}.

import { toPng } from "./png.mjs";
import { viewPicture } from "./view.mjs";

export { toPng, viewPicture };

const ASPECTS = { "16:9": 16 / 9, "4:3": 4 / 3 };

/** A subject is {title, draw(options)}, with the view's `element` unless it is the diagram. */
export const diagramSubject = (app) =>
  ({ title: app.state.name || "Diagram", file: "diagram", draw: async (options) => app.canvas.toSvg(options) });
export const viewSubject = (element) =>
  ({ title: element.dataset.view, element, draw: (options) => viewPicture(element, options) });

export const pictureOptions = ({ picture }) =>
  ({ aspect: ASPECTS[picture.aspect] ?? null, background: picture.background === "Transparent" ? null : "#fff" });

export const exportDiagram = (app, format) => savePicture(app, diagramSubject(app), format);
export const exportView = (app, view, format) => savePicture(app, viewSubject(view), format);

export function download(blob, filename) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: filename });
  link.click();
  // The browser reads the address after the click returns.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export async function savePicture(app, { title, file = title, draw }, format) {
  try {
    const picture = await draw(pictureOptions(app.state));
    const blob = format === "png" ? await toPng(picture) : new Blob([picture.svg], { type: "image/svg+xml" });
    download(blob, `${slug(app.state.name) || "simlab"}-${slug(file)}.${format}`);
  } catch (error) {
    app.notify(`The picture could not be saved. ${error.message}`);
  }
}

export async function copyPicture(app, { draw }) {
  try {
    // Safari allows the write only during the click, so it is given the promise of a picture.
    await navigator.clipboard.write([new ClipboardItem({ "image/png": draw(pictureOptions(app.state)).then(toPng) })]);
    app.notify("Copied the picture.");
  } catch {
    const why = "The browser did not allow copying, which needs HTTPS or this computer's own server.";
    app.notify(`${why} Right-click the preview to copy it, or save it.`, { look: "bad" });
  }
}

function slug(text) {
  return ((text ?? "").toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).join("-").slice(0, 60);
}
