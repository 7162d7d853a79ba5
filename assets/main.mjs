// The only module that the page loads by itself. Dash finds the widgets under `window.simlab`.

import { run } from "./app/actions.mjs";
import { app } from "./app/app.mjs";
import { listen } from "./app/events.mjs";
import { resumeGame } from "./game/host.mjs";
import * as widgets from "./widgets/index.mjs";

app.run = run;
app.resumeGame = resumeGame;
window.simlab = { ...widgets, app };
listen();
