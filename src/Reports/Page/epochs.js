// What changes in the course of an experiment: epochs, their comparisons, and the timing of repeats.

import { byId, element, fill, fillTable } from "./dom.js";
import { fixed, interval, plural, rate, sentences } from "./format.js";
import { axis, blank, color, draw, plain } from "./plot.js";

export function showEpochs({ epochs, comparisons, settings }) {
  byId("epochs-card").hidden = epochs.length === 0;
  if (epochs.length === 0) return;

  const seconds = epochs[0].estimate.binSeconds;
  const show = (of, signed = true) => (of ? rate(of, seconds, signed).both : "–");
  const accuracies = (of, signed) => of.discriminations.map((pair) => interval(pair.accuracy, 2, signed));
  const pairs = epochs[0].discriminations.map(({ first, second }) => `Accuracy, ${first} against ${second}`);
  const span = (name) => settings.epochs.find((epoch) => epoch.name === name)?.span ?? "";
  const own = epochs.map(({ name, estimate, ...epoch }) => [
    `${name} (${span(name)})`,
    plural(estimate.trials, estimate.stimuli > 1 ? "trial" : "repeat"),
    show(estimate.answer?.information, false),
    show(estimate.answer?.noiseSynergy),
    fixed(epoch.rate, 2),
    ...accuracies(epoch, false),
  ]);
  const changes = comparisons.flatMap((change) => {
    const row = (name, values, ...more) => [
      name,
      change.repeats ? `${change.repeats} a side` : "–",
      show(values.information),
      show(values.noiseSynergy),
      ...more,
    ];
    const plainRow = row(
      `${change.from} → ${change.to}`,
      change,
      interval(change.rate, 2, true),
      ...accuracies(change, true),
    );
    return change.rateMatched ? [plainRow, row("at equal rates", change.rateMatched, "")] : [plainRow];
  });
  fillTable(
    "epochs",
    ["Epoch", "Data", "Information (bit/s)", "Synergy (bit/s)", "Firing (Hz)", ...pairs],
    [...own, ...changes],
  );
  fill("comparisons", comparisons, ({ from, to, summary, forecast }) => {
    const more = forecast && forecast.moreRepeats !== 0 && `${forecast.needed} ${forecast.goal}.`;
    return element("p", {}, element("b", {}, `${from} → ${to}: `), sentences(summary, more));
  });
}

export function showTiming({ timing, settings }) {
  if (!timing) {
    blank("timing", "The timing needs 6 repeats of at least 16 bins.");
    return;
  }

  const ms = (seconds) => 1000 * seconds;
  const trace = (name, values, more) => ({
    name,
    x: timing.repeats,
    y: values.map(ms),
    hovertemplate: "%{y:.1f} ms in repeat %{x}",
    ...more,
  });
  const bars = { type: "constant", value: ms(2 * timing.error), color: color("line"), width: 0 };
  const traces = [
    trace("measured", timing.shifts, { mode: "markers", marker: { color: color("blue"), size: 6 }, error_y: bars }),
  ];
  if (settings.realign)
    traces.push(trace("taken out", timing.takenOut, { mode: "lines", line: { color: color("orange"), width: 1.5 } }));
  const of = settings.stimuli.length > 1 ? ` of ${plain(timing.stimulus)}` : "";
  draw(
    "timing",
    traces,
    { showlegend: settings.realign, xaxis: axis(`Repeat${of}`), yaxis: axis("Later than the others (ms)") },
    sentences(
      "Bars are 2 standard errors.",
      timing.jitter > 0 && `The jitter is ${fixed(ms(timing.jitter), 1)} ms.`,
      timing.creep !== 0 && `The creep from first to last is ${fixed(ms(timing.creep), 1, true)} ms.`,
      !timing.jitter && !timing.creep && "No jitter or creep is beyond chance.",
    ),
  );
}
