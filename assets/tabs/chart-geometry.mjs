// A drawn plotly chart in pixels, and the tests that say whether a box is free. A box is {x, y, w, h}.

/** Turns a point of the data into pixels, on the axes that a trace names. */
export function projection(plot, { xaxis = "x", yaxis = "y" } = {}) {
  const [across, up] = [xaxis, yaxis].map((name) => plot._fullLayout[`${name[0]}axis${name.slice(1)}`]);
  return {
    frame: { x: across._offset, y: up._offset, w: across._length, h: up._length },
    at: ([x, y]) => [across._offset + across.c2p(x, true), up._offset + up.c2p(y, true)],
    perPixel: [across.p2l(1) - across.p2l(0), up.p2l(1) - up.p2l(0)],
  };
}

/** A trace's separate paths. */
export function pathsOf(trace, at) {
  const paths = [[]];
  trace.x.forEach((x, n) => (x === null ? paths.push([]) : paths.at(-1).push(at([x, trace.y[n]]))));
  return paths.filter((path) => path.length);
}

/** A chart that pans has most of its points out of sight. Of each stretch beyond an edge, only the ends matter. */
export function nearFrame(path, { x, w }) {
  const side = (n) => path[n] && (path[n][0] < x - 1 ? -1 : Number(path[n][0] > x + w + 1));
  return path.filter((_, n) => !side(n) || side(n - 1) !== side(n) || side(n + 1) !== side(n));
}

export const edgesOf = (path) => path.slice(1).map((point, n) => [path[n], point]);
export const outlineOf = (path) => edgesOf([...path, path[0]]);

export const overlap = (a, b) => a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;
export const within = (a, b) => a.x >= b.x && a.y >= b.y && a.x + a.w <= b.x + b.w && a.y + a.h <= b.y + b.h;

export function crosses([[x1, y1], [x2, y2]], { x, y, w, h }) {
  if (Math.max(x1, x2) <= x || Math.min(x1, x2) >= x + w) return false;
  if (Math.max(y1, y2) <= y || Math.min(y1, y2) >= y + h) return false;
  const corners = [[x, y], [x + w, y], [x, y + h], [x + w, y + h]];
  const sides = corners.map(([cx, cy]) => (x2 - x1) * (cy - y1) - (y2 - y1) * (cx - x1));
  return Math.min(...sides) < 0 && Math.max(...sides) > 0;
}

/** Whether an outline holds the middle of a box. */
export function holds(outline, box) {
  const [x, y] = [box.x + box.w / 2, box.y + box.h / 2];
  const passed = outline.filter(([[x1, y1], [x2, y2]]) =>
    y1 > y !== y2 > y && x < x1 + ((x2 - x1) * (y - y1)) / (y2 - y1));
  return passed.length % 2 === 1;
}
