// Information and d′² against the number of units.

import { band } from "./estimate-charts.js";
import { count, sentences } from "./format.js";
import { axis, blank, color, draw, plain, style } from "./plot.js";

/** `otherwise` says why there is nothing, if the panel does not. */
export function showSaturation(panel, otherwise) {
  const [information, ...pairs] = panel?.curves ?? [];
  if (!information) {
    const refusal = panel?.warnings.find(({ code }) =>
      ["too_few_repeats", "too_few_for_saturation", "evaluation_failed"].includes(code),
    );
    ["saturation", "saturation-pairs"].forEach((id) => blank(id, refusal?.message ?? otherwise));
    return;
  }

  chart("saturation", [information], "Information (bits per bin)", `From ${count(panel.trials)} repeats in all.`);
  if (pairs.length) chart("saturation-pairs", pairs, "d′²", "");
  else blank("saturation-pairs", "It needs a discrimination of two single stimuli.");
}

function chart(id, curves, title, more) {
  const nameOf = ({ pair }) => (pair ? `${pair.first} against ${pair.second}` : "");
  const lines = curves.flatMap((curve, i) =>
    ["real", "shuffled"].flatMap((key, k) => {
      const points = curve.points.map(({ units, [key]: { value, low, high } }) => ({ x: units, y: value, low, high }));
      const name = curves.length > 1 ? plain(`${nameOf(curve)}, ${key}`) : key;
      return band({ points, name, ...style(2 * i + k) }, "%{y:.2f} with %{x} units");
    }),
  );
  const limits = curves.map(({ limit }, i) => ({
    type: "line",
    visible: Boolean(limit),
    xref: "paper",
    x0: 0,
    x1: 1,
    y0: limit?.value ?? 0,
    y1: limit?.value ?? 0,
    line: { color: color(style(2 * i).hue), width: 1.5, dash: "dash" },
  }));
  const verdict = (curve) => sentences(curve.pair && `${nameOf(curve)}:`, curve.summary);
  draw(
    id,
    lines,
    {
      showlegend: true,
      xaxis: axis("Units", { rangemode: "tozero" }),
      yaxis: axis(title, { rangemode: "tozero" }),
      shapes: limits,
    },
    sentences(...curves.map(verdict), more),
  );
}
