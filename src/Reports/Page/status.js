// Everything that one status from the server fills in, on the live page and in the report.

import { byId, element, fill } from "./dom.js";
import { showEstimateCharts } from "./estimate-charts.js";
import { count, moment, rate, verdictNames } from "./format.js";
import { showHeadline } from "./headline.js";

export const showDefinitions = (id, pairs) =>
  fill(id, pairs, ([term, value]) => [element("dt", {}, term), element("dd", {}, value)]);

/** `remedy` gives the buttons to put beside a warning. */
export function showStatus(status, remedy = () => []) {
  document.querySelector("main").hidden = false;
  document.title = `${status.name} · NoiseSynergy`;
  showHeadline(status);
  fill("warnings", status.warnings, (warning) =>
    element("li", {}, element("span", {}, warning.message), ...remedy(warning)),
  );
  fill("notes", status.notes, (note) => {
    const when = element("div", { className: "muted" }, `${moment(note.time)}, after repeat ${note.afterRepeat}`);
    return element("li", {}, note.text, when);
  });
  showCounters(status);
  showEstimates(status.estimates);
  showEstimateCharts(status);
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
  const cell = (estimate, quantity, signed) =>
    estimate.lead ? Object.values(rate(estimate.lead[quantity], estimate.binSeconds, signed)).join(" ") : "–";
  const rows = estimates.map((estimate) => [
    estimate.population || "all units",
    estimate.stimulus || "all, pooled",
    `${estimate.units}`,
    `${estimate.repeats}`,
    cell(estimate, "information", false),
    cell(estimate, "noiseSynergy", true),
    estimate.method ?? "–",
    verdictNames[estimate.verdict],
  ]);
  const headings = [
    "Population",
    "Stimulus",
    "Units",
    "Repeats",
    "Information (bit/s)",
    "Synergy (bit/s)",
    "Estimate",
    "Expansion",
  ];
  byId("estimates-card").hidden = rows.length < 2;
  fill("estimates", [headings, ...rows], (cells, i) =>
    element("tr", {}, ...cells.map((text) => element(i === 0 ? "th" : "td", {}, text))),
  );
}
