// This file draws the SVG chart of one metric of one case across the commits, with a line for each subject. Throughout,
// "at" is a commit's position on the horizontal axis, and x and y convert positions and values to pixels.

// With more commits than this in view, markers and whiskers would merge, so a band replaces them.
const MOST_MARKERS = 40;

// The labels of changes stand in up to this many rows above the chart.
const MOST_ROWS = 4;
const ROW_HEIGHT = 14;
const LETTER_WIDTH = 7.1;

function seriesChart(card, commits, firstShown, width, plotHeight = 120) {
  const [left, right] = [62, width - 8];
  const slots = commits.length - firstShown;
  const x = (at) => +(left + ((at - firstShown + 0.5) / slots) * (right - left)).toFixed(2);
  const marks = placeMarkLabels(card, firstShown, x, width);
  const top = 4 + ROW_HEIGHT * (1 + Math.max(0, ...marks.map(({ row }) => row ?? 0)));
  const frame = { width, height: top + plotHeight + 22, left, right, top, bottom: top + plotHeight };
  const lines = card.series.map((series) => ({ series, points: pointsOf(series, firstShown) }));
  const timed = lines.flatMap(({ points }) => points).filter((point) => point.median !== null);
  const failures = card.series.flatMap((series) => series.failures).filter(({ at }) => at >= firstShown);
  const belowFailures = { ...frame, top: frame.top + (failures.length > 0 ? 20 : 0) };
  const factorFor = (value) => unitOf(card.series[0], value).factor;
  const { y, ticks, largest } = valueAxis(timed, belowFailures, lines.length > 1, factorFor);
  const label = (tick) => spell(card.series[0], tick, largest, roundDigits.format);

  const drawing = svg("svg", { width, height: frame.height },
    ticks.flatMap((tick) => [
      svg("line", { class: "grid", x1: frame.left, x2: frame.right, y1: y(tick), y2: y(tick) }),
      svg("text", { x: frame.left - 6, y: y(tick) + 4, "text-anchor": "end" }, label(tick)),
    ]),
    commitLabels(marks, firstShown, x, frame),
    lines.map(({ series, points }) => subjectLine(series, points, x, y, slots)),
    failureMarks(failures, x, frame),
    marks.map((mark) => changeMark(mark, x, y, frame)));
  return makeInteractive(drawing, stopsOf(lines, marks, commits), x, frame, card.title);
}

const roundDigits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });

function pointsOf(series, firstShown) {
  return series.at
    .map((at, index) => {
      const median = series.median[index];
      const [below, above] = [series.below[index] / 1000, series.above[index] / 1000];
      return { at, median, low: median * (1 - below), high: median * (1 + above) };
    })
    .filter((point) => point.at >= firstShown);
}

const path = (points, x, y) => "M" + points.map((point) => `${x(point.at)} ${y(point)}`).join("L");

const band = (points, x, y) =>
  `${path(points, x, (point) => y(point.high))}L${path(points.toReversed(), x, (point) => y(point.low)).slice(1)}Z`;

function subjectLine(series, points, x, y, slots) {
  const isSparse = slots <= MOST_MARKERS || points.length <= MOST_MARKERS / 4;
  const dirty = new Set(series.dirty);
  const stretches = unbrokenStretches(points, series.breaks);
  return svg("g", { class: "subject", color: series.color }, stretches.flatMap((stretch) => [
    !isSparse && svg("path", { class: "band", d: band(stretch, x, y) }),
    svg("path", { class: "line", d: path(stretch, x, (point) => y(point.median)) }),
    ...stretch.filter((point) => isSparse || stretch.length === 1 || dirty.has(point.at)).flatMap((point) => [
      svg("line", { class: "whisker", x1: x(point.at), x2: x(point.at), y1: y(point.low), y2: y(point.high) }),
      svg("circle", {
        class: dirty.has(point.at) ? "point dirty" : "point", cx: x(point.at), cy: y(point.median), r: 2.4,
      }),
    ]),
  ]));
}

// Splits the points into stretches that can each be drawn as one line. A line never bridges a failure, a change of
// method, or the place where a chain starts again.
function unbrokenStretches(points, breaks) {
  const stretches = [[]];
  for (const point of points) {
    if (point.median === null || breaks.includes(point.at)) stretches.push([]);
    if (point.median !== null) stretches.at(-1).push(point);
  }
  return stretches.filter((stretch) => stretch.length > 0);
}

// Draws a cross for each failure, with its status. The newest is placed first, so that where two labels would overlap,
// the older one is left out.
function failureMarks(failures, x, frame) {
  let lastLabelX = Infinity;
  return failures.toSorted((a, b) => b.at - a.at).flatMap(({ at, status }) => {
    const middle = Math.min(x(at), frame.width - 34);
    const hasLabel = lastLabelX - middle > 70;
    if (hasLabel) lastLabelX = middle;
    return [
      svg("path", { class: "failure", d: `M${x(at) - 3.5} ${frame.top}l7 7m0 -7l-7 7` }),
      hasLabel && svg("text", { class: "status", x: middle, y: frame.top + 19, "text-anchor": "middle" }, status),
    ];
  });
}

// Puts each change's label in the lowest row that has room for it. Open changes are placed first, and then the newer
// ones. A label that fits in no row has no row, and is not drawn.
function placeMarkLabels(card, firstShown, x, width) {
  const hasSeveralSubjects = new Set(card.series.map(({ subject }) => subject)).size > 1;
  const isOpen = ({ tone }) => tone === "bad";
  const shown = card.marks.filter(({ at }) => at > firstShown - 1).sort((a, b) => isOpen(b) - isOpen(a) || b.at - a.at);
  const placed = [];
  for (const mark of shown) {
    const text = hasSeveralSubjects ? `${mark.series.subject} ${mark.label}` : mark.label;
    const half = (text.length * LETTER_WIDTH) / 2;
    const middle = Math.max(half, Math.min(x(mark.at), width - half));
    const isFree = (row) =>
      placed.every((label) => label.row !== row || Math.abs(label.middle - middle) > label.half + half + 4);
    placed.push({ ...mark, text, half, middle, row: [...Array(MOST_ROWS).keys()].find(isFree) });
  }
  return placed;
}

// Draws a change as a dashed line with its label. A ring on a subject's line shows which subject changed.
function changeMark({ at, tone, series, text, middle, row }, x, y, frame) {
  const labelAt = frame.top - 7 - ROW_HEIGHT * (row ?? 0);
  const points = pointsOf(series, 0).filter(({ median }) => median !== null);
  const [before, after] = [points.findLast((point) => point.at <= at), points.find((point) => point.at >= at)];
  const share = before === after ? 0 : (at - before?.at) / (after?.at - before?.at);
  const ringAt = before && after && y(before.median) + share * (y(after.median) - y(before.median));
  return svg("g", { class: `mark ${tone}` },
    svg("line", { x1: x(at), x2: x(at), y1: labelAt + 4, y2: frame.bottom }),
    ringAt && svg("circle", { class: "ring", cx: x(at), cy: ringAt, r: 5 }),
    row !== undefined && svg("text", { x: middle, y: labelAt, "text-anchor": "middle" }, text));
}

// Returns the stops that the pointer and the arrow keys can reach: each commit that has a point, and each blamed commit
// between those.
function stopsOf(lines, marks, commits) {
  const points = lines.flatMap(({ series, points }) => points.map((point) => ({ series, ...point })));
  const measured = [...Map.groupBy(points, ({ at }) => at)].map(([at, all]) => ({
    at, commit: commits[at], describe: () => [commits[at].date, ...all.map(describePoint)],
  }));
  const blamed = marks.filter(({ at }) => !Number.isInteger(at))
    .map(({ at, commit, text }) => ({ at, commit, describe: () => [text] }));
  return [...measured, ...blamed].sort((a, b) => a.at - b.at);
}

function describePoint({ series, ...point }) {
  const failure = series.failures.find(({ at }) => at === point.at);
  const [median, low, high] = [point.median, point.low, point.high].map((value) => spell(series, value));
  return `${series.subject}: ` + [
    failure ? [failure.status, failure.detail].filter(Boolean).join(": ") : `${median} (${low} to ${high})`,
    series.dirty.includes(point.at) && "with uncommitted changes",
    series.flags[point.at] && `flagged ${series.flags[point.at]}`,
  ].filter(Boolean).join(", ");
}

// Wraps the chart in one link with a tooltip. Both follow the commit that is under the pointer, or that was chosen with
// the arrow keys.
function makeInteractive(drawing, stops, x, frame, title) {
  const cursor = svg("line", { class: "cursor", y1: frame.top, y2: frame.bottom, visibility: "hidden" });
  drawing.append(cursor);
  const link = html("a", { class: "chart", tabindex: 0, "aria-label": title }, drawing);
  const tooltip = document.getElementById("tooltip");
  let chosen = stops.length - 1;

  function choose(index) {
    chosen = Math.max(0, Math.min(stops.length - 1, index));
    const { at, commit, describe } = stops[chosen];
    filled(cursor, { x1: x(at), x2: x(at), visibility: "visible" }, []);
    if (commit.page) link.href = commit.page;
    else link.removeAttribute("href");

    tooltip.textContent = [`${commit.name} ${commit.title}`, ...describe()].filter(Boolean).join("\n");
    tooltip.hidden = false;
    const box = drawing.getBoundingClientRect();
    const [width, height] = [tooltip.offsetWidth, tooltip.offsetHeight];
    const rightmost = document.documentElement.clientWidth - width - 4;
    tooltip.style.left = `${Math.max(4, Math.min(box.left + x(at) - width / 2, rightmost))}px`;
    tooltip.style.top = `${box.bottom + height < innerHeight ? box.bottom : box.top - height}px`;
  }

  function leave() {
    tooltip.hidden = true;
    cursor.setAttribute("visibility", "hidden");
  }

  function chooseNearest(event) {
    const distance = ({ at }) => Math.abs(x(at) - (event.clientX - drawing.getBoundingClientRect().left));
    choose(stops.reduce((best, stop, index) => (distance(stop) < distance(stops[best]) ? index : best), 0));
  }

  if (stops.length > 0) {
    link.onpointermove = link.onpointerdown = chooseNearest;
    link.onfocus = () => choose(chosen);
    link.onpointerleave = link.onblur = leave;
    link.onkeydown = (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (step) choose(chosen + step);
    };
  }
  return link;
}
