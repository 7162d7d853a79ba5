// Saving the diagram or a view as a file. A picture is {svg, width, height}; its options are {aspect, background}.

import { toPng } from "./png.mjs";
import { viewPicture } from "./view.mjs";

export { toPng, viewPicture };

export const exportDiagram = (app, format, options) => save(app, "diagram", format, () => app.canvas.toSvg(options));

export function exportView(app, view, format, options) {
  return save(app, view.dataset.view, format, () => viewPicture(view, options));
}

export function download(blob, filename) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: filename });
  link.click();
  // The browser reads the address after the click returns.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

async function save(app, title, format, draw) {
  try {
    const picture = await draw();
    const blob = format === "png" ? await toPng(picture) : new Blob([picture.svg], { type: "image/svg+xml" });
    download(blob, `${slug(app.state.name) || "simlab"}-${slug(title)}.${format}`);
  } catch (error) {
    app.notify(`The picture could not be saved. ${error.message}`);
  }
}

function slug(text) {
  return ((text ?? "").toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).join("-").slice(0, 60);
}
