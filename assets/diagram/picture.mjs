// The whole diagram as a standalone SVG file for a slide.

import { drawDiagram, rect } from "./draw.mjs";
import { clamp, grow, union } from "./geometry.mjs";
import { detailAt, placeLabels } from "./labels.mjs";
import { drawCaption, drawLegend, positioned } from "./legend.mjs";
import { FONT, LIGHT, node, serialise } from "./svg.mjs";

const MARGIN = 28;
// Larger drawings are scaled down to this, so that a browser can still turn them into a PNG.
const LONGEST_SIDE = 3200;

export function exportPicture(scene, shapes, period, { aspect = null, background = "#fff" } = {}) {
  const zoom = Math.min(1, LONGEST_SIDE / Math.max(shapes.bounds.w, shapes.bounds.h, 1));
  const detail = detailAt(zoom, shapes.buses.length);
  // A slide shrinks a wide drawing, so its text grows as far as there is room.
  if (detail.level === "all") detail.scale = Math.max(detail.scale, clamp(shapes.bounds.w / 900, 1, 1.3));
  const placed = placeLabels(shapes, detail);
  const bounds = grow(union([shapes.bounds, ...placed.boxes]), placed.zoneNames.size ? 14 : 0);
  const legend = drawLegend(scene.legend, LIGHT, "price-scale");
  const inner = Math.max(bounds.w * zoom, legend.w + (scene.caption ? 320 : 0));
  const caption = drawCaption(scene.caption, LIGHT, inner - legend.w - 12);
  const footer = Math.max(legend.h, caption.h);
  const reserved = footer && footer + 16;
  let [width, height] = [inner + 2 * MARGIN, bounds.h * zoom + reserved + 2 * MARGIN];
  if (aspect) [width, height] = [Math.max(width, height * aspect), Math.max(height, width / aspect)];
  [width, height] = [Math.ceil(width), Math.ceil(height)];
  const x = (width - bounds.w * zoom) / 2 - bounds.x * zoom;
  const y = (height - reserved - bounds.h * zoom) / 2 - bounds.y * zoom;
  const layers = drawDiagram(shapes, { palette: LIGHT, period, detail, editor: null, ...placed });
  const picture = node("svg", { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT }, [
    background && rect({ x: 0, y: 0, w: width, h: height }, { fill: background }),
    node("g", { transform: `translate(${x} ${y}) scale(${zoom})` }, layers),
    positioned(caption, "caption", MARGIN - 10, height - MARGIN - footer),
    positioned(legend, "legend", width - MARGIN - legend.w, height - MARGIN - legend.h),
  ]);
  return { svg: serialise(picture), width, height };
}
