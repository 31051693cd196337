// Everything that one status from the server fills in, on the live page and in the report.

import { byId, element, fill, fillTable, setText } from "./dom.js";
import { showEpochs, showTiming } from "./epochs.js";
import { showEstimateCharts } from "./estimate-charts.js";
import { count, leadOf, moment, rate, verdictNames } from "./format.js";
import { showHeadline } from "./headline.js";
import { showTrials } from "./trial-charts.js";

// The charts and tables that each kind of result fills.
const PLACES = {
  trend: ["trend-information", "trend-synergy"],
  timing: ["timing"],
  tuning: ["tuning", "confusion"],
  discriminations: ["discriminations"],
  epochs: ["epochs"],
  comparisons: ["comparisons"],
  answer: ["estimates"],
};

// The worst first. A card's heading gets these words.
const MARKS = {
  Failed: "failed",
  Computing: "computing",
  Superseded: "from before your change",
  Outdated: "of earlier repeats",
};

export const showDefinitions = (id, pairs) =>
  fill(id, pairs, ([term, value]) => [element("dt", {}, term), element("dd", {}, value)]);

/** `remedy` gives the buttons to put beside a warning, and `offer` those beside a note. */
export function showStatus(status, remedy = () => [], offer = () => []) {
  document.querySelector("main").hidden = false;
  document.title = `${status.name} · NoiseSynergy`;
  document.body.classList.toggle("of-counts", status.settings.counts);
  document.body.classList.toggle(
    "of-one-bin",
    Boolean(status.estimate) && status.estimate.bins === status.estimate.stimuli,
  );
  showHeadline(status);
  showTrials(status);
  showEpochs(status);
  showTiming(status);
  const corrected = [status.settings.corrections, status.settings.realign && "repeats realigned"].filter(Boolean);
  setText("corrections", `Corrected: ${corrected.join("; ")}`);
  byId("corrections").hidden = corrected.length === 0;
  fill("warnings", status.warnings, (warning) =>
    element("li", {}, element("span", {}, warning.message), ...remedy(warning)),
  );
  const isEpoch = (note) => status.settings.epochs.some(({ name }) => name === note.text);
  fill(
    "notes",
    status.notes.map((note) => ({ ...note, isEpoch: isEpoch(note) })),
    (note) => {
      const when = element("div", { className: "muted" }, `${moment(note.time)}, after repeat ${note.afterRepeat}`);
      return element("li", {}, note.text, when, ...(note.isEpoch ? [] : offer(note)));
    },
  );
  showCounters(status);
  showEstimates(status.estimates);
  showEstimateCharts(status);
  showMarks(status.statuses);
}

/** @param {Record<string, string>} statuses */
function showMarks(statuses) {
  const cards = new Map();
  for (const [kind, ids] of Object.entries(PLACES))
    for (const card of ids.map((id) => byId(id).closest("figure, section")))
      cards.set(card, [...(cards.get(card) ?? []), statuses[kind]]);
  for (const [card, own] of cards) {
    const worst = Object.keys(MARKS).find((status) => own.includes(status));
    card.classList.toggle("superseded", own.includes("Superseded"));
    card.querySelector("h3").dataset.mark = MARKS[worst] ?? "";
  }
}

function showCounters({ spikes, stimuli, unitsKnown }) {
  const repeats = (key) => stimuli.reduce((sum, stimulus) => sum + stimulus[key], 0);
  showDefinitions(
    "counters",
    [
      ["Units", unitsKnown],
      ["Spikes received", spikes.received],
      ["in repeats", spikes.binned],
      ["outside repeats", spikes.outside],
      ["late", spikes.late],
      ["rejected", spikes.rejected],
      ...(spikes.unbinned ? [["not binned", spikes.unbinned]] : []),
      ["Repeats complete", repeats("complete")],
      ["open", repeats("open")],
      ["aborted", repeats("aborted")],
      ["dropped", repeats("dropped")],
    ].map(([term, value]) => [term, count(value)]),
  );
}

function showEstimates(estimates) {
  const cells = (values, { binSeconds }) =>
    values ? [rate(values.information, binSeconds).both, rate(values.noiseSynergy, binSeconds, true).both] : ["–", "–"];
  const rows = estimates.map((estimate) => [
    estimate.population || "all units",
    estimate.stimulus || "all, pooled",
    `${estimate.units}`,
    estimate.stimuli > 1 ? `${estimate.trials} in all` : `${estimate.repeats}`,
    ...cells(leadOf(estimate), estimate),
    estimate.answer?.method ?? (estimate.fallback ? `${estimate.fallback.method} alone` : "–"),
    estimate.resummed ? `${cells(estimate.resummed, estimate).join(", ")}: ${verdictNames[estimate.verdict]}` : "–",
  ]);
  const headings = [
    "Population",
    "Stimulus",
    "Units",
    "Repeats",
    "Information (bit/s)",
    "Synergy (bit/s)",
    "Estimate",
    "Resummed",
  ];
  byId("estimates-card").hidden = rows.length < 2;
  fillTable("estimates", headings, rows);
}
