// Talks to the server about what is chosen. The choice lives in the address, so a tab can be bookmarked.

/** The server answered, and said no. */
export class Refusal extends Error {}

export function choice() {
  const given = new URLSearchParams(location.hash.slice(1));
  return Object.fromEntries(["experiment", "stimulus", "population", "unit"].map((key) => [key, given.get(key) ?? ""]));
}

export function choose(changes) {
  location.hash = new URLSearchParams(
    Object.entries({ ...choice(), ...changes }).filter(([, value]) => value),
  ).toString();
}

export async function request(path, query, options) {
  const response = await fetch(`internal/${path}?${new URLSearchParams(query)}`, options);
  if (!response.ok)
    throw new Refusal((await response.text()) || `The server answered with the status ${response.status}.`);
  return response;
}

export const getJson = async (path, query, signal) => (await request(path, query, { signal })).json();

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
