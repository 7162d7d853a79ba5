// What the browser knows. The case is one string, the text of its file, behind undo, autosave and Save alike.

export const state = {
  case: null,
  name: "",
  periods: 1,
  past: [],
  future: [],
  defaults: {},
  automatic: true,
  /** True while the case is the first visit's example, untouched. */
  pristine: false,
  picture: { aspect: "Fitted", background: "White" },
  /** What the picture dialog shows. */
  subject: null,
  deck: [],
  /** True if the case holds the user's own work, rather than something just opened. */
  own: false,
  /** The id of the shelf's entry for this case. Each case that a tab opens has a new one. */
  work: null,
  address: location.origin + location.pathname,
  /** {address, switchable}: whether the server lets a class in. Null until it has been asked. */
  sharing: null,

  solved: false,
  status: { look: "muted", text: "Starting…", detail: "" },
  scene: null,
  figures: null,
  previous: null,
  goal: ["Objective", 1],
  tabs: [],
  chips: [],

  selection: [],
  period: 0,
  playing: false,
  /** The key of the open view. */
  tab: "results",
  /** `both`, `diagram` or `sheet`. */
  pane: "both",
  page: null,
  dialog: null,
  /** The files that the import dialog previews. */
  importing: null,
  /** The place in a lesson, or null. */
  lesson: null,
  /** The game on the projector: its secret and version, what the server last said of it, and the round on show. */
  game: null,
  room: null,
  gamePlace: null,
  inviting: false,
  finding: false,
  /** The lesson being recorded, or null. */
  recording: null,
  presenting: false,
  /** True while a presenter hides the results. */
  concealed: false,
  /** A lesson has asked about the market as it stands, so its results wait for the answer. */
  get guessing() {
    return Boolean(this.lesson?.hides) && this.lesson.answer == null;
  },
  drawnGuessing: false,
  /** How much larger than usual the type of charts is. */
  chartType: 1,
  /** What was last entered in the table, until the case has it. */
  entry: null,
  options: {},
  experiment: null,
  overlays: [],
  /** The texts of cases to compare with. A pin outlasts edits, undo and opening another case. */
  asOpened: null,
  pin: null,
  baseline: null,
  get pinned() {
    return this.tab === "compare" ? this.baseline ?? this.asOpened : null;
  },

  /** The outcome of a slow search, which saves any worker from repeating it. */
  found: null,
  working: {},
  busy: false,
  offline: false,
  hint: null,
  toasts: [],
  /** Goes up when half-typed text in fields is out of date, as after an undo. */
  epoch: 0,
};

const listeners = new Set();

export function update(changes) {
  Object.assign(state, changes);
  for (const listener of [...listeners]) listener(changes);
}

export function subscribe(listener) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** A React hook for one entry of the state. */
export const useApp = (key) => window.React.useSyncExternalStore(subscribe, () => state[key]);

/** The same, for a component that cares only whether there is one. */
export const useHas = (key) => window.React.useSyncExternalStore(subscribe, () => Boolean(state[key]));

/** Show a message. `offer` is {label, run}; a `bad` one stays until it is closed or replaced. */
export function notify(text, { look = "", offer = null } = {}) {
  const toast = { text, look, offer };
  update({ toasts: [...state.toasts.filter((other) => other.text !== text).slice(-1), toast] });
  if (look !== "bad") setTimeout(() => closeToast(toast), offer ? 9000 : 5000);
}

export const closeToast = (toast) => update({ toasts: state.toasts.filter((other) => other !== toast) });
