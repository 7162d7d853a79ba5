// Saving the diagram or a view as a file. A picture is {svg, width, height}; its options are {aspect, background}.

import { toPng } from "./png.mjs";
import { diagramSubject, viewSubject } from "./subjects.mjs";

export { diagramSubject, toPng, viewSubject };

const ASPECTS = { "16:9": 16 / 9, "4:3": 4 / 3 };

export const pictureOptions = ({ picture }) =>
  ({ aspect: ASPECTS[picture.aspect] ?? null, background: picture.background === "Transparent" ? null : "#fff" });

export const exportDiagram = (app, format) => savePicture(app, diagramSubject(app), format);

export function download(blob, filename) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: filename });
  link.click();
  // The browser reads the address after the click returns.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export async function savePicture(app, { file, moment, draw }, format) {
  try {
    const picture = await draw(pictureOptions(app.state));
    const blob = format === "png" ? await toPng(picture) : new Blob([picture.svg], { type: "image/svg+xml" });
    const words = [app.state.name || "simlab", file, ...moment].map(slug).filter(Boolean);
    download(blob, `${words.join("-") || "simlab"}.${format}`);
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
    app.notify(`${why} Save the picture, or right-click its preview to copy it.`, { look: "bad" });
  }
}

function slug(text) {
  return ((text ?? "").toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).join("-").slice(0, 50);
}
