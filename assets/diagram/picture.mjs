// The whole diagram as a standalone SVG file for a slide.

import { arrange, stretchToFill } from "./arrange.mjs";
import { drawDiagram } from "./draw.mjs";
import { grow, union } from "./geometry.mjs";
import { detailAt, placeLabels } from "./labels.mjs";
import { drawCaption, drawLegend, positioned } from "./legend.mjs";
import { FONT, LIGHT, node, rect, serialise } from "./svg.mjs";
import { drawWash } from "./wash.mjs";
import { placeOnPage } from "./wording.mjs";

const MARGIN = 28;
// Labels are chosen and sized as for a screen of this size, on which a slide's text is still legible.
const SLIDE = { w: 1100, h: 680 };

export function exportPicture(stage, { aspect = null, background = "#fff" } = {}) {
  const { scene, badges } = stage;
  const period = placeOnPage(scene, stage.period);
  const area = aspect ? { w: SLIDE.h * aspect, h: SLIDE.h - 60 } : SLIDE;
  const stretch = stretchToFill(stage.shapes, grow(stage.shapes.bounds, 100, 50), area);
  const shapes = arrange(scene, stage.moved, stretch);
  const zoom = Math.min(1, area.w / Math.max(shapes.bounds.w, 1), area.h / Math.max(shapes.bounds.h, 1));
  const detail = detailAt(zoom, shapes.buses.length);
  const placed = placeLabels(shapes, detail, badges);
  const badgeBoxes = [...placed.badges.values()].map((badge) => badge.box);
  const bounds = grow(union([shapes.bounds, ...placed.boxes, ...badgeBoxes]), placed.zoneNames.size ? 14 : 0);
  const words = [scene.caption, badges.size && stage.explanation.caption].filter(Boolean).join(". ");
  const legend = drawLegend(scene.legend, LIGHT, "price-scale");
  const inner = Math.max(bounds.w * zoom, legend.w + (words ? 320 : 0));
  const caption = drawCaption(words, LIGHT, inner - legend.w - 12);
  const footer = Math.max(legend.h, caption.h);
  const reserved = footer && footer + 16;
  let [width, height] = [inner + 2 * MARGIN, bounds.h * zoom + reserved + 2 * MARGIN];
  if (aspect) [width, height] = [Math.max(width, height * aspect), Math.max(height, width / aspect)];
  [width, height] = [Math.ceil(width), Math.ceil(height)];
  const x = (width - bounds.w * zoom) / 2 - bounds.x * zoom;
  const y = (height - reserved - bounds.h * zoom) / 2 - bounds.y * zoom;
  const wash = drawWash(shapes, scene.legend, period, "price-wash");
  const layers = drawDiagram(shapes, { palette: LIGHT, period, detail, wash, editor: null, ...placed });
  const picture = node("svg", { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT }, [
    background && rect({ x: 0, y: 0, w: width, h: height }, { fill: background }),
    node("g", { transform: `translate(${x} ${y}) scale(${zoom})` }, layers),
    positioned(caption, "caption", MARGIN - 10, height - MARGIN - footer),
    positioned(legend, "legend", width - MARGIN - legend.w, height - MARGIN - legend.h),
  ]);
  return { svg: serialise(picture), width, height };
}
