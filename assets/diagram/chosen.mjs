// A scene with only the facts that the user wants on its labels.

export const USUAL_LABELS = { flows: true, limits: true, reactances: false, offers: true };

/** Without results, labels hold everything that a class needs to work them out, whatever is chosen. */
export function withChosenLabels(scene, chosen) {
  const reactances = chosen.reactances || scene.results === false;
  const reworded = (parts = [], reword) =>
    parts.map((part) => ({ ...part, states: part.states?.map((state) => reword(state, part)) }));
  return {
    ...scene,
    buses: scene.buses ?? [],
    lines: reworded(scene.lines, (state, line) => lineState(state, chosen, reactances && line.impedance)),
    devices: reworded(scene.devices, (state) =>
      (chosen.offers && state.offer ? { ...state, text: state.text + state.offer } : state)),
  };
}

/** `brief` is what the line says in a grid seen from afar. */
function lineState(state, { flows, limits }, impedance) {
  const note = [impedance, state.note].filter(Boolean).join("\n");
  if (!state.flow) return { ...state, note, brief: state.text, aside: impedance };
  const brief = flows ? state.flow : limits ? state.limit : "";
  const full = state.full && !state.alert && "full";
  const marked = [brief, full].filter(Boolean).join(" · ");
  return { ...state, note, text: flows && limits ? state.text : marked, brief: marked, aside: impedance, quiet: true };
}
