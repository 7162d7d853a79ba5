// The export buttons in the header of a view.

import { exportView, viewSubject } from "./index.mjs";

export function ExportButtons() {
  const h = window.React.createElement;
  const button = (format) => {
    const label = `Save as ${format.toUpperCase()}`;
    const onClick = (event) => exportView(window.simlab.app, event.currentTarget.closest("[data-view]"), format);
    const props = { type: "button", title: label, "aria-label": label, "data-export": format, onClick };
    return h("button", props, format.toUpperCase());
  };
  const label = "For a slide: shape, clipboard or deck";
  const more = h("button", {
    type: "button", title: label, "aria-label": label,
    onClick(event) {
      window.simlab.app.update({ subject: viewSubject(event.currentTarget.closest("[data-view]")), dialog: "picture" });
    },
  }, "⋯");
  return h("span", { className: "export-buttons" }, button("svg"), button("png"), more);
}
