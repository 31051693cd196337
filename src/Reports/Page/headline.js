// What can be read from across the room.

import { byId, setText } from "./dom.js";
import { ago, count, fixed, leadOf, plural, rate, sentences, verdictNames } from "./format.js";

// As in the verdict: with fewer, estimates are unreliable.
const FEWEST_REPEATS = 10;

// How each of the server's claims reads: the words, their style and the line below.
const UNDECIDED = ["Cannot be told yet", "big words muted"];
const EFFECTS = {
  NoInformation: ["No information", "big words muted", "There is none for correlations to add to, or to cost."],
  OneUnit: ["None", "big words muted", "One unit has no noise correlations."],
  Help: ["▲ Help", "big good", "These units carry more information than they would without them."],
  Hurt: ["▼ Hurt", "big bad", "These units carry less information than they would without them."],
  Negligible: ["Hardly matter", "big words muted", "The synergy's interval includes zero, and no large effect."],
  Undecided: [...UNDECIDED, "The synergy's interval includes zero."],
};

// Longer than any pause between a running rig's batches.
const QUIET_SECONDS = 5;

export function showHeadline(status) {
  const estimate = status.estimate;
  const provisional = !estimate?.answer || status.outdated || estimate.claim === "TooFewRepeats";
  byId("headline").classList.toggle("provisional", provisional);
  setText("summary", estimate?.answer?.summary ?? noAnswer(status));
  showValues("information", estimate, "information", false);
  showValues("synergy", estimate, "noiseSynergy", true);
  showFloor(estimate);
  showSlow(estimate);
  showAnytime(status);
  showEffect(provisional ? [...UNDECIDED, ""] : EFFECTS[estimate.claim]);
  showRepeats(status);
  setText("stop", status.stop?.summary ?? "", status.stop?.reached ? "good" : "muted");
  const [name, tone, reason] = verdict(status);
  setText("verdict-name", name, tone);
  setText("verdict-reason", reason);
  showSelfCheck(status);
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
  setText("floor", answer?.floor > 0 ? `At least ${floor} bit/s on held-out repeats` : "");
  setText(
    "per-trial",
    perTrial ? `${fixed(answer.information.value, 2)} of ${fixed(answer.ceiling, 2)} bits a trial` : "",
  );
}

function showSlow(estimate) {
  const part = (of) => rate(of, estimate.binSeconds, true).value;
  setText(
    "slow",
    estimate?.slowSynergy && estimate.claim !== "NoInformation"
      ? `${part(estimate.fastSynergy)} within repeats, ${part(estimate.slowSynergy)} from slow drift`
      : "",
  );
}

/** @param {{ estimate: ?object, finished: boolean }} status */
function showAnytime({ estimate, finished }) {
  const synergy = !finished && estimate?.answer?.anytime?.noiseSynergy;
  setText("anytime", synergy ? `${rate(synergy, estimate.binSeconds, true).interval} for all looks together` : "");
}

/** @param {{ estimate: ?object, settings: { selfCheck: boolean }, statuses: Object<string, string> }} status */
function showSelfCheck({ estimate, settings, statuses }) {
  const check = estimate?.selfCheck;
  const pending = statuses.self_check === "Failed" ? "could not be computed" : "is still to come";
  const absent = statuses.self_check === "Current" ? "is of all stimuli together" : pending;
  setText("self-check", check?.summary ?? `The self-check ${absent}.`, !check ? "muted" : check.passed ? "" : "bad");
  byId("self-check").hidden = !settings.selfCheck;
}

function showEffect([words, style, more]) {
  setText("effect", words, style);
  setText("effect-more", more);
}

function showRepeats({ estimate, forecast, newestRepeats, newestTrials, ofTrials, outdated }) {
  const pooled = ofTrials && estimate?.stimuli > 1;
  setText("repeats-name", pooled ? "Trials" : "Repeats");
  setText("repeats", count(pooled ? newestTrials : newestRepeats));
  setText("repeats-more", pooled ? `At least ${count(newestRepeats)} each of ${count(estimate.stimuli)} stimuli` : "");
  const shown = outdated ? null : forecast;
  const enough = shown?.moreRepeats === 0 && !shown.moving;
  setText("needed", shown ? `${enough ? "✓ " : ""}${shown.needed}` : "", enough ? "interval good" : "interval");
  setText("needed-more", shown ? `${shown.goal}${shown.moving ? ", but the estimate is still moving" : ""}` : "");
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
