// Builds the page from text only: nothing here parses a string as HTML.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function setText(id, text, className) {
  const target = byId(id);
  if (target.textContent !== text) target.textContent = text;
  if (className !== undefined) target.className = className;
}

const drawn = new Map();

/** Whether `data` differs from what was last given for `key`. Redrawing only then keeps menus, zoom and focus. */
export function changed(key, data) {
  const text = JSON.stringify(data);
  const differs = drawn.get(key) !== text;
  drawn.set(key, text);
  return differs;
}

export function fill(id, items, build) {
  if (changed(id, items)) byId(id).replaceChildren(...items.flatMap(build));
}

export function fillTable(id, headings, rows) {
  fill(id, [headings, ...rows], (row, i) =>
    element("tr", {}, ...row.map((text) => element(i === 0 ? "th" : "td", {}, text))),
  );
}

/** Each option is [value, label]. */
export function setOptions(id, options, selected) {
  fill(id, options, ([value, label]) => element("option", { value }, label));
  if (byId(id).value !== selected) byId(id).value = selected;
}
