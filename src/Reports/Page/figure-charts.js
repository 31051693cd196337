// Synergy against group size and spiking history: the paper's figures 3 and 4. And the breakdown.

import { sentences } from "./format.js";
import { missing } from "./pair-charts.js";
import { axis, blank, color, draw, faded, plain, style, unitAxis } from "./plot.js";

export function showFigures(figures) {
  if (figures?.groups.length) groups(figures);
  else blank("groups", missing(figures, "no_positions"));

  if (figures?.breakdown.length) breakdown(figures);
  else blank("breakdown", missing(figures, "too_few_for_breakdown"));

  if (figures?.history[0]?.windows.length > 1) {
    autocorrelations(figures);
    history(figures);
  } else {
    ["autocorrelation", "history"].forEach((id) =>
      blank(id, figures?.history.length ? "It needs a stimulus of at least 4 bins." : missing(figures)),
    );
  }
}

function groups(figures) {
  const perUnit = (group) => group.synergy / figures.binSeconds / group.size;
  const sizes = [...new Set(figures.groups.map((group) => group.size))];
  const means = sizes
    .map((size) => figures.groups.filter((group) => group.size === size).map(perUnit))
    .map((values) => values.reduce((a, b) => a + b) / values.length);
  draw(
    "groups",
    [
      {
        x: figures.groups.map((group) => group.size),
        y: figures.groups.map(perUnit),
        name: "one group",
        mode: "markers",
        marker: { color: faded("blue", 0.4), size: 7 },
        hovertemplate: "%{y:.2f}",
      },
      { x: sizes, y: means, name: "mean", mode: "lines", line: { color: color("blue") }, hovertemplate: "%{y:.2f}" },
    ],
    {
      showlegend: true,
      xaxis: axis("Units in the group", { rangemode: "tozero" }),
      yaxis: axis("Synergy (bit/s per unit)", { rangemode: "tozero" }),
    },
    "A unit and its nearest neighbours, by the chain estimate, which can differ from the answer.",
  );
}

function autocorrelations(figures) {
  const lines = (key, name, hue, dash) =>
    figures.history.map((unit, i) => ({
      x: unit[key].map((_, lag) => 1000 * (lag + 1) * figures.binSeconds),
      y: unit[key],
      name,
      legendgroup: name,
      showlegend: i === 0,
      text: unit[key].map(() => plain(unit.unit)),
      mode: "lines",
      line: { color: faded(hue, 0.75), width: 1.5, dash },
      hovertemplate: "%{text}: %{y:.3f}",
    }));
  draw(
    "autocorrelation",
    [
      ...lines("stimulusAutocorrelation", "stimulus ρˢ", "green", "dash"),
      ...lines("noiseAutocorrelation", "noise ρⁿ", "purple", "solid"),
    ],
    { showlegend: true, xaxis: axis("Lag (ms)", { rangemode: "tozero" }), yaxis: axis("Correlation") },
    "A line for each of the most informative units.",
  );
}

function history(figures) {
  draw(
    "history",
    figures.history.map((unit, i) => ({
      x: unit.windows.map((window) => 1000 * window.length * figures.binSeconds),
      y: unit.windows.map((window) => window.synergy / window.length / figures.binSeconds),
      name: plain(unit.unit.slice(0, 12)),
      mode: "lines+markers",
      line: { color: color(style(i).hue), width: 1.5 },
      marker: { symbol: style(i).symbol },
      hovertemplate: "%{y:.2f} bit/s",
    })),
    {
      showlegend: true,
      xaxis: axis("Window (ms)", { rangemode: "tozero" }),
      yaxis: axis("Synergy (bit/s)", { rangemode: "tozero" }),
    },
    "One unit's consecutive bins taken as a population, by the chain estimate, which can differ from the answer.",
  );
}

function breakdown({ breakdown: groups, binSeconds }) {
  const names = groups.map(({ units }) => (units.length > 2 ? `all ${units.length}` : units.join(" + ")));
  const levels = groups.map(({ terms }) => terms.levels).filter(Boolean);
  const terms = [
    ["linear", "linear"],
    ["signalSimilarity", "signal similarity"],
    ["independentCorrelation", "stimulus-independent correlation"],
    ["dependentCorrelation", "stimulus-dependent correlation"],
  ];
  draw(
    "breakdown",
    terms.map(([key, name], i) => ({
      type: "bar",
      y: groups.map((group) => group.terms[key] / binSeconds),
      name,
      text: names.map(plain),
      textposition: "none",
      marker: { color: color(style(i).hue) },
      hovertemplate: "%{text}: %{y:.3f} bit/s",
    })),
    { showlegend: true, barmode: "relative", xaxis: unitAxis("Units", names, 14), yaxis: axis("Information (bit/s)") },
    sentences(
      "Of the most informative units, corrected for bias and without intervals.",
      levels.length > 0 && `Counts were merged into as few as ${Math.min(...levels)} levels.`,
    ),
  );
}
