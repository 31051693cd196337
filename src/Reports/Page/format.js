// Numbers as people read them, the same in every locale.

export const count = (value) => value.toLocaleString("en-US");

export const plural = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

/** Joins those of the sentences that apply. */
export const sentences = (...parts) => parts.filter(Boolean).join(" ");

export function fixed(value, digits, signed = false) {
  const text = Math.abs(value).toFixed(digits);
  return (Number(text) === 0 ? "" : value < 0 ? "−" : signed ? "+" : "") + text;
}

/**
 * A measurement in bits per bin as bits per second, with no more digits than its interval supports. The interval is
 * given by its ends, since it need not be symmetric.
 */
export function rate(measurement, binSeconds, signed = false) {
  const half = measurement.high === null ? null : (measurement.high - measurement.low) / 2 / binSeconds;
  const scale = half || Math.abs(measurement.value / binSeconds) / 100 || 1;
  const digits = scale >= 3 ? 0 : scale >= 0.3 ? 1 : scale >= 0.003 ? 2 : 3;
  const show = (bits) => fixed(bits / binSeconds, digits, signed);
  const value = show(measurement.value);
  const interval = half === null ? "" : `${show(measurement.low)} to ${show(measurement.high)}`;
  return { value, interval, both: interval ? `${value} (${interval})` : value, show };
}

/** A measurement as it is, with its interval if it has one. */
export function interval(measurement, digits, signed = false) {
  if (!measurement) return "–";
  const [value, low, high] = [measurement.value, measurement.low, measurement.high].map((at) =>
    fixed(at, digits, signed),
  );
  return measurement.high === null ? value : `${value} (${low} to ${high})`;
}

/** What an estimate leads with: its answer, or one method's values if the analysis gives none. */
export const leadOf = (estimate) => estimate?.answer ?? estimate?.fallback;

export function ago(seconds) {
  if (seconds < 90) return `${Math.round(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

export const moment = (time) => new Date(time).toLocaleString("sv-SE");

/** Sorted whole numbers as [first, last] runs. */
export function runs(numbers) {
  const found = [];
  for (const number of [...numbers].sort((a, b) => a - b)) {
    if (found.at(-1)?.[1] === number - 1) found.at(-1)[1] = number;
    else found.push([number, number]);
  }
  return found;
}

/** Excluded repeats as { stimulus, text, label } runs. */
export function repeatRuns(settings) {
  const names = new Set(settings.excludedRepeats.map((repeat) => repeat.stimulus));
  return [...names].flatMap((stimulus) => {
    const numbers = settings.excludedRepeats
      .filter((repeat) => repeat.stimulus === stimulus)
      .map(({ number }) => number);
    const suffix = stimulus && settings.stimuli.length > 1 ? ` of ${stimulus}` : "";
    const texts = runs(numbers).map(([first, last]) => (first === last ? `${first}` : `${first}-${last}`));
    return texts.map((text) => ({ stimulus, text, label: text + suffix }));
  });
}

export const verdictNames = {
  Holds: "holds",
  OutOfRange: "out of range",
  TooFewRepeats: "too few repeats",
  Unchecked: "not checked",
};
