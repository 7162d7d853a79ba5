// The SVG and PNG buttons in the header of a view.

import { exportView } from "../export/index.mjs";

export function ExportButtons() {
  const h = window.React.createElement;
  const button = (format) => {
    const label = `Save as ${format.toUpperCase()}`;
    const onClick = (event) => exportView(window.simlab.app, event.currentTarget.closest("[data-view]"), format);
    const props = { type: "button", title: label, "aria-label": label, "data-export": format, onClick };
    return h("button", props, format.toUpperCase());
  };
  return h("span", { className: "export-buttons" }, button("svg"), button("png"));
}
