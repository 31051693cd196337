// The page as a saved report: the same views, drawn once from data inside the file.

import { byId, element, fill, setText } from "./dom.js";
import { showFigures } from "./figure-charts.js";
import { count, moment, plural, repeatRuns, sentences } from "./format.js";
import { showPairs } from "./pair-charts.js";
import { showRaster } from "./raster-chart.js";
import { showSaturation } from "./saturation-charts.js";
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
  showSaturation(data.saturation, "It was not asked for. Give --details saturation, or compute it on the page first.");
}

function methods() {
  const shown = estimate.stimuli > 1 ? `${count(estimate.stimuli)} stimuli` : "the stimulus";
  const history = settings.history > 1 ? `, taken over ${settings.history} consecutive bins` : "";
  const cut = settings.window
    ? `taken in one bin, ${settings.window.replace("..", " to ")} from the onset`
    : `cut into bins of ${settings.bin}`;
  const values = estimate.bins === estimate.stimuli ? "stimuli" : "positions in time";
  return sentences(
    `Spikes of ${plural(estimate.units, "unit")} were aligned to ${plural(estimate.trials, "repeat")} of ${shown}`,
    `and ${cut}.`,
    settings.corrections && `The set-up was corrected afterwards (${settings.corrections}).`,
    `A response was ${settings.counts ? "a unit's spike count" : "whether a unit fired"} in a bin${history},`,
    `and each of the ${count(estimate.bins)} ${values} was one stimulus value.`,
    "Noise synergy is the mutual information less what it would be without noise correlations.",
    ...data.status.methods.map((method) => method.description),
    !settings.counts &&
      "The sampling bias of entropies was reduced with Grassberger's low-bias logarithm " +
        "and by subtracting the synergy of data shuffled across repeats.",
    settings.discriminations.length > 0 &&
      "Stimuli were told apart by ridge logistic regression on standardised spike counts, in ten-fold " +
        "cross-validation. d′² is the bias-corrected linear Fisher information of Kanitscheider et al. (2015).",
    estimate.slowSynergy &&
      "The slow part of the synergy is what remains when each unit's responses are mixed among four neighbouring " +
        "repeats, less what remains when they are mixed among any four.",
    settings.realign &&
      "Each repeat was shifted to match the mean response of the others, by its measured shift shrunk towards zero.",
    settings.epochs.length > 0 && "Epochs were compared on equal numbers of repeats, drawn evenly from each.",
    settings.epochs.length > 0 &&
      settings.rateMatched &&
      "For equal rates, each unit's spikes were thinned at random in the epoch where it fired more.",
    settings.intervals &&
      !settings.counts &&
      "Intervals (95%) of the resummed, chain and direct estimates come from random split halves of the repeats, " +
        "and cover sampling noise but not remaining bias.",
    estimate.answer && `The headline values are the ${estimate.answer.method} estimate.`,
    estimate.answer && settings.intervals && "Their intervals allow for bias as well as noise.",
    estimate.fallback && `The headline values are the ${estimate.fallback.method} estimate, which was not checked.`,
    estimate.reason,
    estimate.selfCheck?.summary,
    `Computed with NoiseSynergy ${data.status.version.split("+")[0]}, with the seed ${settings.seed}.`,
  );
}

function references() {
  return [
    "Mahuas G, Marre O, Mora T, Ferrari U (2022). A small-correlation expansion to quantify information in noisy " +
      "sensory systems. arXiv:2211.13712.",
    !settings.counts && "Grassberger P (2003). Entropy estimates from insufficient samplings. arXiv:physics/0307138.",
    settings.discriminations.length > 0 &&
      "Kanitscheider I, Coen-Cagli R, Kohn A, Pouget A (2015). Measuring Fisher information accurately in " +
        "correlated neural populations. PLoS Computational Biology 11, e1004218.",
  ].filter(Boolean);
}

document.body.classList.add("report");
startTheme(show);
const stimulusName = settings.stimuli.length > 1 && (estimate?.stimulus || "all stimuli");
const excludedRepeats = repeatRuns(settings).map((run) => run.label);
setText("title", [data.status.name, estimate?.population, stimulusName].filter(Boolean).join(" · "));
setText("methods", estimate ? methods() : "There is no estimate yet.");
fill("references", references(), (text) => element("li", {}, text));
setText("command", data.command);
showDefinitions("settings", [
  ["Written", `${moment(data.written)}${data.status.final ? "" : ", while still running"}`],
  ["Version", data.status.version],
  [
    "Stimuli",
    listed(
      settings.stimuli.map((stimulus) => `${stimulus.name} (${stimulus.duration})`),
      "none",
    ),
  ],
  ["Corrections", settings.corrections || "none"],
  ["Clock", `${count(settings.clockRate)} Hz`],
  settings.window ? ["Window", settings.window] : ["Bin width", settings.bin],
  ["Response", settings.counts ? "counts" : "binary"],
  ["History", plural(settings.history, "bin")],
  ["Methods", listed(data.status.methods.map((method) => method.name))],
  ["Shrinkage", `${settings.shrinkage ?? "1/√R"}`],
  ["Precision", settings.precision],
  ["Seed", `${settings.seed}`],
  ["Repeats", settings.lastRepeats ? `the last ${settings.lastRepeats}` : "all"],
  [
    "Epochs",
    listed(
      settings.epochs.map(({ name, span }) => `${name}=${span}`),
      "none",
    ),
  ],
  ["Realigned", settings.realign ? "yes" : "no"],
  ["Excluded repeats", listed(excludedRepeats, "none")],
  ["Units", listed(settings.units, "all")],
  ["Excluded units", listed(settings.excludedUnits, "none")],
  ...settings.populations.map((population) => [`Population ${population.name}`, listed(population.units)]),
]);
show();
