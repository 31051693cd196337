// How to begin: each rig's command, and a place to drop a file.

import { byId, setText } from "./dom.js";
import { choose, Refusal, request } from "./server.js";

let wanted = false;
let sending = null;

export function showStart(grpc, hasExperiment) {
  document.querySelectorAll(".grpc").forEach((place) => {
    if (place.textContent !== grpc) place.textContent = grpc;
  });
  byId("empty").hidden = hasExperiment && !wanted;
  byId("none-yet").hidden = hasExperiment;
  byId("add").hidden = !hasExperiment;
}

function open(shown) {
  wanted = shown;
  byId("empty").hidden = !shown;
  byId("add").ariaExpanded = String(shown);
}

/** What the server says of the form's files, or null if it refused or something newer was sent. */
async function send(action, meanwhile) {
  sending?.abort();
  const { signal } = (sending = new AbortController());
  setText("inspected", meanwhile, "muted");
  try {
    const body = new FormData(byId("drop-form"));
    return await (await request(`files/${action}`, {}, { method: "POST", body, signal })).text();
  } catch (error) {
    const lost = "The files could not be sent. Drop files and not a folder, of at most 2 GB in all.";
    if (!signal.aborted) setText("inspected", error instanceof Refusal ? error.message : lost, "bad");
    return null;
  }
}

async function inspect() {
  const seen = byId("drop-form").elements.input.files.length > 0 && (await send("inspect", "Reading…"));
  if (seen) setText("inspected", seen, "");
}

export function startDrop() {
  const [zone, form] = [byId("drop"), byId("drop-form")];
  byId("add").onclick = () => open(!wanted);
  form.onchange = inspect;
  form.onsubmit = async (event) => {
    event.preventDefault();
    const experiment = await send("analyze", "Reading and binning…");
    if (!experiment) return;
    form.reset();
    setText("inspected", "");
    open(false);
    choose({ experiment, stimulus: "", population: "", unit: "" });
  };

  // A file that is dropped on one of the inputs is that input's.
  const isOwn = (event) => event.target.type !== "file" && event.dataTransfer.types.includes("Files");
  document.ondragover = (event) => {
    if (!isOwn(event)) return;
    event.preventDefault();
    open(true);
    zone.classList.add("over");
  };
  document.ondragleave = () => zone.classList.remove("over");
  document.ondrop = (event) => {
    zone.classList.remove("over");
    if (!isOwn(event)) return;
    event.preventDefault();
    const [input, onsets] = [new DataTransfer(), new DataTransfer()];
    for (const file of event.dataTransfer.files) {
      const isOnsets = /onset|trigger/i.test(file.name) && onsets.files.length === 0;
      (isOnsets ? onsets : input).items.add(file);
    }
    if (input.files.length > 0) form.elements.input.files = input.files;
    if (onsets.files.length > 0) form.elements.onsets.files = onsets.files;
    inspect();
  };
}
