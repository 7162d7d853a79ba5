// The presenter's button that hides the results and reveals them.

import { useApp } from "../app/store.mjs";
import { does, h, icon } from "../widgets/react.mjs";

export function Conceal({ hint }) {
  const hidden = useApp("concealed");
  const className = `button ${hidden ? "primary" : "quiet"}`;
  return h("button", { type: "button", className, title: hint, ...does("conceal") },
    icon(hidden ? "eye" : "eye-slash"), hidden ? "Reveal results" : "Hide results");
}
