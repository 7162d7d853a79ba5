// The switch that lets a class in over the network. simlab/server/sharing.py is the other half.

import { post } from "../app/server.mjs";
import { notify, update, useApp } from "../app/store.mjs";
import { does, h, useEffect, useId, useState } from "../widgets/react.mjs";

const OWN_ADDRESS = location.origin + location.pathname;
const isLocal = /^(localhost|127\.[\d.]+|\[::1\]|0\.0\.0\.0)$/.test(location.hostname);

/** Ask whether the class is let in, or with `on` change that. Links are made for the address that others can reach. */
export async function askSharing(on = null) {
  const response = await post("sharing", { on }).catch(() => null);
  if (!response?.ok) {
    if (on !== null) notify(response ? await response.text() : "The server is not answering.", { look: "bad" });
    return;
  }
  const sharing = await response.json();
  update({ sharing, address: (isLocal && sharing.address) || OWN_ADDRESS });
}

export function ClassSwitch() {
  const [sharing, id] = [useApp("sharing"), useId()];
  const [turning, setTurning] = useState(null);
  useEffect(() => { askSharing(); }, []);
  if (!sharing) return null;
  const turn = (event) => {
    setTurning(event.target.checked);
    askSharing(event.target.checked).then(() => setTurning(null));
  };
  const project = (sharing.address || !isLocal) &&
    h("button", { type: "button", className: "button quiet", ...does("dialog", { name: "class" }) }, "Show the class where to go");
  if (!sharing.switchable) return project && h("div", { className: "class-switch" }, project);
  return h("div", { className: "class-switch" },
    h("span", { className: "form-switch" }, h("input", {
      id, type: "checkbox", role: "switch", className: "form-check-input", onChange: turn,
      checked: turning ?? Boolean(sharing.address),
    })),
    h("div", null,
      h("label", { htmlFor: id }, "Share with the class"),
      h("p", null, sharing.address
        ? "Anyone on this network can now open SimLab."
        : "Lets phones and laptops on this network open SimLab from this computer.")),
    project);
}
