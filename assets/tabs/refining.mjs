// Hands a sweep's draft back to Python for another round. simlab/ui/tabs/what_if/refining.py is the other half.

import { state, update } from "../app/store.mjs";
import { h, useEffect } from "../widgets/react.mjs";

const MOST_KEPT = 20;
/** The furthest draft of each recent sweep, so that going back to one does not begin it again. */
const furthest = new Map();

export function Refining({ option, question, seconds, draft }) {
  useEffect(() => {
    const known = furthest.get(question);
    const next = known?.seconds > seconds && known.draft !== state.options[option] ? known : { seconds, draft };
    furthest.delete(question);
    furthest.set(question, next);
    if (furthest.size > MOST_KEPT) furthest.delete(furthest.keys().next().value);
    update({ options: { ...state.options, [option]: next.draft } });
  }, [draft]);
  return h("span", { className: "refining", hidden: true });
}
