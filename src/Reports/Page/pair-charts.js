// Units and pairs.

import { count, sentences } from "./format.js";
import { axis, blank, color, draw, faded, plain, unitAxis } from "./plot.js";

// The colour scale ignores the few largest correlations, and is never so fine that it paints mere noise.
const SCALE_QUANTILE = 0.995;
const SMALLEST_SCALE = 0.01;

// With more, the page gets slow or the marks run together.
const MOST_NAMED_ROWS = 64;
const MOST_BARS = 128;
const MOST_LARGE_MARKERS = 500;

/** Why a panel has nothing to draw. */
export function missing(panel, ...codes) {
  const warning = panel?.warnings.find(({ code }) => code === "too_few_repeats" || codes.includes(code));
  return warning?.message ?? (panel ? "It needs at least two units." : "Computing…");
}

export function showPairs(pairs) {
  const names = pairs?.units.map((unit) => unit.name) ?? [];
  if (names.length) units(pairs, names);
  else blank("units", missing(pairs));

  if (pairs?.points.length) {
    matrix("noise-matrix", pairs.noise, pairs.block, names, "Across repeats, averaged over bins.");
    matrix("stimulus-matrix", pairs.stimulus, pairs.block, names, "Of the mean responses.");
    signRule(pairs, names);
  } else {
    ["noise-matrix", "stimulus-matrix", "sign-rule"].forEach((id) =>
      blank(id, names.length === 1 ? "It needs at least two units." : missing(pairs, "too_many_pairs")),
    );
  }

  if (pairs?.distance.length) distance(pairs.distance);
  else blank("distance", missing(pairs, "no_positions", "too_many_pairs"));
}

function matrix(id, values, block, names, text) {
  const labels = values.map((_, i) => names[i * block]);
  const sizes = Float32Array.from(values.flat(), (value) => Math.abs(value ?? 0)).sort();
  const limit = Math.max(SMALLEST_SCALE, sizes[Math.floor(SCALE_QUANTILE * (sizes.length - 1))]);
  const named = labels.length <= MOST_NAMED_ROWS;
  const pairNames = (row) => labels.map((column) => plain(`${row} and ${column}`));
  draw(
    id,
    [
      {
        type: "heatmap",
        z: values,
        zmin: -limit,
        zmax: limit,
        hoverongaps: false,
        colorbar: { thickness: 8, outlinewidth: 0, xpad: 4 },
        colorscale: [
          [0, color("blue")],
          [0.5, color("page")],
          [1, color("red")],
        ],
        text: named ? labels.map(pairNames) : undefined,
        hovertemplate: `${named ? "%{text}: " : ""}%{z:.3f}<extra></extra>`,
      },
    ],
    {
      xaxis: unitAxis("Unit", labels, 6, { constrain: "domain" }),
      yaxis: unitAxis("Unit", labels, 6, { autorange: "reversed", scaleanchor: "x", constrain: "domain" }),
    },
    block > 1 ? `${text} Each cell averages ${block} × ${block} pairs.` : text,
  );
}

function signRule({ points, pairCount }, names) {
  const side = (same, name, hue, symbol) => {
    const own = points.filter((point) => point.noise * point.stimulus > 0 === same);
    return {
      x: own.map((point) => point.stimulus),
      y: own.map((point) => point.noise),
      text: own.map((point) => plain(`${names[point.j]} and ${names[point.i]}`)),
      name,
      mode: "markers",
      marker: { color: faded(hue, 0.7), symbol, size: points.length > MOST_LARGE_MARKERS ? 4 : 7 },
      hovertemplate: "%{text}<extra></extra>",
    };
  };
  draw(
    "sign-rule",
    [side(true, "same sign", "red", "triangle-down"), side(false, "opposite", "blue", "triangle-up")],
    {
      showlegend: true,
      xaxis: axis("Stimulus correlation ρˢ", { rangemode: "tozero" }),
      yaxis: axis("Noise correlation ρⁿ", { rangemode: "tozero" }),
    },
    sentences(
      "Pairs with the same sign tend to hurt.",
      points.length < pairCount && `The strongest and a sample of ${count(pairCount)} pairs.`,
    ),
  );
}

function units(pairs, names) {
  const few = names.length <= MOST_BARS;
  const series = (y, hue, yaxis, unit) => ({
    type: few ? "bar" : "scatter",
    mode: "markers",
    y,
    yaxis,
    text: names.map(plain),
    textposition: "none",
    marker: { color: color(hue), size: 3 },
    hovertemplate: `%{text}: %{y:.2f} ${unit}<extra></extra>`,
  });
  const information = pairs.units.map((unit) => unit.information / pairs.binSeconds);
  const rates = pairs.units.map((unit) => unit.rate);
  draw(
    "units",
    [series(information, "blue", "y", "bit/s"), series(rates, "muted", "y2", "Hz")],
    {
      xaxis: unitAxis("Unit", names, Math.max(...names.map((name) => name.length)) > 2 ? 10 : 25, { anchor: "y2" }),
      yaxis: axis("Information (bit/s)", { domain: [0.42, 1], rangemode: "tozero" }),
      yaxis2: axis("Rate (Hz)", { domain: [0, 0.34], rangemode: "tozero", nticks: 4 }),
    },
    pairs.hasCounts ? "From spike counts." : "Several spikes in one bin count as one.",
  );
}

function distance(bands) {
  const line = (key, name, hue, symbol) => ({
    x: bands.map((band) => band.distance),
    y: bands.map((band) => band[key]),
    customdata: bands.map((band) => band.pairs),
    name,
    mode: "lines+markers",
    line: { color: color(hue) },
    marker: { symbol },
    hovertemplate: "%{y:.3f}, from %{customdata} pairs",
  });
  draw(
    "distance",
    [line("stimulus", "stimulus ρˢ", "green", "square"), line("noise", "noise ρⁿ", "purple", "circle")],
    {
      showlegend: true,
      xaxis: axis("Distance (unit of the positions)", { rangemode: "tozero" }),
      yaxis: axis("Correlation", { rangemode: "tozero" }),
    },
    "Means over pairs that are about equally far apart.",
  );
}
