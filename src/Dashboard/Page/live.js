// The live page: polls the status, and fetches each panel again when the data has changed.

import { offerEpoch, remedy, showControls, showUnitChoices, startControls } from "./controls.js";
import { byId, element, fill, setOptions, setText } from "./dom.js";
import { showFigures } from "./figure-charts.js";
import { showPairs } from "./pair-charts.js";
import { showRaster } from "./raster-chart.js";
import { offerSaturation } from "./saturation.js";
import { choice, choose, getJson, pause, Refusal } from "./server.js";
import { showStatus } from "./status.js";
import { showStart, startDrop } from "./start.js";
import { startTheme } from "./theme.js";

// Often enough to feel live.
const POLL_MILLISECONDS = 400;

// A server that is silent for this long is shown as disconnected, so that old numbers do not pass for new.
const PATIENCE_MILLISECONDS = 5000;

// A panel rests this many times as long as it took, which leaves most of the processor to the estimates.
const REST_FACTOR = 4;

let current = null;
let polls = 0;

const panels = [
  { name: "raster", show: showRaster },
  {
    name: "pairs",
    show: (pairs) => {
      showPairs(pairs);
      showUnitChoices(pairs?.units.map((unit) => unit.name) ?? [], choice().unit);
    },
  },
  { name: "figures", show: showFigures },
];

async function load() {
  const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
  const { experiments, grpc, problems } = await getJson("experiments", {}, signal);
  const wanted = choice();
  const experiment = (experiments.find(({ name }) => name === wanted.experiment) ?? experiments[0])?.name;
  const query = { ...wanted, experiment };
  return { experiments, grpc, problems, query, status: experiment && (await getJson("status", query, signal)) };
}

async function poll() {
  const own = ++polls;
  const loaded = await load().catch((error) => {
    setText("refusal", error instanceof Refusal ? `It said: ${error.message}` : "");
    return null;
  });
  if (own !== polls) return;
  document.body.classList.toggle("stale", !loaded);
  byId("disconnected").hidden = Boolean(loaded);
  if (!loaded) {
    setText("arrival", "○ Disconnected", "pill live-only bad");
    setText("age", "");
    return;
  }

  const { experiments, grpc, problems, query, status } = loaded;
  showStart(grpc, Boolean(status));
  fill("unopened", problems, (problem) => element("li", {}, problem));
  setOptions(
    "experiment",
    experiments.map(({ name, finished }) => [name, finished ? `${name} (finished)` : name]),
    query.experiment,
  );
  byId("experiment-choice").hidden = byId("arrival").hidden = document.querySelector("main").hidden = !status;

  current = status ? { query, status } : null;
  if (!status) return;

  const has = (items, name) => !name || items.some((item) => item.name === name);
  if (!has(status.settings.populations, query.population)) choose({ population: "" });
  if (!has(status.settings.stimuli, query.stimulus)) choose({ stimulus: "" });
  showStatus(status, remedy, offerEpoch);
  showControls(status, query);
  offerSaturation(query, status.settings);
  panels.forEach(refresh);
}

async function refresh(panel) {
  const query = { ...current.query, unit: panel.name === "raster" ? current.query.unit : "" };
  const subject = JSON.stringify([query, current.status.settings]);
  const revision = current.status.revision;

  // Nothing computed for another choice or other settings stays on the page.
  if (panel.subject !== subject) {
    panel.loading?.abort();
    Object.assign(panel, { subject, loading: null, revision: null, restUntil: 0, data: null });
    panel.show(null);
  }

  if (panel.loading || panel.revision === revision || (performance.now() < panel.restUntil && !current.status.final))
    return;
  const [loading, started] = [(panel.loading = new AbortController()), performance.now()];

  // A lost connection is the next poll's to report, and the one after it tries again.
  const data = await getJson(`panel/${panel.name}`, query, loading.signal).catch(() => null);
  if (panel.loading !== loading) return;
  Object.assign(
    panel,
    { loading: null, restUntil: performance.now() + REST_FACTOR * (performance.now() - started) },
    data && { data, revision },
  );
  panel.show(panel.data);
}

startTheme(() => {
  if (!current) return;
  showStatus(current.status, remedy, offerEpoch);
  panels.forEach((panel) => panel.show(panel.data));
}, localStorage);
startControls(poll);
startDrop();
addEventListener("hashchange", poll);
for (;;) {
  if (!document.hidden) await poll();
  await pause(POLL_MILLISECONDS);
}
