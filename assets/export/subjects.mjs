// What can be exported. A subject is {title, file, moment, draw(options)}, with its `element` if it is a view.

import { withTypeface } from "./typeface.mjs";
import { headingOf, viewPicture } from "./view.mjs";

const periodOf = ({ period, periods }) => (periods > 1 ? `period ${period + 1}` : "");

/** A later market, a simplex step, the redispatch or an experiment, as the diagram's caption names it. */
const stageOf = ({ overlays }) => overlays.at(-1)?.caption?.split(". ")[0] ?? "";

/** The title with whichever of the period and the stage it does not name already. */
function titled(title, moment) {
  const unsaid = moment.filter((words) => words && !new RegExp(`\\b${escaped(words)}\\b`, "i").test(title));
  return unsaid.length ? `${title} (${unsaid.join(", ")})` : title;
}

const escaped = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

export function diagramSubject(app) {
  const moment = [periodOf(app.state), stageOf(app.state)];
  const draw = async (options) => withTypeface(await app.canvas.toSvg(options));
  return { title: titled(app.state.name || "Diagram", moment), file: "diagram", moment, draw };
}

export function viewSubject(element) {
  const { state } = window.simlab.app;
  const period = periodOf(state);
  // A view of all the periods names none.
  const said = `${element.dataset.view} ${element.querySelector("header")?.textContent}`.toLowerCase();
  const ofOnePeriod = said.includes(period) || element.matches(".section, .curve");
  const moment = [ofOnePeriod ? period : "", stageOf(state)];
  const title = titled(headingOf(element)?.textContent || element.dataset.view, moment);
  const file = element.dataset.view.replace(` in ${period}`, "");
  const draw = async (options) => withTypeface(await viewPicture(element, title, options));
  return { title, file, moment, element, draw };
}
