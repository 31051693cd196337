// The page as a saved report: the same views, drawn once from data inside the file.

import { byId, setText } from "./dom.js";
import { showFigures } from "./figure-charts.js";
import { count, moment, plural, repeatRuns } from "./format.js";
import { showPairs } from "./pair-charts.js";
import { showRaster } from "./raster-chart.js";
import { showDefinitions, showStatus } from "./status.js";
import { startTheme } from "./theme.js";

const data = JSON.parse(byId("report-data").textContent);
const { settings, estimate } = data.status;
const listed = (items, otherwise) => items.join(", ") || otherwise;

function show() {
  showStatus(data.status);
  showRaster(data.raster);
  showPairs(data.pairs);
  showFigures(data.figures);
}

function methods() {
  const used = settings.methods.toLowerCase();
  const shrinkage = settings.shrinkage ?? "1/√R";
  return [
    `Spikes of ${plural(estimate.units, "unit")} were aligned to ${plural(estimate.repeats, "repeat")} of the stimulus and cut into bins of ${settings.bin}.`,
    `A response was whether a unit fired in a bin${settings.history > 1 ? `, taken over ${settings.history} consecutive bins` : ""}, and each of the ${count(estimate.bins)} positions in time was one stimulus value.`,
    "Noise synergy is the mutual information less what it would be without noise correlations.",
    used.includes("resummed") &&
      `Both were estimated with the resummed small-correlation expansion of Mahuas, Marre, Mora and Ferrari (arXiv:2211.13712), with noise correlations shrunk by λ = ${shrinkage} in its Gaussian terms.`,
    used.includes("chain") &&
      "A chain estimate, which does not assume weak correlations, wrote each entropy as a sum over units conditioned on earlier ones: by histograms for the total entropy, and by logistic regression with stimulus-independent couplings for the noise entropy.",
    "Sampling bias was reduced with Grassberger's low-bias logarithm and by subtracting the synergy of data shuffled across repeats.",
    settings.intervals &&
      "Intervals (95%) come from random split halves of the repeats, and cover sampling noise but not remaining bias.",
    estimate.method && `The headline values are the ${estimate.method} estimate.`,
    estimate.reason,
    `Computed with NoiseSynergy ${data.status.version.split("+")[0]}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

document.body.classList.add("report");
startTheme(show);
setText(
  "title",
  [data.status.name, estimate?.population, settings.stimuli.length > 1 && (estimate?.stimulus || "all stimuli")]
    .filter(Boolean)
    .join(" · "),
);
setText("methods", estimate ? methods() : "There is no estimate yet.");
showDefinitions("settings", [
  ["Written", `${moment(data.written)}${data.status.final ? "" : ", while still running"}`],
  ["Version", data.status.version],
  ["Stimuli", listed(settings.stimuli.map((stimulus) => `${stimulus.name} (${stimulus.duration})`))],
  ["Clock", `${count(settings.clockRate)} Hz`],
  ["Bin width", settings.bin],
  ["History", plural(settings.history, "bin")],
  ["Methods", settings.methods.toLowerCase()],
  ["Shrinkage", `${settings.shrinkage ?? "1/√R"}`],
  ["Precision", settings.precision],
  ["Repeats", settings.lastRepeats ? `the last ${settings.lastRepeats}` : "all"],
  [
    "Excluded repeats",
    listed(
      repeatRuns(settings).map((run) => run.label),
      "none",
    ),
  ],
  ["Units", listed(settings.units, "all")],
  ["Excluded units", listed(settings.excludedUnits, "none")],
  ...settings.populations.map((population) => [`Population ${population.name}`, listed(population.units)]),
]);
show();
