// What can be read from across the room.

import { byId, setText } from "./dom.js";
import { ago, count, fixed, leadOf, plural, rate, sentences, verdictNames } from "./format.js";

// As in the verdict: with fewer, estimates are unreliable.
const FEWEST_REPEATS = 10;

// Longer than any pause between a running rig's batches.
const QUIET_SECONDS = 5;

export function showHeadline(status) {
  const estimate = status.estimate;
  const provisional = !estimate?.answer || status.outdated || estimate.repeats < FEWEST_REPEATS;
  byId("headline").classList.toggle("provisional", provisional);
  setText("summary", estimate?.answer?.summary ?? noAnswer(status));
  showValues("information", estimate, "information", false);
  showValues("synergy", estimate, "noiseSynergy", true);
  showFloor(estimate);
  showSlow(estimate);
  showEffect(estimate?.answer?.noiseSynergy, provisional);
  showRepeats(status);
  const [name, tone, reason] = verdict(status);
  setText("verdict-name", name, tone);
  setText("verdict-reason", reason);
  showArrival(status);
}

function noAnswer({ estimate, givesAnswer, final }) {
  if (!estimate || estimate.repeats < 2) return "";
  if (!givesAnswer) return "No answer without the decoder method. A single method's values can be far off.";
  return final ? "No answer." : "No answer yet.";
}

function showValues(id, estimate, quantity, signed) {
  const lead = leadOf(estimate);
  const shown = lead ? rate(lead[quantity], estimate.binSeconds, signed) : { value: "–", interval: "" };
  setText(id, shown.value);
  setText(`${id}-interval`, shown.interval && `${shown.interval} (95%)`);
  const perUnit = lead && fixed(lead[quantity].value / estimate.binSeconds / estimate.units, 2, signed);
  const carried = lead?.carriedTrials ? ", carried on" : "";
  setText(`${id}-more`, lead ? `${perUnit} bit/s per unit · ${lead.method} estimate${carried}` : "");

  const resummed = estimate?.resummed && rate(estimate.resummed[quantity], estimate.binSeconds, signed);
  const text = resummed ? `Resummed: ${resummed.both}, ${verdictNames[estimate.verdict]}` : "";
  setText(`${id}-resummed`, text, estimate?.verdict === "OutOfRange" ? "caution" : "muted");
}

function showFloor(estimate) {
  const answer = estimate?.answer;
  const floor = answer && rate(answer.information, estimate.binSeconds).show(answer.floor);
  const perTrial = answer && estimate.stimuli > 1 && estimate.bins === estimate.stimuli;
  setText("floor", answer ? `At least ${floor} bit/s on held-out repeats` : "");
  setText(
    "per-trial",
    perTrial ? `${fixed(answer.information.value, 2)} of ${fixed(answer.ceiling, 2)} bits a trial` : "",
  );
}

function showSlow(estimate) {
  const part = (of) => rate(of, estimate.binSeconds, true).value;
  setText(
    "slow",
    estimate?.slowSynergy
      ? `${part(estimate.fastSynergy)} within repeats, ${part(estimate.slowSynergy)} from slow drift`
      : "",
  );
}

/** Why it cannot be told whether noise correlations help, or null if it can. */
function doubt(synergy, provisional) {
  if (provisional) return "";
  if (synergy.low === null) return "There is no interval to judge by.";
  return synergy.low > 0 || synergy.high < 0 ? null : "The synergy's interval includes zero.";
}

function showEffect(synergy, provisional) {
  const reason = doubt(synergy, provisional);
  if (reason !== null) {
    setText("effect", "Cannot be told yet", "big words muted");
    setText("effect-more", reason);
    return;
  }

  const helps = synergy.low > 0;
  setText("effect", helps ? "▲ Help" : "▼ Hurt", helps ? "big good" : "big bad");
  setText("effect-more", `These units carry ${helps ? "more" : "less"} information than they would without them.`);
}

function showRepeats({ estimate, forecast, newestRepeats, newestTrials, ofTrials, outdated }) {
  const pooled = ofTrials && estimate?.stimuli > 1;
  const each = pooled ? " of each" : "";
  setText("repeats-name", pooled ? "Trials" : "Repeats");
  setText("repeats", count(pooled ? newestTrials : newestRepeats));
  setText("repeats-more", pooled ? `At least ${count(newestRepeats)} each of ${count(estimate.stimuli)} stimuli` : "");
  if (!forecast || outdated || estimate.repeats < FEWEST_REPEATS) {
    const missing = FEWEST_REPEATS - newestRepeats;
    setText("needed", missing > 0 ? `at least ${missing} more${each}` : "", "interval");
    setText("needed-more", "");
    return;
  }

  const more = forecast.moreRepeats && Math.max(1, forecast.moreRepeats - (newestRepeats - estimate.repeats));
  const moving = Math.abs(forecast.informationTrend ?? 0) > Math.max(2 * forecast.halfWidth, forecast.target);
  const target = Number((forecast.target / estimate.binSeconds).toPrecision(2));
  setText("needed", needed(more, each), more === 0 && !moving ? "interval good" : "interval");
  setText("needed-more", `for ± ${target} bit/s${moving ? ", but the estimate is still moving" : ""}`);
}

function needed(more, each) {
  if (more === null) return "out of reach";
  return more === 0 ? "✓ enough" : `about ${count(Number(more.toPrecision(2)))} more${each}`;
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

  if (status.settings.counts) return ["Spike counts.", "muted", estimate.reason];
  if (estimate.verdict === "Unchecked")
    return [status.evaluating ? "Checking." : "Not checked.", "caution", estimate.reason];
  const instead = estimate.answer ? ", and is not the answer" : "";
  return [`The resummed value is out of range${instead}.`, "caution", estimate.reason];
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
  if (secondsSinceEstimate === null || !leadOf(estimate)) return "";
  const behind = newestRepeats - estimate.repeats;
  return `Estimate ${ago(secondsSinceEstimate)} old${behind > 0 ? `, ${plural(behind, "repeat")} behind` : ""}`;
}
