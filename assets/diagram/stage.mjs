// What is on screen: holds the scene, the view and the selection, and keeps the SVG in step with them.

import { arrange } from "./arrange.mjs";
import { drawDiagram } from "./draw.mjs";
import { GRID, grow, overlap, union } from "./geometry.mjs";
import { detailAt, placeLabels } from "./labels.mjs";
import { drawCaption, drawLegend, enlarged, positioned } from "./legend.mjs";
import { FONT, THEMED, element, patch } from "./svg.mjs";
import { View } from "./view.mjs";

// Above these numbers of buses, a grid slides as a bitmap while the view is moving, and is drawn only near the view.
const [SLIDING_GRID, LARGE_GRID] = [60, 200];
const SETTLE_MS = 120;
const ZOOM_BUTTONS = 180;
let stages = 0;

export class Stage {
  scene = { buses: [], lines: [], devices: [] };
  period = 0;
  selected = new Set();
  highlighted = new Set();
  moved = new Map();
  view = new View();
  /** Called after each drawing, for whatever is laid over the diagram. */
  afterDraw = () => {};
  #gradientId = `canvas-price-scale-${++stages}`;
  #drawnView = { x: 0, y: 0, zoom: 1 };
  #settling = 0;
  #footer = [];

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
    this.shapes = arrange(this.scene, this.moved);
    this.label(this.detail);
  }

  label(detail = detailAt(this.view.zoom, this.shapes.buses.length, this.typeSize)) {
    const nearby = grow(this.view.visible, 300 / this.view.zoom);
    const near = (shapes) => (this.large ? shapes.filter((shape) => overlap(grow(shape.box, 1), nearby)) : shapes);
    const { buses, devices, lines } = this.shapes;
    this.drawn = { buses: near(buses), devices: near(devices), lines: near(lines) };
    this.detail = detail;
    this.placed = placeLabels(this.drawn, detail);
  }

  /** Whether everything is in view and clear of the legend and the caption. */
  get fits() {
    return this.view.shows(this.bounds) && !this.#underFooter();
  }

  #underFooter() {
    const boxes = [...this.placed.boxes, ...[...this.drawn.buses, ...this.drawn.devices].map((shape) => shape.box)];
    return boxes.some((box) => this.#footer.some((covered) => overlap(covered, this.view.toScreen(box))));
  }

  fit() {
    const { view } = this;
    view.automatic = true;
    if (!view.width || !view.height) return;
    // Label sizes depend on the zoom and the zoom on the labels; two rounds bring them close enough.
    view.fit(grow(this.shapes.bounds, this.shapes.buses.length ? 60 : 200, 0));
    for (let round = 0; round < (this.large ? 1 : 2); round++) {
      this.label();
      view.fit(this.bounds);
    }
    if (this.#underFooter()) view.fit(this.bounds, Math.max(...this.#footer.map((box) => box.h)) + 18);
  }

  drawFooter() {
    const { width, height } = this.view;
    const scale = Math.max(1, (this.typeSize ?? 1) * 0.9);
    const legend = enlarged(drawLegend(this.scene.legend, THEMED, this.#gradientId), scale);
    const room = width - legend.w - ZOOM_BUTTONS - 24;
    const caption = enlarged(drawCaption(this.scene.caption, THEMED, room / scale), scale);
    const captionX = Math.max(ZOOM_BUTTONS, Math.min((width - caption.w) / 2, ZOOM_BUTTONS + room - caption.w));
    const boxes = [[legend, width - legend.w - 12], [caption, captionX]]
      .map(([{ w, h }, x]) => ({ x, y: height - h - 10, w, h }));
    this.#footer = [...boxes.filter((box) => box.w), { x: 0, y: height - 44, w: ZOOM_BUTTONS - 20, h: 34 }];
    patch(this.footer, [
      positioned(legend, "legend", boxes[0].x, boxes[0].y), positioned(caption, "caption", boxes[1].x, boxes[1].y),
    ]);
  }

  draw() {
    const editor = { selected: this.selected, highlighted: this.highlighted };
    const look = { palette: THEMED, period: this.period, detail: this.detail, editor, ...this.placed };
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
    const pitch = GRID * zoom * 2 ** Math.max(0, Math.ceil(Math.log2(0.8 / zoom)));
    this.root.style.backgroundSize = `${pitch}px ${pitch}px`;
    this.root.style.backgroundPosition = `${x - pitch / 2}px ${y - pitch / 2}px`;
  }
}
