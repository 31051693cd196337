// Saturation takes several times as long as an answer, so it is computed when asked for.

import { byId } from "./dom.js";
import { showSaturation } from "./saturation-charts.js";
import { getJson } from "./server.js";

const NOT_ASKED = "Does information saturate with more units? Compute it from the data so far.";

let subject = null;
let panel = null;
let loading = null;
let failure = "";

export const hasSaturation = () => Boolean(panel);

/** Nothing computed for another choice or other settings stays on the page. */
export function offerSaturation(query, settings) {
  const now = JSON.stringify([{ ...query, unit: "" }, settings]);
  if (subject !== now) {
    loading?.abort();
    [subject, panel, loading, failure] = [now, null, null, ""];
  }

  byId("saturate").onclick = () => compute(query);
  show();
}

function show() {
  byId("saturate").disabled = Boolean(loading);
  showSaturation(panel, loading ? "Computing…" : failure || NOT_ASKED);
}

async function compute(query) {
  const own = (loading = new AbortController());
  show();
  const found = await getJson("panel/saturation", { ...query, unit: "" }, own.signal).catch(() => null);
  if (loading !== own) return;
  [panel, loading, failure] = [found, null, found ? "" : "It could not be computed. Try again."];
  show();
}
