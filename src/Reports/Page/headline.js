// What can be read from across the room.

import { byId, setText } from "./dom.js";
import { ago, count, fixed, plural, rate, sentences } from "./format.js";

// As in the verdict: with fewer, estimates are unreliable.
const FEWEST_REPEATS = 10;

// Longer than any pause between a running rig's batches.
const QUIET_SECONDS = 5;

// A synergy more than this many times the rest of the information makes a meaningless percentage.
const LARGEST_RATIO = 10;

export function showHeadline(status) {
  const estimate = status.estimate;
  const provisional =
    !estimate ||
    status.outdated ||
    estimate.repeats < FEWEST_REPEATS ||
    (estimate.method === "resummed" && estimate.verdict !== "Holds");
  byId("headline").classList.toggle("provisional", provisional);
  showValues(estimate);
  showEffect(estimate, provisional);
  showRepeats(status);
  const [name, tone, reason] = verdict(status);
  setText("verdict-name", name, tone);
  setText("verdict-reason", reason);
  showArrival(status);
}

function showValues(estimate) {
  const lead = estimate?.lead;
  for (const [id, measurement, signed] of [
    ["information", lead?.information, false],
    ["synergy", lead?.noiseSynergy, true],
  ]) {
    const shown = measurement ? rate(measurement, estimate.binSeconds, signed) : { value: "–", interval: "" };
    setText(id, shown.value);
    setText(`${id}-interval`, shown.interval && `${shown.interval} (95%)`);
    const perUnit = measurement && fixed(measurement.value / estimate.binSeconds / estimate.units, 2, signed);
    setText(`${id}-more`, perUnit ? `${perUnit} bit/s per unit · ${estimate.method} estimate` : "");
  }
}

/** Why it cannot be told whether noise correlations help, or null if it can. */
function doubt(synergy, provisional) {
  if (provisional || !synergy) return "";
  if (synergy.low === null) return "There is no interval to judge by.";
  return synergy.low > 0 || synergy.high < 0 ? null : "The synergy's interval includes zero.";
}

function showEffect(estimate, provisional) {
  const synergy = estimate?.lead?.noiseSynergy;
  const reason = doubt(synergy, provisional);
  if (reason !== null) {
    setText("effect", "Cannot be told yet", "big words muted");
    setText("effect-more", reason);
    return;
  }

  const helps = synergy.low > 0;
  const size = Math.abs(synergy.value);
  const without = estimate.lead.information.value - synergy.value;
  const share = without > size / LARGEST_RATIO ? `${fixed((100 * size) / without, 0)}% ` : "";
  const carry = `These ${plural(estimate.units, "unit")} carry ${share}${helps ? "more" : "less"}`;
  setText("effect", helps ? "▲ Help" : "▼ Hurt", helps ? "big good" : "big bad");
  setText("effect-more", `${carry} information than they would without them.`);
}

function showRepeats({ estimate, forecast, newestRepeats, outdated }) {
  setText("repeats", count(newestRepeats));
  if (!forecast || outdated || estimate.repeats < FEWEST_REPEATS) {
    const missing = FEWEST_REPEATS - newestRepeats;
    setText("needed", missing > 0 ? `at least ${missing} more` : "", "interval");
    setText("needed-more", "");
    return;
  }

  const more = forecast.moreRepeats && Math.max(1, forecast.moreRepeats - (newestRepeats - estimate.repeats));
  const moving = Math.abs(forecast.informationTrend ?? 0) > Math.max(2 * forecast.halfWidth, forecast.target);
  const target = Number((forecast.target / estimate.binSeconds).toPrecision(2));
  setText("needed", needed(more), more === 0 && !moving ? "interval good" : "interval");
  setText("needed-more", `for ± ${target} bit/s${moving ? ", but the estimate is still moving" : ""}`);
}

function needed(more) {
  if (more === null) return "out of reach";
  return more === 0 ? "✓ enough" : `about ${count(Number(more.toPrecision(2)))} more`;
}

function verdict(status) {
  const estimate = status.estimate;
  if (status.outdated) return ["Recomputing.", "caution", "These values are from before your change."];
  if (!estimate || estimate.repeats < 2) return waiting(status);
  if (estimate.verdict === "Holds") return ["✓ The expansion holds.", "good", estimate.reason];
  if (estimate.verdict === "TooFewRepeats") {
    const early = !status.finished && estimate.repeats < FEWEST_REPEATS;
    return ["Too few repeats.", "caution", sentences(estimate.reason, early && "Keep showing the stimulus.")];
  }

  if (estimate.verdict === "Unchecked")
    return [status.evaluating ? "Checking." : "Not checked.", "caution", estimate.reason];
  const remedy = status.evaluating ? "Checking for a chain estimate." : "Add the chain method for an answer.";
  const instead = estimate.lead ? `, so the ${estimate.method} estimate is shown.` : `. ${remedy}`;
  return [`The resummed value is out of range${instead}`, "caution", estimate.reason];
}

function waiting(status) {
  if (status.warnings.some((warning) => warning.code === "evaluation_failed"))
    return ["No estimate.", "bad", "See the warning below."];
  if (status.finished)
    return status.final
      ? ["No estimate.", "caution", "It needs at least 2 complete repeats. The counters say what became of the data."]
      : ["Computing.", "muted", ""];
  if (status.spikes.received === 0)
    return ["Waiting for spikes.", "muted", "Start acquisition, and check that it sends to this experiment."];
  if (status.stimuli.every((stimulus) => stimulus.complete + stimulus.open === 0))
    return ["Waiting for the stimulus.", "muted", "Spikes are arriving. Start the stimulus, or check its trigger."];
  return ["Waiting for repeats.", "muted", "The first estimate comes after 2 complete repeats."];
}

function showArrival(status) {
  const quiet = status.secondsSinceData;
  byId("arrival").hidden = false;
  if (status.warnings.some((warning) => warning.code === "ingest_stopped"))
    setText("arrival", "○ Recording stopped", "pill live-only bad");
  else if (status.finished) setText("arrival", "Finished", "pill live-only");
  else if (status.warnings.some((warning) => warning.code === "disk_full"))
    setText("arrival", "○ Disk full", "pill live-only bad");
  else if (quiet === null) setText("arrival", "○ No data yet", "pill live-only caution");
  else if (quiet > QUIET_SECONDS) setText("arrival", `○ No data for ${ago(quiet)}`, "pill live-only bad");
  else setText("arrival", "● Data arriving", "pill live-only good");

  setText("age", age(status));
}

function age({ final, secondsSinceEstimate, estimate, newestRepeats }) {
  if (final) return "Final estimate";
  if (secondsSinceEstimate === null || !estimate?.lead) return "";
  const behind = newestRepeats - estimate.repeats;
  return `Estimate ${ago(secondsSinceEstimate)} old${behind > 0 ? `, ${plural(behind, "repeat")} behind` : ""}`;
}
