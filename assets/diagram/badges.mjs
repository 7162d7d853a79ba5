// The badges of a drawn explanation: where each may stand, and how it looks.

import { along, around, contains } from "./geometry.mjs";
import { node, rect } from "./svg.mjs";
import { heldToWidth, textWidth } from "./text.mjs";

const [SIZE, WEIGHT, HEIGHT] = [14, 700, 24];
const LEVEL = [[1, 0], [-1, 0]];
const UPRIGHT = [[0, 1], [0, -1]];
const SLANTED = [[1, -0.6], [-1, -0.6], [1, 0.6], [-1, 0.6]];
const ALONG_LINE = [0.5, 0.38, 0.62, 0.28, 0.72, 0.2, 0.8, 0.12, 0.88];
const CUT_OFF_COST = 20;

/** `label` is the box of the part's own label, if it has one. A badge keeps within its `room` where it can. */
export function* badgeSpots(shape, badge, scale, label) {
  const [w, h] = [(textWidth(badge.text, SIZE, WEIGHT) + 16) * scale, HEIGHT * scale];
  const at = (x, y, penalty) => {
    const box = around(x, y, w, h);
    return { ...badge, box, scale, penalty: penalty + (badge.room && !contains(badge.room, box) ? CUT_OFF_COST : 0) };
  };
  function* beside(box, penalty, gap) {
    const [x, y] = [box.x + box.w / 2, box.y + box.h / 2];
    const [dx, dy] = [(box.w + w) / 2 + gap + 2, (box.h + h) / 2 + gap];
    const ways = shape.symbol ? [...LEVEL, ...UPRIGHT, ...SLANTED] : [...UPRIGHT, ...LEVEL, ...SLANTED];
    for (const [rank, [across, down]] of ways.entries()) yield at(x + across * dx, y + down * dy, penalty + rank / 4);
  }
  if (shape.symbol) yield* beside(shape.symbol, 0, 5);
  if (shape.symbol) yield* beside(shape.symbol, 3, 10 + h);
  if (label) yield* beside(label, shape.symbol ? 2 : 0, 3);
  if (label) yield* beside(label, 5, 6 + h);
  if (shape.kind === "bus") yield* beside(shape.box, 2, 12);
  if (shape.kind !== "line") return;
  for (const [rank, share] of ALONG_LINE.entries()) {
    const { x, y } = along(shape.points, share * shape.length);
    yield at(x, y, 0.6 + rank / 5);
  }
}

/** Those who move are dark, the load that moves them has the accent, and flows are outlined. */
export function drawBadge(shape, { badges, palette, editor }) {
  const badge = badges.get(shape.key);
  if (!badge) return null;
  const { box, scale, text } = badge;
  const fill = { line: palette.paper, bus: palette.accent }[shape.kind] ?? palette.ink;
  const outlined = shape.kind === "line";
  const transform = `translate(${box.x.toFixed(1)} ${box.y.toFixed(1)}) scale(${scale.toFixed(3)})`;
  return node("g", { class: "canvas-change", transform }, [
    rect({ x: 0, y: 0, w: box.w / scale, h: HEIGHT }, {
      rx: HEIGHT / 2, fill, stroke: outlined ? palette.ink : null, "stroke-width": 1.4,
    }),
    node("text", {
      x: box.w / scale / 2, y: 17, "text-anchor": "middle", "font-size": SIZE, "font-weight": WEIGHT,
      fill: outlined ? palette.ink : palette.paper, ...(!editor && heldToWidth(text, SIZE, WEIGHT)),
    }, text),
  ]);
}
