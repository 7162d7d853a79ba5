// Turns pointer, wheel and key events on the diagram into clicks, drags and zooms.

import { refOf } from "./arrange.mjs";
import { busDrag, deviceDrag, lineEndDrag, marqueeDrag, newLineDrag, nextLineDrag, panDrag } from "./drags.mjs";
import { centre, clamp, distance, union } from "./geometry.mjs";
import { linePreview } from "./overlay.mjs";

export const dragThreshold = (event) => (event.pointerType === "touch" ? 9 : 4);
const extending = (event) => event.shiftKey || event.ctrlKey || event.metaKey;

export function listen(editor) {
  const { stage } = editor;
  const { root, view } = stage;
  const pointers = new Map();
  let lastClicked = null;

  function press(event, screen) {
    const point = view.toDiagram(screen);
    const handle = event.target.closest("[data-handle]")?.dataset;
    let shape = handle ? stage.shapes.byKey.get(handle.owner) : editor.shapeAt(event.target);
    if (editor.linking) shape = editor.busNear(point) ?? shape;
    const begin = () => {
      if (event.button === 1) return panDrag(editor, screen);
      if (!shape && event.shiftKey) return marqueeDrag(editor, point);
      if (!shape || editor.readOnly) return panDrag(editor, screen);
      if (shape.kind === "line") return handle ? lineEndDrag(editor, shape, handle.handle) : panDrag(editor, screen);
      if (shape.kind !== "bus") return deviceDrag(editor, shape);
      if (handle || editor.linking) return newLineDrag(editor, shape);
      return editor.justJoined ? nextLineDrag(editor, shape, point) : busDrag(editor, shape, point);
    };
    const click = () => {
      lastClicked = editor.linking ? null : shape;
      if (event.button !== 0) return;
      if (shape) editor.choose(shape, extending(event));
      else if (!editor.stopLinking() && !extending(event)) editor.select([]);
    };
    return { start: screen, begin, click, dragging: null, cancel() { this.dragging?.cancel?.(); } };
  }

  function hover(event, screen) {
    const point = view.toDiagram(screen);
    const from = editor.bus(editor.linking?.from ?? null);
    if (from) return editor.preview(linePreview(from, point, editor.busNear(point)));
    if (event.target.closest("[data-handle]")) return;
    const shape = editor.shapeAt(event.target);
    const hovered = shape?.kind === "bus" ? shape.id : null;
    if (hovered === editor.hovered) return;
    editor.hovered = hovered;
    editor.drawOverlay();
  }

  function pinch(before) {
    const after = [...pointers.values()];
    const [from, to] = [centre(union(before)), centre(union(after))];
    view.pan(to.x - from.x, to.y - from.y);
    view.zoomAt(to, Math.max(1, distance(after[0], after[1])) / Math.max(1, distance(before[0], before[1])));
    stage.viewMoved();
  }

  root.addEventListener("pointerdown", (event) => {
    if (event.button > 1) return;
    if (event.isPrimary) pointers.clear();
    pointers.set(event.pointerId, stage.pointOf(event));
    root.setPointerCapture(event.pointerId);
    if (pointers.size > 1) editor.cancel();
    else editor.gesture = press(event, stage.pointOf(event));
  });

  root.addEventListener("pointermove", (event) => {
    const screen = stage.pointOf(event);
    if (!pointers.has(event.pointerId)) return hover(event, screen);
    const before = [...pointers.values()];
    pointers.set(event.pointerId, screen);
    if (pointers.size > 1) return pinch(before);
    const { gesture } = editor;
    if (!gesture?.begin) return;
    if (distance(screen, gesture.start) > dragThreshold(event)) gesture.dragging ??= gesture.begin();
    gesture.dragging?.move(view.toDiagram(screen), screen);
  });

  root.addEventListener("pointerup", (event) => {
    const { gesture } = editor;
    if (!pointers.delete(event.pointerId) || !gesture?.begin) return;
    editor.gesture = null;
    editor.preview();
    if (gesture.dragging) gesture.dragging.drop?.(view.toDiagram(stage.pointOf(event)));
    else gesture.click();
  });

  root.addEventListener("pointercancel", (event) => {
    if (pointers.delete(event.pointerId)) editor.cancel();
  });

  root.addEventListener("pointerleave", () => {
    editor.hovered = null;
    editor.drawOverlay();
  });

  // Pointer capture makes the root the target of a double click, so the part comes from the click before it.
  root.addEventListener("dblclick", () => {
    if (lastClicked && !editor.readOnly) editor.callbacks.onRename?.(refOf(lastClicked));
  });

  root.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    // A trackpad pinch arrives as a wheel event with Ctrl held and much smaller steps.
    view.zoomAt(stage.pointOf(event), Math.exp(clamp(-pixels * (event.ctrlKey ? 0.01 : 0.0016), -0.4, 0.4)));
    stage.viewMoved();
  }, { passive: false });

  root.addEventListener("keydown", (event) => {
    const shape = editor.shapeAt(event.target);
    if (!shape || (event.key !== "Enter" && event.key !== " ")) return;
    event.preventDefault();
    editor.choose(shape, extending(event));
  });

  root.addEventListener("focusin", (event) => {
    const shape = editor.shapeAt(event.target);
    if (!shape || pointers.size || !event.target.matches(":focus-visible") || view.shows(shape.box)) return;
    view.bringIn(stage.boxOf(shape));
    stage.viewMoved();
  });
}
