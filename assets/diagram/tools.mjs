// The toolbar's buttons: a click adds a part, and a drag from the button drops it in place.

import { distance } from "./geometry.mjs";
import { dragThreshold } from "./gestures.mjs";
import { barPreview, devicePreview, dropTarget } from "./overlay.mjs";

export function addPart(editor, kind, fields = {}) {
  if (editor.readOnly) return;
  if (kind === "line") return editor.toggleLinking();
  editor.stopLinking();
  editor.hint(null);
  editor.edit({ op: "add", kind, ...fields, ...editor.freeSpot() });
}

/** What dropping a tool at the pointer would do, as {preview, drop()}; null when the pointer is off the diagram. */
function landing(editor, kind, event, fields = {}) {
  const { stage } = editor;
  if (!stage.root.contains(document.elementFromPoint(event.clientX, event.clientY))) return null;
  const point = stage.view.toDiagram(stage.pointOf(event));
  const spot = stage.homeAt(point);
  const bus = editor.busNear(point);
  const add = (where) => () => editor.edit({ op: "add", kind, ...fields, ...where });
  if (kind === "bus") return { preview: [barPreview(stage.pointAt(spot))], drop: add(spot) };
  if (kind === "line") {
    const start = () => (bus && stage.shapes.buses.length > 1 ? editor.startLineAt(bus) : editor.toggleLinking());
    return { preview: bus ? [dropTarget(bus)] : [], drop: start };
  }
  if (bus) return { preview: devicePreview(kind, point, bus), drop: add({ bus: bus.id }) };
  return { preview: devicePreview(kind, point, null, stage.pointAt(spot)), drop: add({ ...spot, new_bus: true }) };
}

/** `fields` go into each edit that the button makes, such as a generator's technology. */
export function bindTool(editor, button, kind, fields = {}) {
  let gesture = null;
  let dragged = false;
  button.style.touchAction = "none";
  if (kind === "line") {
    editor.lineButtons.add(button);
    button.setAttribute("aria-pressed", "false");
  }

  button.addEventListener("pointerdown", (event) => {
    dragged = false;
    if (event.button !== 0 || editor.readOnly) return;
    button.setPointerCapture(event.pointerId);
    gesture = editor.gesture = { start: editor.stage.pointOf(event), dragging: false, cancel: () => (dragged = true) };
  });

  button.addEventListener("pointermove", (event) => {
    if (!gesture || editor.gesture !== gesture) return;
    gesture.dragging ||= distance(editor.stage.pointOf(event), gesture.start) > dragThreshold(event);
    if (gesture.dragging) editor.preview(landing(editor, kind, event)?.preview);
  });

  button.addEventListener("pointerup", (event) => {
    if (!gesture || editor.gesture !== gesture) return;
    editor.gesture = null;
    editor.preview();
    // A hand that slips a little but lets go on the button meant a click.
    dragged = gesture.dragging && !button.contains(document.elementFromPoint(event.clientX, event.clientY));
    if (!dragged) return;
    editor.stopLinking();
    landing(editor, kind, event, fields)?.drop();
  });

  button.addEventListener("pointercancel", () => editor.cancel());

  button.addEventListener("click", (event) => {
    const byKeyboard = event.detail === 0;
    if (byKeyboard || !dragged) addPart(editor, kind, fields);
    if (byKeyboard && editor.linking) editor.stage.diagram.querySelector('[data-kind="bus"]')?.focus();
  });
}
