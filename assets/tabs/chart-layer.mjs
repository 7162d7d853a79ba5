// The layer over a plotly chart that holds its labels and the edges that can be dragged.

import { node, patch } from "../diagram/svg.mjs";
import { h, useEffect, useRef } from "../widgets/react.mjs";
import { chartHandles, dragHandle } from "./chart-drag.mjs";
import { projection } from "./chart-geometry.mjs";
import { chartLabels } from "./chart-labels.mjs";

export function ChartLayer() {
  const layer = useRef();
  useEffect(() => {
    const svg = layer.current;
    const [marks, ghost] = svg.children;
    const plotOf = () => svg.parentElement.querySelector(".js-plotly-plot");
    let drawn = {};

    function draw() {
      const plot = svg.isConnected && plotOf();
      if (!plot?._fullLayout?.xaxis?._length) return;
      const now = { layout: plot._fullLayout, frame: JSON.stringify(projection(plot).frame) };
      if (now.layout === drawn.layout && now.frame === drawn.frame) return;
      drawn = now;
      patch(marks, [node("g", { class: "chart-labels" }, chartLabels(plot)), node("g", {}, chartHandles(plot))]);
    }

    // Dash loads plotly late and replaces its element at will, so there is no one element to ask for events.
    const observer = new MutationObserver(draw);
    observer.observe(svg.parentElement, { childList: true, subtree: true, attributeFilter: ["d", "transform"] });
    svg.addEventListener("pointerdown", (event) => dragHandle(event, plotOf(), ghost));
    // Not every browser reads `touch-action` on the parts of an SVG.
    svg.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
    draw();
    return () => observer.disconnect();
  }, []);
  return h("svg", { ref: layer, className: "chart-layer", "aria-hidden": true }, h("g"), h("g", { className: "chart-ghost" }));
}
