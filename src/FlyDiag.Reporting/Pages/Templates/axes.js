// This file builds the axes of a chart. A chart's frame is measured in screen pixels, so that labels keep their size at
// any width.

// An axis spans at least this share of its values, so that noise does not look like a change.
const LEAST_SPAN = 0.2;

// Whiskers may extend an axis by this share of the medians' span. A longer whisker is cut off, so that it does not
// flatten a step.
const WHISKER_ROOM = 0.3;

// Subjects that differ by more than this factor get a logarithmic axis, on which a step in the quicker one still shows.
const WIDE_SPAN = 8;

// The labels of two commits are at least this many pixels apart.
const LABEL_ROOM = 84;

// Returns the vertical axis: the function y from a value to a pixel, the ticks, and the largest median. The ticks are
// round numbers in the unit that is shown. factorFor returns the factor of that unit, given the largest value.
function valueAxis(points, frame, mayBeLog, factorFor) {
  if (points.length === 0) return { y: () => frame.bottom, ticks: [] };
  const factor = factorFor(points.reduce((most, point) => Math.max(most, point.median), 0));
  const extreme = (pick, field) => factor * points.map((point) => point[field]).reduce((a, b) => pick(a, b));
  const [least, most] = [extreme(Math.min, "median"), extreme(Math.max, "median")];
  const { share, ticks } = mayBeLog && least > 0 && most > WIDE_SPAN * least
    ? logScale(least / 1.4, most * 1.4)
    : linearScale(least, most, extreme(Math.min, "low"), extreme(Math.max, "high"));
  const height = frame.bottom - frame.top;
  return {
    y: (value) => +(frame.bottom - Math.max(0, Math.min(1, share(value * factor))) * height).toFixed(1),
    ticks: ticks.map((tick) => tick / factor),
    largest: most / factor,
  };
}

// A scale has its ticks, and a function, share, that maps a value to its position on the axis, from 0 to 1.
function logScale(low, high) {
  const first = Math.floor(Math.log10(low));
  const decades = Array.from({ length: Math.ceil(Math.log10(high)) - first }, (_, index) => 10 ** (first + index));
  const ticks = decades.flatMap((decade) => (high / low > 300 ? [decade] : [decade, 3 * decade]));
  return {
    share: (value) => Math.log(Math.max(value, low) / low) / Math.log(high / low),
    ticks: ticks.filter((tick) => tick >= low && tick <= high),
  };
}

// least and most are the extremes of the medians, and lowest and highest are those of the intervals.
function linearScale(least, most, lowest, highest) {
  const room = WHISKER_ROOM * Math.max(most - least, LEAST_SPAN * most);
  let [low, high] = [Math.max(lowest, least - room), Math.min(highest, most + room) || 1];
  const margin = Math.max(0.08 * (high - low), (LEAST_SPAN * high - (high - low)) / 2);
  [low, high] = [Math.max(0, low - margin), high + margin];

  const decade = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = decade * [1, 2, 5, 10].find((factor) => (high - low) / (factor * decade) <= 5);
  const ticks = [0, 1, 2, 3, 4, 5].map((index) => (Math.ceil(low / step) + index) * step);
  return { share: (value) => (value - low) / (high - low), ticks: ticks.filter((tick) => tick <= high) };
}

// Returns the labels of the horizontal axis. The commits of the changes are named first, and then, from the newest
// back, any others that have room.
function commitLabels(marks, firstShown, x, frame) {
  const newestFirst = Array.from({ length: labels.length - firstShown }, (_, index) => labels.length - 1 - index);
  const named = [];
  for (const at of [...marks.map((mark) => mark.at).filter(Number.isInteger), ...newestFirst]) {
    const middle = Math.min(x(at), frame.width - 34);
    if (named.every((label) => Math.abs(label.middle - middle) > LABEL_ROOM)) named.push({ at, middle });
  }
  return named.map(({ at, middle }) =>
    svg("text", { x: middle, y: frame.height - 6, "text-anchor": "middle" }, labels[at]));
}
