// What each kind of drag does. A drag is {move(point, screenPoint), drop(point), cancel()}, in diagram units.
// Only `drop` reports an edit, so a drag is one step to undo and never waits for the server.

import { contains, crosses, overlap, union } from "./geometry.mjs";
import { devicePreview, linePreview, marquee } from "./overlay.mjs";

export function panDrag({ stage }, start) {
  let last = start;
  return {
    move(_, screen) {
      stage.view.pan(screen.x - last.x, screen.y - last.y);
      last = screen;
      stage.viewMoved();
    },
  };
}

export function marqueeDrag(editor, start) {
  return {
    move: (point) => editor.preview([marquee(union([start, point]))]),
    drop(point) {
      const box = union([start, point]);
      const { buses, devices, lines } = editor.stage.shapes;
      const touched = (line) => line.points.some((end, i) => i > 0 && crosses(line.points[i - 1], end, box));
      editor.select([
        ...editor.selection,
        ...buses.filter((bus) => overlap(box, bus.box)),
        ...devices.filter((device) => !device.part.ghost && overlap(box, device.symbol)),
        ...lines.filter((line) => contains(box, line.box) || (touched(line) &&
          line.ends.every((tap) => overlap(box, tap.bus.box)))),
      ]);
    },
  };
}

export function busDrag(editor, grabbed, start) {
  const { stage } = editor;
  const buses = stage.selected.has(grabbed.key) ? editor.selectedBuses : [grabbed];
  const before = new Map(stage.moved);
  let [dx, dy] = [0, 0];
  const positions = () => buses.map(({ id, home }) => ({ id, x: home.x + dx, y: home.y + dy }));
  const redraw = () => {
    stage.rearrange();
    stage.draw();
  };
  return {
    move(point) {
      const home = stage.homeAt({ x: grabbed.x + point.x - start.x, y: grabbed.y + point.y - start.y });
      const next = [home.x - grabbed.home.x, home.y - grabbed.home.y];
      if (next[0] === dx && next[1] === dy && stage.moved.has(grabbed.id)) return;
      [dx, dy] = next;
      for (const position of positions()) stage.moved.set(position.id, position);
      redraw();
    },
    drop() {
      if (dx || dy) editor.edit({ op: "move", buses: positions() });
    },
    cancel() {
      stage.moved = before;
      redraw();
    },
  };
}

export function deviceDrag(editor, device) {
  return {
    move: (point) => editor.preview(devicePreview(device.kind, point, editor.busNear(point))),
    drop(point) {
      const bus = editor.busNear(point);
      if (bus && bus.id !== device.bus.id) editor.edit({ op: "attach", kind: device.kind, id: device.id, bus: bus.id });
    },
  };
}

/** Stretch a wire from the bus `anchor` and call `finish` with any other bus that it is dropped on. */
function wireDrag(editor, anchor, finish) {
  const targetAt = (point) => {
    const bus = editor.busNear(point);
    return bus && bus.id !== anchor.id ? bus : null;
  };
  return {
    move: (point) => editor.preview(linePreview(anchor, point, targetAt(point))),
    drop(point) {
      const bus = targetAt(point);
      if (bus) finish(bus);
    },
  };
}

export const newLineDrag = (editor, from) => wireDrag(editor, from, (bus) => editor.join(from.id, bus.id));

/** Just after a line is drawn, a drag from a bus draws another; if it ends away from other buses, it was a move. */
export function nextLineDrag(editor, from, start) {
  const wire = newLineDrag(editor, from);
  return {
    move: wire.move,
    drop(point) {
      const target = editor.busNear(point);
      if (target && target.id !== from.id) return wire.drop(point);
      const move = busDrag(editor, from, start);
      move.move(point);
      move.drop();
    },
  };
}

export function lineEndDrag(editor, line, end) {
  return wireDrag(editor, line.ends[end === "from" ? 1 : 0].bus, (bus) => {
    if (bus.id !== line.part[end]) editor.edit({ op: "attach", kind: "line", id: line.id, end, bus: bus.id });
  });
}
