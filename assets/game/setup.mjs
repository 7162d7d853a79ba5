// The Class game dialog. simlab/ui/game/dialog.py lists the games.

import { useApp } from "../app/store.mjs";
import { askSharing } from "../share/class.mjs";
import { h, useEffect, useState } from "../widgets/react.mjs";
import { keys } from "./calls.mjs";
import { showGame, startGame } from "./host.mjs";
import { RoundsTable } from "./rounds.mjs";

const CHOICES = [
  ["seconds", "A round closes", [[0, "When I say"], [45, "After 45 seconds"], [60, "After 1 minute"], [120, "After 2 minutes"], [300, "After 5 minutes"]]],
  ["seating", "With more players than seats", [["copies", "Copies of the market run side by side"], ["teams", "Teams share a seat"]]],
  ["bots", "Empty seats", [["cost", "Offer at cost"], ["best", "Answer the last round as best they can"]]],
];
const MOST_LISTED = 4;

export function GameSetup({ games }) {
  const [chosen, setChosen] = useState(games.findIndex((game) => game.plan));
  const [changes, setChanges] = useState({});
  const [[busy, error], setStatus] = useState([false, ""]);
  const sharing = useApp("sharing");
  useEffect(() => { askSharing(); }, []);
  const plan = { ...games[chosen].plan, ...changes };
  const change = (more) => setChanges({ ...changes, ...more });

  function pick(n) {
    const { rounds: _rounds, offer_cap: _cap, ...kept } = changes;
    setChosen(n);
    setChanges(kept);
  }
  async function start(event) {
    event.preventDefault();
    const alone = event.nativeEvent.submitter?.name === "alone";
    setStatus([true, ""]);
    const title = JSON.parse(plan.case).name || "Class game";
    setStatus([false, await startGame(alone ? { ...plan, seconds: 0 } : plan, title, { alone }) ?? ""]);
  }

  return h("form", { className: "game-setup", onSubmit: start, onInvalid: ({ currentTarget }) => { currentTarget.querySelector("details").open = true; } },
    h(Started),
    h("div", { role: "radiogroup", "aria-label": "Market" }, games.map((game, n) => h("label", { key: n },
      h("input", { type: "radio", name: "game", checked: n === chosen, disabled: !game.plan, onChange: () => pick(n) }),
      h("span", null, h("b", null, game.title), " ", game.about)))),
    h("details", null,
      h("summary", null, `${plan.rounds.length} round${plan.rounds.length === 1 ? "" : "s"}, timer, teams and bots`),
      h("div", { className: "game-fields" },
        CHOICES.map(([key, label, options]) => h("label", { key }, label,
          h("select", { value: options.findIndex(([value]) => value === plan[key]), onChange: ({ target }) => change({ [key]: options[target.value][0] }) },
            options.map(([, words], n) => h("option", { key: n, value: n }, words))))),
        h("label", null, `Offer cap, ${games[chosen].choices.currency}/MWh`, h("input", {
          type: "number", step: "any", min: 0.01, max: 1e9, required: true, value: plan.offer_cap ?? "",
          onChange: ({ target }) => change({ offer_cap: target.value === "" ? null : target.valueAsNumber }),
        }))),
      h(RoundsTable, { rounds: plan.rounds, choices: games[chosen].choices, onChange: (rounds) => change({ rounds }) })),
    error && h("p", { className: "note bad", role: "alert" }, error),
    h("footer", null,
      h("button", { className: "button primary", disabled: busy }, "Start with the class"),
      h("button", { className: "button quiet", name: "alone", disabled: busy }, "Play alone"),
      h("a", { href: "play" }, "Join with a code"),
      sharing?.switchable && !sharing.address && h("small", null, "Starting lets phones on this network reach SimLab.")));
}

function Started() {
  const hosted = Object.entries(keys()).filter(([, game]) => game.secret).slice(-MOST_LISTED).toReversed();
  return hosted.length > 0 && h("p", { className: "game-started" }, "Go back to", hosted.map(([code, { title, alone }]) =>
    h("button", {
      key: code, type: "button", className: "button quiet",
      onClick: () => (alone ? location.assign(`play?${code}`) : showGame(code)),
    }, `${title} (${alone ? "alone" : code})`)));
}
