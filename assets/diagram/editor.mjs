// What gestures, tools and keys share: selecting, finding buses, previews, line mode and reporting edits.

import { SHORTEST_BAR, keyOf, refOf } from "./arrange.mjs";
import { centre, contains, distance, grow, overlap, around, snap } from "./geometry.mjs";
import { drawHandles } from "./overlay.mjs";
import { patch } from "./svg.mjs";
import { nameOf } from "./wording.mjs";

export class Editor {
  readOnly = false;
  /** The drag in progress, as {cancel()}. */
  gesture = null;
  /** In line mode, {from}: the id of the first bus, or null until one is chosen. */
  linking = null;
  /** True from drawing a line until the next selection, edit or Escape. */
  justJoined = false;
  hovered = null;
  lineButtons = new Set();
  #preview = [];
  #hint = null;

  constructor(stage, callbacks) {
    this.stage = stage;
    this.callbacks = callbacks;
    stage.afterDraw = () => this.drawOverlay();
  }

  get selection() {
    return [...this.stage.selected].map((key) => this.stage.shapes.byKey.get(key)).filter(Boolean);
  }

  get selectedBuses() {
    return this.selection.filter((shape) => shape.kind === "bus");
  }

  bus(id) {
    return id === null ? undefined : this.stage.shapes.byKey.get(keyOf({ kind: "bus", id }));
  }

  shapeAt(target) {
    const group = target.closest?.("[data-kind]");
    const shape = group && this.stage.shapes.byKey.get(keyOf(group.dataset));
    return shape && !shape.part.ghost ? shape : null;
  }

  /** The bus that something dropped at `point` lands on: the nearest whose bar, label or devices are in reach. */
  busNear(point) {
    const reach = Math.max(36, 18 / this.stage.view.zoom);
    let [least, nearest] = [Infinity, null];
    for (const bus of this.stage.drawn.buses) {
      const devices = [...bus.above.devices, ...bus.below.devices];
      const near = contains(grow(bus.box, reach, reach + 20), point) || contains(this.stage.boxOf(bus), point) ||
        devices.some((device) => contains(device.box, point));
      const gap = Math.hypot(Math.max(0, Math.abs(point.x - bus.x) - bus.box.w / 2), point.y - bus.y);
      if (near && gap < least) [least, nearest] = [gap, bus];
    }
    return nearest;
  }

  select(shapes) {
    this.justJoined = false;
    this.stage.selected = new Set(shapes.map((shape) => shape.key));
    this.stage.draw();
    this.callbacks.onSelect?.([...new Set(shapes)].map(refOf));
  }

  /** A click or Enter on a part. */
  choose(shape, extend) {
    if (this.linking && shape.kind === "bus") return this.#linkTo(shape);
    this.stopLinking();
    if (!extend) return this.select([shape]);
    const others = this.selection.filter((each) => each.key !== shape.key);
    this.select(this.stage.selected.has(shape.key) ? others : [...others, shape]);
  }

  edit(edit) {
    this.justJoined = edit.op === "add" && edit.kind === "line";
    if (!this.readOnly) this.callbacks.onEdit?.(edit);
  }

  hint(text) {
    if (text !== this.#hint || text) this.callbacks.onHint?.(text);
    this.#hint = text;
  }

  preview(nodes = []) {
    this.#preview = nodes;
    this.drawOverlay();
  }

  drawOverlay() {
    const { stage } = this;
    const idle = !this.readOnly && !this.gesture?.dragging;
    const subjects = this.linking ? [] : [this.selection.length === 1 && this.selection[0], this.bus(this.hovered)];
    const handles = idle ? drawHandles(subjects, this.bus(this.linking?.from ?? null), stage) : [];
    // A node can be patched in only once, and a preview may outlive several drawings.
    patch(stage.overlay, [...handles, ...structuredClone(this.#preview)]);
  }

  toggleLinking() {
    if (this.stopLinking()) return;
    const chosen = this.selectedBuses;
    if (this.stage.shapes.buses.length < 2) this.hint("A line joins two buses. Add another bus first.");
    else if (chosen.length === 2) this.join(chosen[0].id, chosen[1].id);
    else this.#setLinking({ from: null }, "Drag from one bus to another, or click one and then the other.");
  }

  stopLinking() {
    if (!this.linking) return false;
    this.#setLinking(null, null);
    return true;
  }

  join(from, to) {
    this.stopLinking();
    this.edit({ op: "add", kind: "line", from, to });
  }

  startLineAt(bus) {
    this.#setLinking({ from: bus.id }, `Now choose the bus to join to ${nameOf("bus", bus.part)}. Escape cancels.`);
  }

  #linkTo(bus) {
    if (!this.bus(this.linking.from)) this.startLineAt(bus);
    else if (this.linking.from !== bus.id) this.join(this.linking.from, bus.id);
  }

  #setLinking(linking, hint) {
    this.linking = linking;
    this.stage.root.classList.toggle("canvas-linking", Boolean(linking));
    for (const button of this.lineButtons) button.setAttribute("aria-pressed", String(Boolean(linking)));
    this.preview();
    this.hint(hint);
  }

  cancel() {
    const { gesture } = this;
    this.gesture = null;
    this.justJoined = false;
    gesture?.cancel();
    this.preview();
    return this.stopLinking() || Boolean(gesture);
  }

  /** Room for a new bus: beside the first, then below and between those two, and so on outwards. */
  freeSpot() {
    const { stage } = this;
    const { view, shapes, placed } = stage;
    const middle = view.toDiagram(centre(view.clearArea()));
    if (!shapes.buses.length) return stage.homeAt(middle);
    const [first] = shapes.buses;
    const origin = view.automatic ? first.home : stage.homeAt(middle);
    const aim = view.automatic ? { x: origin.x + 240, y: origin.y + 10 } : origin;
    const taken = [...shapes.buses.map((bus) => grow(bus.box, 90, 90)), ...placed.boxes];
    const spots = [];
    for (let row = -12; row <= 12; row++) {
      for (let column = -12; column <= 12; column++) {
        const spot = { x: snap(origin.x + 440 * column + (row % 2 ? 220 : 0)), y: snap(origin.y + 220 * row) };
        const far = distance({ x: spot.x, y: spot.y * 2.4 }, { x: aim.x, y: aim.y * 2.4 });
        spots.push({ spot, far: far + (view.automatic && row < 0 ? 400 : 0) });
      }
    }
    const free = ({ spot }) => !taken.some((box) => overlap(box, around(spot.x, stage.pointAt(spot).y, SHORTEST_BAR + 60, 140)));
    const beyond = stage.homeAt({ x: shapes.bounds.x + shapes.bounds.w + 400, y: middle.y });
    return spots.sort((a, b) => a.far - b.far).find(free)?.spot ?? beyond;
  }
}
