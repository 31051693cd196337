// The forms and buttons of the live page.

import { byId, changed, element, fill, setOptions, setText } from "./dom.js";
import { repeatRuns } from "./format.js";
import { hasSaturation } from "./saturation.js";
import { choose, Refusal, request } from "./server.js";

// Long enough to read two sentences, and for the browser to have saved a download.
const PROBLEM_MILLISECONDS = 15_000;
const DOWNLOAD_MILLISECONDS = 60_000;

// These forms show the setting in force. The others are emptied once they are sent.
const SETTINGS = ["bin", "timeWindow", "response", "window", "precision", "stopWhen", "seed"];

let unconfirmedNote = null;
let chosen = null;
let unitNames = [];
let afterChange = () => {};
let hiding = 0;

export function startControls(refresh) {
  afterChange = refresh;
  byId("experiment").onchange = (event) =>
    choose({ experiment: event.target.value, stimulus: "", population: "", unit: "" });
  byId("stimulus").onchange = (event) => choose({ stimulus: event.target.value });
  byId("population").onchange = (event) => choose({ population: event.target.value, unit: "" });
  byId("raster-unit").onchange = (event) => choose({ unit: event.target.value });
  byId("finish").onclick = () =>
    confirm(`Finish “${chosen.experiment}”? It will take no more spikes.`) && send({ action: "finish" });
  document.querySelectorAll("[data-download]").forEach((button) => {
    button.onclick = () => download(button);
  });
  document.querySelectorAll("[data-switch]").forEach((box) => {
    box.onchange = () => send({ action: box.dataset.switch, text: box.checked ? "on" : "off" });
  });
  document.querySelectorAll("main form").forEach((form) => {
    form.onsubmit = (event) => submit(event, form);
  });
}

export function showControls(status, choice) {
  chosen = choice;
  const settings = status.settings;
  setOptions("stimulus", [["", "all, pooled"], ...settings.stimuli.map(({ name }) => [name, name])], choice.stimulus);
  setOptions(
    "population",
    [["", "all units"], ...settings.populations.map(({ name }) => [name, name])],
    choice.population,
  );
  byId("stimulus-choice").hidden = settings.stimuli.length < 2;
  byId("population-choice").hidden = settings.populations.length === 0;
  setText("corrected-stimulus", choice.stimulus ? `“${choice.stimulus}”` : "every stimulus");
  byId("discriminate").hidden = settings.stimuli.length < 2;
  setText("check", settings.selfCheck ? "End the self-check" : "Self-check");
  byId("check").onclick = () => send({ action: "selfCheck", text: settings.selfCheck ? "off" : "on" });
  byId("finish").disabled = status.finished;
  for (const [action, value] of [
    ["bin", settings.bin],
    ["timeWindow", settings.window ?? "none"],
    ["response", settings.counts ? "counts" : "binary"],
    ["window", `${settings.lastRepeats || "all"}`],
    ["precision", settings.precision],
    ["stopWhen", settings.stopWhen],
    ["seed", `${settings.seed}`],
  ]) {
    if (changed(action, [status.name, value]))
      document.querySelector(`[data-action=${action}] [name=text]`).value = value;
  }

  document.querySelectorAll("[data-switch]").forEach((box) => {
    if (changed(box.dataset.switch, [status.name, settings[box.dataset.switch]]))
      box.checked = settings[box.dataset.switch];
  });

  const chip = ([label, change]) => {
    const undo = element("button", { type: "button", title: "Undo", onclick: () => send(change) }, `${label} ✕`);
    return element("li", {}, undo);
  };
  fill(
    "excluded",
    [
      ...repeatRuns(settings).map(({ stimulus, text, label }) => [
        `repeat ${label}`,
        { action: "includeRepeats", stimulus, text },
      ]),
      ...settings.excludedUnits.map((unit) => [`unit ${unit}`, { action: "includeUnits", units: [unit] }]),
    ],
    chip,
  );
  fill(
    "declared",
    settings.epochs.map(({ name, span }) => [`${name}=${span}`, { action: "removeEpoch", text: name }]),
    chip,
  );
  fill(
    "pairs",
    settings.discriminations.map(({ first, second }) => [
      `${first} against ${second}`,
      { action: "removeDiscrimination", text: `${first},${second}` },
    ]),
    chip,
  );
  fill(
    "populations",
    settings.populations.map(({ name, units }) => [
      `${name} (${units.length})`,
      { action: "removePopulation", text: name },
    ]),
    chip,
  );
}

export function showUnitChoices(names, unit) {
  unitNames = names;
  setOptions(
    "raster-unit",
    [["", "all units"], ...names.map((name) => [name, `unit ${name}`])],
    names.includes(unit) ? unit : "",
  );
  fill("unit-names", names, (value) => element("option", { value }));
}

const button = (label, change) => [element("button", { type: "button", onclick: () => send(change) }, label)];

export const offerEpoch = (note) => button("Start an epoch here", { action: "epochFromNote", text: note.text });

/** The button that does what a warning suggests, if there is one. */
export function remedy({ code, repeats, onsets, units, stimulus, trial }) {
  if (code === "state_change") return button("Split there", { action: "split", trial });
  if (code === "trigger_jitter" || code === "latency_creep")
    return button("Realign", { action: "realign", text: "on" });
  if (code === "wide_bins") return button("Use counts", { action: "response", text: "counts" });
  if (code === "late_onsets") return button("Take them in", { action: "takeLateOnsets" });

  // These repeats are left out already.
  if (code === "aborted_repeats" || onsets.length) return [];
  if (repeats.length)
    return button("Exclude these repeats", { action: "excludeRepeats", stimulus, text: repeats.join(",") });
  return code.startsWith("unit_") ? button("Exclude these units", { action: "excludeUnits", units }) : [];
}

async function submit(event, form) {
  event.preventDefault();
  const { text, units } = Object.fromEntries(new FormData(form));
  const action = form.dataset.action;
  const id = action === "note" ? noteId(text) : "";
  if (!(await send({ action, text, units: splitNames(units ?? ""), stimulus: chosen.stimulus, id }))) return;
  if (unconfirmedNote?.id === id) unconfirmedNote = null;
  if (!SETTINGS.includes(action)) form.reset();
}

// A note keeps its id until the server confirms it, so a double click or another try adds it once.
function noteId(text) {
  if (unconfirmedNote?.text !== text) {
    // randomUUID is missing on a page that comes over plain HTTP from another computer.
    unconfirmedNote = { text, id: crypto.getRandomValues(new Uint32Array(4)).join("-") };
  }
  return unconfirmedNote.id;
}

function splitNames(text) {
  // A name may itself hold a comma.
  if (unitNames.includes(text)) return [text];
  const names = text.split(",").map((name) => name.trim());
  return names.filter(Boolean);
}

async function send(change) {
  const done = await reporting(() =>
    request("change", chosen, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(change),
    }),
  );
  afterChange();
  return done;
}

async function download(button) {
  const label = button.textContent;
  Object.assign(button, { disabled: true, textContent: "Preparing…" });
  await reporting(async () => {
    const response = await request(button.dataset.download, { ...chosen, saturation: hasSaturation() });
    const href = URL.createObjectURL(await response.blob());
    element("a", { href, download: /filename=([^;]+)/.exec(response.headers.get("Content-Disposition"))[1] }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
  });
  Object.assign(button, { disabled: false, textContent: label });
}

async function reporting(work) {
  clearTimeout(hiding);
  byId("problem").hidden = true;
  try {
    await work();
    return true;
  } catch (error) {
    setText(
      "problem",
      error instanceof Refusal ? error.message : "The server could not be reached. Try again when it is back.",
    );
    byId("problem").hidden = false;
    hiding = setTimeout(() => {
      byId("problem").hidden = true;
    }, PROBLEM_MILLISECONDS);
    return false;
  }
}
