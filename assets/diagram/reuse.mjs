// Most edits change only numbers. If the new ones fit where the old ones stood, nothing needs placing again.

import { importance } from "./labels.mjs";
import { roomFor } from "./wording.mjs";

const PLACING = ["id", "kind", "x", "y", "bus", "from", "to"];
const SLACK = 2;

function fits(shape, part, spot) {
  if (part === shape.part) return true;
  if (PLACING.some((key) => part[key] !== shape.part[key]) || part.zone?.name !== shape.part.zone?.name) return false;
  if (importance(part) !== importance(shape.part)) return false;
  if (!spot) return true;
  const { w, h } = roomFor(shape.kind, part, spot.form);
  return h === spot.room.h && w <= spot.room.w + SLACK && w >= 0.7 * spot.room.w;
}

/** For data that came as JSON. */
export const isEqual = (a, b) => {
  if (a === b || !a || !b || typeof a !== "object" || typeof b !== "object") return a === b;
  for (const key in a) if (!isEqual(a[key], b[key])) return false;
  for (const key in b) if (!(key in a)) return false;
  return true;
};

/** The scene, with the very objects of the last one for each part that has not changed. */
export function keepUnchanged(scene, last) {
  const kept = (list) => scene[list].map((part, n) => (isEqual(part, last[list][n]) ? last[list][n] : part));
  return { ...scene, buses: kept("buses"), devices: kept("devices"), lines: kept("lines") };
}

/** Give the shapes the parts of `scene`, if each fits its place. Otherwise change nothing, and return false. */
export function reuse(shapes, labels, scene) {
  const lists = ["buses", "devices", "lines"];
  const same = (list) => shapes[list].length === scene[list].length &&
    shapes[list].every((shape, n) => fits(shape, scene[list][n], labels.get(shape.key)));
  if (!lists.every(same)) return false;
  for (const list of lists) shapes[list].forEach((shape, n) => (shape.part = scene[list][n]));
  return true;
}
