// The one-line diagram. It knows geometry and gestures; every number and word in a scene comes from Python.

import { keyOf } from "./arrange.mjs";
import { USUAL_LABELS, withChosenLabels } from "./chosen.mjs";
import { Editor } from "./editor.mjs";
import { GRID, union } from "./geometry.mjs";
import { listen } from "./gestures.mjs";
import { exportPicture } from "./picture.mjs";
import { keepUnchanged, reuse } from "./reuse.mjs";
import { Stage } from "./stage.mjs";
import { forgetWidths } from "./text.mjs";
import { addPart, bindTool } from "./tools.mjs";
import { forgetRoom } from "./wording.mjs";

/**
 * Draw a diagram that fills `host`, which must be positioned and have a size.
 * `callbacks` is {onEdit(edit), onSelect(refs), onRename(ref), onHint(text or null)}; a ref is {kind, id}.
 */
export function createCanvas(host, callbacks = {}) {
  const stage = new Stage(host);
  const editor = new Editor(stage, callbacks);
  const { view } = stage;
  let [given, chosen] = [{}, USUAL_LABELS];
  listen(editor);

  function show(scene, { fit = false } = {}) {
    const before = stage.shapes.byKey;
    const dragging = Boolean(editor.gesture?.dragging);
    const [captioned, moved] = [Boolean(stage.scene.caption), stage.moved.size > 0];
    const { results } = stage.scene;
    given = scene ?? {};
    stage.scene = keepUnchanged(withChosenLabels(given, chosen), stage.scene);
    if (!dragging) stage.moved = new Map();
    stage.drawFooter();
    // From afar, the numbers decide which parts are labelled.
    const afresh = fit || moved || stage.detail.level === "pattern" || results !== stage.scene.results;
    if (afresh || !reuse(stage.shapes, stage.placed.labels, stage.scene)) stage.rearrange();
    const added = [...stage.shapes.byKey.values()].filter((shape) => !before.has(shape.key));
    // An experiment brings a caption, and the room made for it is taken back when it goes.
    const freed = captioned && !stage.scene.caption;
    if (fit ? !dragging : !editor.gesture && view.automatic && (freed || needsFit(added, before))) stage.fit();
    else if (!editor.gesture && !view.automatic && stage.shapes.byKey.size > before.size) bringIn(added);
    stage.draw();
  }

  function needsFit(added, before) {
    const removed = before.size + added.length > stage.shapes.byKey.size;
    // A first bus, with or without a device, stays where it was dropped; anything more is a case being opened.
    const opened = !before.size && added.length > 2;
    return opened || !stage.fits || (removed && view.zoomToFit(stage.bounds) > view.zoom * 1.3);
  }

  function bringIn(shapes) {
    const box = union(shapes.map((shape) => stage.boxOf(shape)));
    if (view.shows(box)) return;
    view.bringIn(box);
    stage.label();
  }

  function refresh() {
    stage.measure();
    stage.drawFooter();
    if (view.automatic && !editor.gesture) stage.fit();
    else stage.label();
    stage.draw();
  }

  function mark(name, refs) {
    const keys = new Set((refs ?? []).map(keyOf));
    if (keys.size === stage[name].size && [...keys].every((key) => stage[name].has(key))) return;
    stage[name] = keys;
    stage.draw();
  }

  function setExplanation(explanation) {
    stage.explanation = explanation;
    stage.label(stage.detail);
    stage.draw();
  }

  new ResizeObserver(refresh).observe(stage.root);
  document.fonts.addEventListener("loadingdone", () => {
    forgetWidths();
    for (const shape of stage.shapes.byKey.values()) forgetRoom(shape.part);
    stage.rearrange();
    refresh();
  });

  return {
    show,
    setPeriod(index) {
      if (index === stage.period) return;
      stage.period = index;
      if (stage.explanation) stage.label(stage.detail);
      stage.draw();
    },
    /** Which of {flows, limits, reactances, offers} the labels show. */
    setLabels(labels) {
      if (labels === chosen) return;
      chosen = labels;
      stage.scene = withChosenLabels(given, chosen);
      stage.rearrange();
      refresh();
    },
    /** Draw {badges: [{kind, id, text}], period, caption}, until the function that this returns is called. */
    explain(explanation) {
      setExplanation(explanation);
      return () => stage.explanation === explanation && setExplanation(null);
    },
    setSelection: (refs) => mark("selected", refs),
    setHighlight: (refs) => mark("highlighted", refs),
    fit() {
      stage.fit();
      stage.draw();
    },
    zoomBy(factor) {
      view.zoomAt({ x: view.width / 2, y: view.height / 2 }, factor);
      stage.label();
      stage.draw();
    },
    /** With `close`, zoom in until the part's neighbours are labelled too. */
    reveal(ref, { close = false } = {}) {
      const shape = stage.shapes.byKey.get(keyOf(ref));
      if (!shape) return;
      if (stage.detail.level !== "all" && (close || !stage.placed.labels.has(shape.key))) {
        view.fit(shape.box);
        view.zoomAt({ x: view.width / 2, y: view.height / 2 }, Math.min(1, 0.9 / view.zoom));
        stage.label();
      }
      bringIn([shape]);
      stage.draw();
    },
    bindTool: (button, kind, fields) => bindTool(editor, button, kind, fields),
    addPart: (kind) => addPart(editor, kind),
    cancel: () => editor.cancel(),
    nudge(dx, dy) {
      const buses = editor.selectedBuses.map(({ id, home }) => ({ id, x: home.x + dx * GRID, y: home.y + dy * GRID }));
      if (!buses.length || editor.readOnly) return;
      for (const bus of buses) stage.moved.set(bus.id, bus);
      stage.rearrange();
      stage.draw();
      editor.edit({ op: "move", buses });
    },
    freeSpot: () => editor.freeSpot(),
    /** Labels aim at this multiple of their usual size on screen, from the next fit or zoom. */
    setTypeSize(size) {
      stage.typeSize = size;
      stage.drawFooter();
    },
    setReadOnly(readOnly) {
      editor.readOnly = readOnly;
      stage.root.classList.toggle("canvas-read-only", readOnly);
      if (readOnly) editor.cancel();
      editor.drawOverlay();
    },
    toSvg: (options) => exportPicture(stage, options),
  };
}
