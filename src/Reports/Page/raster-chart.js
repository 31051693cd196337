// Raster and PSTH, to check that repeats line up.

import { plural, runs, sentences } from "./format.js";
import { axis, blank, color, draw, faded } from "./plot.js";

// This share of cells at each end may saturate, so that a few extreme ones do not wash out the rest.
const SATURATED = 0.02;

export function showRaster(raster) {
  if (!raster?.counts.length || raster.units === 0) {
    blank("raster", "The raster appears when the first repeat is complete.");
    return;
  }

  const perUnit = 1 / raster.columnSeconds / raster.units;
  const rates = raster.counts.map((row) => row.map((spikes) => Math.round(spikes * perUnit * 100) / 100));
  const used = rates.filter((_, row) => !raster.leftOut.includes(raster.firstRepeat + row));
  const times = rates[0].map((_, column) => (column + 0.5) * raster.columnSeconds);
  const psth = times.map((_, column) => used.reduce((sum, row) => sum + row[column], 0) / Math.max(1, used.length));
  const sorted = Float32Array.from(rates.flat()).sort();
  const firing = sorted.filter((value) => value > 0);
  const faintest = sorted[Math.floor(SATURATED * sorted.length)];
  const brightest = firing[Math.floor((1 - SATURATED) * firing.length)] ?? 1;
  const whose = raster.units > 1 ? `Mean of ${plural(raster.units, "unit")}` : "One unit";
  const caption = sentences(
    `${whose} under “${raster.stimulus}”. Aligned repeats make vertical stripes.`,
    raster.leftOut.length > 0 && "Shaded repeats are left out.",
  );

  draw(
    "raster",
    [
      {
        type: "heatmap",
        z: rates,
        x0: times[0],
        dx: raster.columnSeconds,
        y0: raster.firstRepeat,
        dy: 1,
        zmin: faintest < brightest ? faintest : 0,
        zmax: brightest,
        showscale: false,
        colorscale: [
          [0, color("card")],
          [1, color("text")],
        ],
        hovertemplate: "repeat %{y}, %{x:.2f} s: %{z} Hz<extra></extra>",
      },
      {
        x: times,
        y: psth,
        yaxis: "y2",
        mode: times.length > 1 ? "lines" : "markers",
        fill: "tozeroy",
        fillcolor: faded("blue", 0.25),
        line: { color: color("blue"), width: 1.2 },
        hovertemplate: "%{y:.1f} Hz<extra></extra>",
      },
    ],
    {
      xaxis: axis("Time from onset (s)", { anchor: "y2", showgrid: false }),
      yaxis: axis("Repeat", {
        domain: [0.3, 1],
        autorange: "reversed",
        showgrid: false,
        zeroline: false,
        tickformat: "d",
        nticks: Math.min(6, rates.length),
      }),
      yaxis2: axis("Rate (Hz)", { domain: [0, 0.26], rangemode: "tozero", nticks: 4 }),
      shapes: runs(raster.leftOut).map(([first, last]) => ({
        type: "rect",
        xref: "paper",
        x0: 0,
        x1: 1,
        y0: first - 0.5,
        y1: last + 0.5,
        fillcolor: faded("red", 0.4),
        line: { width: 0 },
      })),
    },
    caption,
  );
}
