// The charts that come with every update: trends and the expansion's terms.

import { sentences } from "./format.js";
import { axis, blank, color, draw, faded, plain, style } from "./plot.js";

export function showEstimateCharts(status) {
  trend("trend-information", status, "information", "Information (bit/s)");
  trend("trend-synergy", status, "noiseSynergy", "Noise synergy (bit/s)");
  terms(status);
}

function trend(id, status, quantity, title) {
  if (!status.trend?.length) {
    const waiting =
      status.evaluating && status.newestRepeats > 1 ? "Computing…" : "The curve appears after a few repeats.";
    blank(id, status.settings.intervals ? waiting : "There is no trend, since intervals are switched off.");
    return;
  }

  const series = (method, keep, points = status.trend) =>
    points
      .filter((point) => point[method] && keep(point))
      .map((point) => {
        const { value, low, high } = point[method][quantity];
        const perSecond = (bits) => bits / status.estimate.binSeconds;
        return {
          x: point.lastRepeat,
          y: perSecond(value),
          low: perSecond(low ?? value),
          high: perSecond(high ?? value),
        };
      });
  const believable = (point) => point.verdict === "Holds" || point.verdict === "Unchecked";

  const others = status.comparesMethods ? status.methods.map(({ name }) => name) : ["resummed"];
  const curves = [...others, "answer"].map((name) => {
    // The verdict is about the resummed method alone.
    const points = series(name, (point) => name !== "resummed" || believable(point));
    return { name, points, ...methodStyle(name, status) };
  });
  const sliding = series("answer", () => true, status.sliding);
  if (sliding.length)
    curves.unshift({
      name: `last ${status.sliding[0].repeats}`,
      points: sliding,
      hue: "purple",
      symbol: "diamond-open",
    });
  const doubtful = series("resummed", (point) => !believable(point));

  // Values that do not hold may be off by orders of magnitude, and must not set the scale.
  const ends = [0, ...curves.flatMap(({ points }) => points.flatMap((point) => [point.low, point.high]))];
  const reach = (Math.max(...ends) - Math.min(...ends)) / 2;
  const near = doubtful.filter((point) => point.y > Math.min(...ends) - reach && point.y < Math.max(...ends) + reach);
  const crosses = {
    x: near.map((point) => point.x),
    y: near.map((point) => point.y),
    name: "resummed, does not hold",
    mode: "markers",
    hoverinfo: "x+name",
    marker: { symbol: "x-thin", size: 7, line: { color: color(methodStyle("resummed", status).hue), width: 1.5 } },
  };
  const caption = sentences(
    "Bands are 95% intervals. A curve that has not levelled off is still biased.",
    near.length < doubtful.length && "Resummed values far out of range are not drawn.",
  );

  draw(
    id,
    [...curves.filter(({ points }) => points.length).flatMap((curve) => band(curve)), crosses],
    {
      showlegend: true,
      xaxis: axis("Up to repeat", { rangemode: "tozero" }),
      yaxis: axis(title, { rangemode: "tozero" }),
      ...noteMarks(marksOf(status)),
    },
    caption,
  );
}

// The usual curves keep their styles whichever others are asked for.
function methodStyle(name, status) {
  const order = new Set(["answer", "resummed", "chain", "decoder", ...status.methods.map((method) => method.name)]);
  return style([...order].indexOf(name));
}

export function band({ points, name, hue, symbol }, hovertemplate = "%{y:.2f} bit/s at repeat %{x}") {
  const x = points.map((point) => point.x);
  const outline = [...points.map((point) => point.high), ...points.map((point) => point.low).reverse()];
  return [
    {
      x: [...x, ...x.toReversed()],
      y: outline,
      mode: "lines",
      line: { width: 0 },
      fill: "toself",
      fillcolor: faded(hue, 0.2),
      hoverinfo: "skip",
      showlegend: false,
    },
    {
      x,
      y: points.map((point) => point.y),
      name,
      mode: "lines+markers",
      line: { color: color(hue), width: 2 },
      marker: { symbol, size: 6 },
      hovertemplate,
    },
  ];
}

function marksOf({ notes, epochs }) {
  const starts = epochs
    .filter((epoch) => epoch.firstRepeat > 1)
    .map((epoch) => ({ text: epoch.name, afterRepeat: epoch.firstRepeat - 1 }));
  return [...starts, ...notes.filter((note) => !starts.some(({ text }) => text === note.text))];
}

function noteMarks(notes) {
  const at = (note) => note.afterRepeat + 0.5;
  return {
    shapes: notes.map((note) => ({
      type: "line",
      x0: at(note),
      x1: at(note),
      yref: "paper",
      y0: 0,
      y1: 1,
      line: { color: color("purple"), width: 1.5, dash: "dot" },
    })),
    annotations: notes.map((note) => ({
      x: at(note),
      yref: "paper",
      y: 0.02,
      yanchor: "bottom",
      xanchor: "right",
      textangle: -90,
      showarrow: false,
      text: plain(note.text.length > 28 ? `${note.text.slice(0, 27)}…` : note.text),
      font: { color: color("purple") },
    })),
  };
}

function terms({ terms: plugIn, estimate }) {
  if (!plugIn || plugIn.information === null) {
    blank("terms", plugIn ? estimate.reason : "The terms appear with the resummed estimate.");
    return;
  }

  const steps = [plugIn.zeroth, plugIn.pairs, plugIn.gaussian, -plugIn.doubleCounted, 0];
  const values = steps.map((bits) => bits / estimate.binSeconds);
  const fill = (hue) => ({ marker: { color: color(hue) } });
  draw(
    "terms",
    [
      {
        type: "waterfall",
        x: ["single<br>units", "pairs", "Gauss-<br>ian", "double<br>count", "sum"],
        y: values,
        measure: ["relative", "relative", "relative", "relative", "total"],
        hovertemplate: "%{delta:.2f} bit/s<extra></extra>",
        increasing: fill("blue"),
        decreasing: fill("red"),
        totals: fill("muted"),
        connector: { line: { color: color("muted"), width: 1 } },
      },
    ],
    { xaxis: axis("", { tickangle: 0 }), yaxis: axis("Information (bit/s)") },
    sentences(
      "Before bias correction, so the sum is not the answer.",
      estimate.verdict === "OutOfRange" && "The expansion is out of range here.",
    ),
  );
}
