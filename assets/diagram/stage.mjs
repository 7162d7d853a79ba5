// What is on screen: holds the scene, the view and the selection, and keeps the SVG in step with them.

import { arrange, keyOf, stretchToFill } from "./arrange.mjs";
import { drawDiagram } from "./draw.mjs";
import { clamp, grow, overlap, snap, union } from "./geometry.mjs";
import { detailAt, placeLabels } from "./labels.mjs";
import { drawCaption, drawLegend, enlarged, positioned } from "./legend.mjs";
import { FONT, THEMED, element, patch } from "./svg.mjs";
import { View } from "./view.mjs";
import { drawWash } from "./wash.mjs";
import { isOnPage, placeOnPage } from "./wording.mjs";

// Above these numbers of buses, a grid slides as a bitmap while the view is moving, and is drawn only near the view.
const [SLIDING_GRID, LARGE_GRID] = [60, 200];
const SETTLE_MS = 120;
const FOOTER = 40;
const NARROW = 520;
let stages = 0;

export class Stage {
  scene = { buses: [], lines: [], devices: [] };
  period = 0;
  typeSize = 1;
  selected = new Set();
  highlighted = new Set();
  moved = new Map();
  /** The factor on every bus's y, by which the drawing takes the pane's shape. Only fitting changes it. */
  stretch = 1;
  /** {badges, period, caption}, or null. */
  explanation = null;
  view = new View();
  /** Called after each drawing, for whatever is laid over the diagram. */
  afterDraw = () => {};
  #gradientId = `canvas-price-scale-${++stages}`;
  #drawnView = { x: 0, y: 0, zoom: 1 };
  #settling = 0;

  constructor(host) {
    this.root = Object.assign(document.createElement("div"), { className: "canvas" });
    host.append(this.root);
    const sheet = { class: "canvas-sheet", "font-family": FONT, role: "group", "aria-label": "One-line diagram" };
    this.sheet = element("svg", sheet, this.root);
    this.world = element("g", {}, this.sheet);
    this.diagram = element("g", {}, this.world);
    this.overlay = element("g", { class: "canvas-overlay" }, this.world);
    this.footer = element("svg", { class: "canvas-footer", "font-family": FONT }, this.root);
    this.measure();
    this.rearrange();
  }

  get large() {
    return this.shapes.buses.length > LARGE_GRID;
  }

  get slides() {
    return this.shapes.buses.length > SLIDING_GRID;
  }

  get bounds() {
    const zoned = this.placed.zoneNames.size > 0;
    return grow(union([this.shapes.bounds, ...this.placed.boxes]), zoned ? 14 : 0);
  }

  /** The explanation's badges by key. A scene with badges of its own, such as an experiment, has none. */
  get badges() {
    const badged = this.scene.devices.some((part) => part.states?.some((state) => state.badge));
    const badges = this.explanation?.period === this.period && !badged ? this.explanation.badges : [];
    return new Map(badges.map((badge) => [keyOf(badge), badge]));
  }

  /** The position on the case's grid that is nearest to a point of the diagram. */
  homeAt({ x, y }) {
    return { x: snap(x), y: snap(y / this.stretch) };
  }

  pointAt({ x, y }) {
    return { x, y: y * this.stretch };
  }

  /** Type grows a little in a large pane, unless a presenter has set its size. */
  get #roominess() {
    return this.typeSize === 1 ? clamp(Math.min(this.view.width / 900, this.view.height / 720), 1, 1.2) : 1;
  }

  measure() {
    this.view.width = this.root.clientWidth;
    this.view.height = this.root.clientHeight;
  }

  pointOf(event) {
    const frame = this.root.getBoundingClientRect();
    return { x: event.clientX - frame.left, y: event.clientY - frame.top };
  }

  boxOf(shape) {
    return union([shape.box, this.placed.labels.get(shape.key)?.box ?? shape.box]);
  }

  /** Labels keep their size, which only a change of view alters. */
  rearrange() {
    this.shapes = arrange(this.scene, this.moved, this.stretch);
    this.label(this.detail);
  }

  label(detail = detailAt(this.view.zoom, this.shapes.buses.length, this.typeSize * this.#roominess)) {
    const nearby = grow(this.view.visible, 300 / this.view.zoom);
    const near = (shapes) => (this.large ? shapes.filter((shape) => overlap(grow(shape.box, 1), nearby)) : shapes);
    const { buses, devices, lines } = this.shapes;
    this.drawn = { buses: near(buses), devices: near(devices), lines: near(lines) };
    this.detail = detail;
    const badges = [...this.badges].map(([key, badge]) => [key, { ...badge, room: this.view.visible }]);
    this.placed = placeLabels(this.drawn, detail, new Map(badges));
  }

  /** Whether everything is in view and clear of the legend and the caption. */
  get fits() {
    return this.view.shows(this.bounds);
  }

  fit() {
    const { view } = this;
    view.automatic = true;
    if (!view.width || !view.height) return;
    const rough = () => grow(this.shapes.bounds, this.shapes.buses.length ? 80 : 200, 30);
    this.#stretchFor(rough());
    view.fit(rough());
    // Label sizes depend on the zoom and the zoom on the labels; a few rounds bring them close enough.
    for (let round = 0; round < (this.slides ? 1 : 4); round++) {
      this.label();
      if (round === 1) this.#stretchFor(this.bounds);
      const before = view.zoom;
      view.fit(this.bounds);
      if (round > 0 && Math.abs(view.zoom / before - 1) < 0.02) break;
    }
  }

  #stretchFor(bounds) {
    const stretch = stretchToFill(this.shapes, bounds, this.view.clearArea());
    if (stretch === this.stretch) return;
    this.stretch = stretch;
    this.rearrange();
  }

  /** The caption and the legend, each in a strip that fitting leaves clear. */
  drawFooter() {
    const { view } = this;
    const scale = Math.max(1, this.typeSize * 0.9);
    const ramp = view.width < NARROW ? 36 : 96;
    const legend = enlarged(drawLegend(this.scene.legend, THEMED, this.#gradientId, ramp), scale);
    const caption = enlarged(drawCaption(this.scene.caption, THEMED, (view.width - 24) / scale), scale);
    view.above = caption.h + 8;
    view.below = FOOTER * scale + 4;
    patch(this.footer, [
      positioned(legend, "legend", view.width - legend.w - 6, view.height - legend.h - 6),
      positioned(caption, "caption", (view.width - caption.w) / 2, 4),
    ]);
  }

  draw() {
    const editor = { selected: this.selected, highlighted: this.highlighted };
    const period = placeOnPage(this.scene, this.period);
    this.root.classList.toggle("canvas-awaited", !isOnPage(this.scene, this.period));
    const wash = drawWash(this.shapes, this.scene.legend, period, this.#gradientId);
    const look = { palette: THEMED, period, detail: this.detail, wash, editor, ...this.placed };
    const focused = this.diagram.contains(document.activeElement) ? document.activeElement : null;
    patch(this.diagram, drawDiagram(this.drawn, look));
    // Reordering an element drops its focus.
    if (focused?.isConnected && focused !== document.activeElement) focused.focus({ preventScroll: true });
    this.#applyView();
    this.afterDraw();
  }

  /** Follow a pan or zoom at once, and redo the labels when it pauses. */
  viewMoved() {
    if (this.slides) {
      const [now, drawn] = [this.view, this.#drawnView];
      const ratio = now.zoom / drawn.zoom;
      const [x, y] = [now.x - drawn.x * ratio, now.y - drawn.y * ratio];
      this.sheet.style.transform = `translate(${x}px, ${y}px) scale(${ratio})`;
    } else {
      this.#applyView();
    }
    clearTimeout(this.#settling);
    this.#settling = setTimeout(() => {
      if (this.view.automatic) return;
      this.label();
      this.draw();
    }, SETTLE_MS);
  }

  #applyView() {
    const { x, y, zoom } = this.view;
    this.#drawnView = { x, y, zoom };
    this.sheet.style.transform = "";
    this.sheet.classList.toggle("canvas-sliding", this.slides);
    this.world.setAttribute("transform", `translate(${x} ${y}) scale(${zoom})`);
  }
}
