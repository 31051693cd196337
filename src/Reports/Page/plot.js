// Draws Plotly charts in the page's colours.

import { byId, changed } from "./dom.js";

export const color = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

export function faded(name, opacity) {
  const alpha = Math.round(opacity * 255);
  return color(name) + alpha.toString(16).padStart(2, "0");
}

const STYLES = [
  ["blue", "circle"],
  ["orange", "square"],
  ["green", "diamond"],
  ["red", "triangle-up"],
  ["purple", "triangle-down"],
  ["yellow", "cross"],
];

/** The hue and marker of a chart's nth series. */
export function style(n) {
  const [hue, symbol] = STYLES[n % STYLES.length];
  return { hue, symbol };
}

/** Plotly reads some HTML tags in labels, so users' text is escaped before it gets there. */
export const plain = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll("%", "&#37;");

export const axis = (title, more = {}) => ({
  title: { text: title, standoff: 6 },
  gridcolor: color("line"),
  zerolinecolor: faded("muted", 0.7),
  automargin: true,
  ...more,
});

/** An axis over the indices of `names`, labelled with a few of them. */
export function unitAxis(title, names, most, more = {}) {
  const step = Math.ceil(names.length / most);
  const tickvals = names.map((_, i) => i).filter((i) => i % step === 0);
  const ticktext = tickvals.map((i) => plain(names[i].length > 12 ? `${names[i].slice(0, 11)}…` : names[i]));
  return axis(title, { tickvals, ticktext, showgrid: false, zeroline: false, ...more });
}

function caption(id, text, blank) {
  const figure = byId(id).closest("figure");
  figure.classList.toggle("blank", blank);
  figure.querySelector("figcaption").textContent = text;
}

/** Says why a chart has nothing to show. */
export function blank(id, reason) {
  caption(id, reason, true);
  if (changed(id, null)) Plotly.purge(byId(id));
}

export function draw(id, traces, layout, text) {
  caption(id, text, false);
  const full = {
    margin: { l: 8, r: 8, t: layout.showlegend ? 26 : 8, b: 8 },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    font: { color: color("muted"), family: getComputedStyle(document.body).fontFamily, size: 12 },
    hoverlabel: { bgcolor: color("card"), bordercolor: color("line"), font: { color: color("text") } },
    legend: { orientation: "h", x: 1, xanchor: "right", y: 1, yanchor: "bottom" },
    showlegend: false,
    uirevision: location.hash,
    ...layout,
  };
  if (changed(id, [traces, full])) Plotly.react(byId(id), traces, full, { displayModeBar: false, responsive: true });
}
