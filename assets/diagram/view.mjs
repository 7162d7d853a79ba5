// The window onto the diagram: a screen point is the diagram point times `zoom`, plus (`x`, `y`).

import { centre, clamp, contains, grow } from "./geometry.mjs";

const LARGEST_FIT = 1.5;
const [LEAST_ZOOM, MOST_ZOOM] = [0.005, 4];
const EDGE = 12;
/** At each side of a pane, as a share of its width: enough to clear the button on its edge. */
const SIDE = 0.036;

export class View {
  /** Pixels kept clear for the caption above, and for the zoom buttons and the legend below. */
  above = 0;
  below = 0;
  x = 0;
  y = 0;
  zoom = 1;
  width = 0;
  height = 0;
  /** Whether the view still follows the diagram, which it does until the user pans or zooms. */
  automatic = true;

  toDiagram({ x, y }) {
    return { x: (x - this.x) / this.zoom, y: (y - this.y) / this.zoom };
  }

  toScreen({ x, y, w = 0, h = 0 }) {
    return { x: x * this.zoom + this.x, y: y * this.zoom + this.y, w: w * this.zoom, h: h * this.zoom };
  }

  get visible() {
    return { ...this.toDiagram({ x: 0, y: 0 }), w: this.width / this.zoom, h: this.height / this.zoom };
  }

  clearArea() {
    const [side, top] = [Math.max(EDGE, SIDE * this.width), Math.max(EDGE, this.above)];
    const [w, h] = [this.width - 2 * side, this.height - top - Math.max(EDGE, this.below)];
    return { x: side, y: top, w: Math.max(w, 40), h: Math.max(h, 40) };
  }

  zoomToFit(box) {
    const area = this.clearArea();
    return clamp(Math.min(area.w / box.w, area.h / box.h), LEAST_ZOOM, LARGEST_FIT * Math.max(1, area.h / 600));
  }

  fit(box) {
    this.zoom = this.zoomToFit(box);
    const [target, middle] = [centre(this.clearArea()), centre(box)];
    this.x = target.x - middle.x * this.zoom;
    this.y = target.y - middle.y * this.zoom;
  }

  shows(box) {
    return contains(grow(this.clearArea(), 10, 4), this.toScreen(box));
  }

  pan(dx, dy) {
    this.x += dx;
    this.y += dy;
    this.automatic = false;
  }

  zoomAt(point, factor) {
    const fixed = this.toDiagram(point);
    this.zoom = clamp(this.zoom * factor, LEAST_ZOOM, MOST_ZOOM);
    this.pan(point.x - fixed.x * this.zoom - this.x, point.y - fixed.y * this.zoom - this.y);
  }

  /** Pan as little as brings `box` into view, or centre it if it is larger than the view. */
  bringIn(box) {
    const [area, seen] = [grow(this.clearArea(), -20), this.toScreen(box)];
    const shift = (start, size, from, room) =>
      (size > room ? from + (room - size) / 2 : clamp(start, from, from + room - size)) - start;
    this.pan(shift(seen.x, seen.w, area.x, area.w), shift(seen.y, seen.h, area.y, area.h));
  }
}
