// What can be read from across the room.

import { byId, setText } from "./dom.js";
import { ago, count, fixed, plural, rate } from "./format.js";

const FEWEST_REPEATS = 10;
const QUIET_SECONDS = 5;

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
    setText(
      `${id}-more`,
      measurement
        ? `${fixed(measurement.value / estimate.binSeconds / estimate.units, 2, signed)} bit/s per unit · ${estimate.method} estimate`
        : "",
    );
  }
}

function showEffect(estimate, provisional) {
  const synergy = estimate?.lead?.noiseSynergy;
  const sign = provisional || !synergy || synergy.low === null ? 0 : synergy.low > 0 ? 1 : synergy.high < 0 ? -1 : 0;
  if (sign === 0) {
    setText("effect", "Cannot be told yet", "big words muted");
    setText(
      "effect-more",
      provisional || !synergy
        ? ""
        : synergy.low === null
          ? "There is no interval to judge by."
          : "The synergy's interval includes zero.",
    );
    return;
  }

  const without = estimate.lead.information.value - synergy.value;
  const share =
    without > Math.abs(synergy.value) / 10 ? `${fixed((100 * Math.abs(synergy.value)) / without, 0)}% ` : "";
  setText("effect", sign > 0 ? "▲ Help" : "▼ Hurt", sign > 0 ? "big good" : "big bad");
  setText(
    "effect-more",
    `These ${plural(estimate.units, "unit")} carry ${share}${sign > 0 ? "more" : "less"} information than they would without them.`,
  );
}

function showRepeats({ estimate, forecast, newestRepeats, outdated }) {
  setText("repeats", count(newestRepeats));
  if (!forecast || outdated || estimate.repeats < FEWEST_REPEATS) {
    setText(
      "needed",
      newestRepeats < FEWEST_REPEATS ? `at least ${FEWEST_REPEATS - newestRepeats} more` : "",
      "interval",
    );
    setText("needed-more", "");
    return;
  }

  const more = forecast.moreRepeats && Math.max(1, forecast.moreRepeats - (newestRepeats - estimate.repeats));
  const moving = Math.abs(forecast.informationTrend ?? 0) > Math.max(2 * forecast.halfWidth, forecast.target);
  setText(
    "needed",
    more === null ? "out of reach" : more === 0 ? "✓ enough" : `about ${count(Number(more.toPrecision(2)))} more`,
    more === 0 && !moving ? "interval good" : "interval",
  );
  setText(
    "needed-more",
    `for ± ${Number((forecast.target / estimate.binSeconds).toPrecision(2))} bit/s${moving ? ", but the estimate is still moving" : ""}`,
  );
}

function verdict(status) {
  const estimate = status.estimate;
  if (status.outdated) return ["Recomputing.", "caution", "These values are from before your change."];
  if (!estimate || estimate.repeats < 2) return waiting(status);
  if (estimate.verdict === "Holds") return ["✓ The expansion holds.", "good", estimate.reason];
  if (estimate.verdict === "TooFewRepeats") {
    return [
      "Too few repeats.",
      "caution",
      `${estimate.reason}${status.finished || estimate.repeats >= FEWEST_REPEATS ? "" : " Keep showing the stimulus."}`,
    ];
  }

  if (estimate.verdict === "Unchecked")
    return [status.evaluating ? "Checking." : "Not checked.", "caution", estimate.reason];
  const instead = estimate.lead
    ? `, so the ${estimate.method} estimate is shown.`
    : status.evaluating
      ? ". Checking for a chain estimate."
      : ". Add the chain method for an answer.";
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
  if (status.finished) setText("arrival", "Finished", "pill live-only");
  else if (status.warnings.some((warning) => warning.code === "disk_full"))
    setText("arrival", "○ Disk full", "pill live-only bad");
  else if (quiet === null) setText("arrival", "○ No data yet", "pill live-only caution");
  else if (quiet > QUIET_SECONDS) setText("arrival", `○ No data for ${ago(quiet)}`, "pill live-only bad");
  else setText("arrival", "● Data arriving", "pill live-only good");

  const behind = status.newestRepeats - (status.estimate?.repeats ?? 0);
  setText(
    "age",
    status.final
      ? "Final estimate"
      : status.secondsSinceEstimate === null || !status.estimate?.lead
        ? ""
        : `Estimate ${ago(status.secondsSinceEstimate)} old${behind > 0 ? `, ${plural(behind, "repeat")} behind` : ""}`,
  );
}
