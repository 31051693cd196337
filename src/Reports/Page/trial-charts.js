// What whole trials say about each stimulus: tuning curves, the confusion matrix and discriminations.

import { byId, fillTable, setText } from "./dom.js";
import { count, fixed, interval, sentences } from "./format.js";
import { axis, blank, color, draw, plain, style, unitAxis } from "./plot.js";

// As many lines as one chart can tell apart.
const CURVES_SHOWN = 6;

// With more stimuli, markers and error bars run together, and a cell's name is not worth its memory.
const MOST_MARKED = 60;

// A larger matrix is drawn in blocks of neighbours.
const MOST_ROWS = 200;

export function showTrials({ ofTrials, tuning, discriminations }) {
  document.body.classList.toggle("of-trials", ofTrials);
  showDiscriminations(discriminations);
  if (!tuning) {
    ["tuning", "confusion"].forEach((id) => blank(id, "It needs 3 trials each of two stimuli."));
    return;
  }

  curves(tuning);
  if (tuning.confusion.length) confusion(tuning);
  else blank("confusion", "The stimuli last differently long, which alone would tell them apart. Give a window.");
}

function curves({ stimuli, curves: all }) {
  const marked = stimuli.length <= MOST_MARKED;
  draw(
    "tuning",
    all.slice(0, CURVES_SHOWN).map((curve, i) => ({
      y: curve.rates,
      error_y: { array: curve.errors, visible: marked, thickness: 1, width: 0 },
      text: stimuli.map(plain),
      name: plain(curve.unit.slice(0, 12)),
      mode: marked ? "lines+markers" : "lines",
      line: { color: color(style(i).hue), width: 1.5 },
      marker: { symbol: style(i).symbol, size: 5 },
      hovertemplate: "%{text}: %{y:.1f} Hz",
    })),
    { showlegend: true, xaxis: unitAxis("Stimulus", stimuli, 12), yaxis: axis("Rate (Hz)", { rangemode: "tozero" }) },
    sentences("The most selective of all units.", marked && "Bars are standard errors."),
  );
}

function confusion({ stimuli, confusion: cells, accuracy }) {
  const block = Math.ceil(stimuli.length / MOST_ROWS);
  const names = stimuli.filter((_, i) => i % block === 0);
  const trials = names.map(() => names.map(() => 0));
  for (const cell of cells) trials[Math.floor(cell.shown / block)][Math.floor(cell.decoded / block)] += cell.trials;
  const shares = trials.map((row) => {
    const total = row.reduce((a, b) => a + b);
    return row.map((some) => Math.round((1000 * some) / total) / 10);
  });
  const named = names.length <= MOST_MARKED;
  draw(
    "confusion",
    [
      {
        type: "heatmap",
        z: shares,
        zmin: 0,
        colorbar: { thickness: 8, outlinewidth: 0, xpad: 4, ticksuffix: "%" },
        colorscale: [
          [0, color("card")],
          [1, color("blue")],
        ],
        text: named ? names.map((shown) => names.map((decoded) => plain(`${shown} taken for ${decoded}`))) : undefined,
        hovertemplate: `${named ? "%{text}: " : ""}%{z}%<extra></extra>`,
      },
    ],
    {
      xaxis: unitAxis("Named", names, 6, { constrain: "domain" }),
      yaxis: unitAxis("Shown", names, 6, { autorange: "reversed", scaleanchor: "x", constrain: "domain" }),
    },
    sentences(
      `A linear decoder of all units names ${fixed(100 * accuracy, 1)}% of held-out trials rightly;`,
      `chance is ${fixed(100 / stimuli.length, 1)}%.`,
      block > 1 && `Each row is ${block} stimuli.`,
    ),
  );
}

function showDiscriminations(discriminations) {
  const name = ({ first, second, population }) => `${first} against ${second}${population && `, in ${population}`}`;
  byId("discriminations-card").hidden = discriminations.length === 0;
  fillTable(
    "discriminations",
    ["Stimuli", "Trials", "Accuracy", "Shuffled", "Blind to correlations", "d′²", "Shuffled d′²"],
    discriminations.map((of) => [
      name(of),
      `${count(of.firstTrials)} and ${count(of.secondTrials)}`,
      ...[of.accuracy, of.shuffledAccuracy, of.independentDecoderAccuracy].map((accuracy) => interval(accuracy, 2)),
      (of.dPrimeSquaredIsFloor ? "at least " : "") + interval(of.dPrimeSquared, 1),
      interval(of.shuffledDPrimeSquared, 1),
    ]),
  );
  setText(
    "discriminations-notes",
    sentences(
      "On held-out trials, with 95% intervals. Chance is 0.5.",
      ...discriminations.map((of) => of.note && `${name(of)}: ${of.note}`),
    ),
  );
}
