// Dash brings React; with no build step, elements are written as calls.

export const { createElement: h, Fragment, useEffect, useId, useLayoutEffect, useMemo, useRef, useState } = window.React;

export const icon = (name) => h("i", { className: `bi bi-${name}`, "aria-hidden": true });
export const does = (action, values = {}) => ({ "data-action": action, "data-arguments": JSON.stringify(values) });
