// One series across commits, as SVG.

const frame = { width: 510, height: 150, left: 58, right: 500, top: 18, bottom: 128 };

// With more commits than this in view, markers and whiskers would merge: a band replaces them.
const MOST_MARKERS = 60;

// An axis spans at least this share of its values, so that noise does not look like a change.
const LEAST_SPAN = 0.2;

// Whiskers may add this share of the medians' span to an axis. A longer one is cut off, lest it flatten a step.
const WHISKER_ROOM = 0.3;

function seriesChart(series, commits, firstShown) {
  const points = series.at
    .map((at, index) => {
      const median = series.median[index];
      const [below, above] = [series.below[index] / 1000, series.above[index] / 1000];
      return { at, median, low: median * (1 - below), high: median * (1 + above) };
    })
    .filter((point) => point.at >= firstShown);
  const timed = points.filter((point) => point.median !== null);
  const slots = commits.length - firstShown;
  const x = (at) => +(frame.left + ((at - firstShown + 0.5) / slots) * (frame.right - frame.left)).toFixed(2);
  const { y, ticks } = timeAxis(timed);
  const sparse = slots <= MOST_MARKERS || timed.length <= MOST_MARKERS / 4;
  const dirty = new Set(series.dirty);

  const drawing = svg("svg", { viewBox: `0 0 ${frame.width} ${frame.height}`, color: series.color },
    ticks.flatMap((tick) => [
      svg("line", { class: "grid", x1: frame.left, x2: frame.right, y1: y(tick), y2: y(tick) }),
      svg("text", { x: frame.left - 6, y: y(tick) + 4, "text-anchor": "end" },
        spell(series, tick, ticks.at(-1), anyDigits.format)),
    ]),
    commitLabels(commits, firstShown, x),
    unbroken(points, series.starts ?? []).flatMap((stretch) => [
      !sparse && svg("path", { class: "band", d: band(stretch, x, y) }),
      svg("path", { class: "line", d: path(stretch, x, (p) => y(p.median)) }),
      ...stretch.filter((p) => sparse || stretch.length === 1 || dirty.has(p.at)).flatMap((p) => [
        svg("line", { class: "whisker", x1: x(p.at), x2: x(p.at), y1: y(p.low), y2: y(p.high) }),
        svg("circle", { class: dirty.has(p.at) ? "point dirty" : "point", cx: x(p.at), cy: y(p.median), r: 2.6 }),
      ]),
    ]),
    failureMarks(series.failures.filter(({ at }) => at >= firstShown), x),
    changeMarks(series.findings.filter((finding) => finding.after >= firstShown), x));
  return inspectable(drawing, series, points, commits, x);
}

const path = (points, x, y) => "M" + points.map((point) => `${x(point.at)} ${y(point)}`).join("L");

const band = (points, x, y) =>
  `${path(points, x, (p) => y(p.high))}L${path(points.toReversed(), x, (p) => y(p.low)).slice(1)}Z`;

// A line never bridges a failure, or the place where a chain starts again.
function unbroken(points, starts) {
  const stretches = [[]];
  for (const point of points) {
    if (point.median === null || starts.includes(point.at)) stretches.push([]);
    if (point.median !== null) stretches.at(-1).push(point);
  }
  return stretches.filter((stretch) => stretch.length > 0);
}

function timeAxis(timed) {
  if (timed.length === 0) return { y: () => frame.bottom, ticks: [] };
  const extreme = (pick, field) => timed.map((point) => point[field]).reduce((a, b) => pick(a, b));
  const [least, most] = [extreme(Math.min, "median"), extreme(Math.max, "median")];
  const room = WHISKER_ROOM * Math.max(most - least, LEAST_SPAN * most);
  let low = Math.max(extreme(Math.min, "low"), least - room);
  let high = Math.min(extreme(Math.max, "high"), most + room) || 1;
  const margin = Math.max(0.08 * (high - low), (LEAST_SPAN * high - (high - low)) / 2);
  [low, high] = [Math.max(0, low - margin), high + margin];

  const decade = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = decade * [1, 2, 5, 10].find((factor) => (high - low) / (factor * decade) <= 5);
  const ticks = [0, 1, 2, 3, 4, 5].map((index) => (Math.ceil(low / step) + index) * step);
  const share = (value) => Math.max(0, Math.min(1, (value - low) / (high - low)));
  return {
    y: (value) => +(frame.bottom - share(value) * (frame.bottom - frame.top)).toFixed(1),
    ticks: ticks.filter((tick) => tick <= high),
  };
}

function commitLabels(commits, firstShown, x) {
  const span = commits.length - 1 - firstShown;
  const every = Math.ceil((span + 1) / 5);
  const places = [0, 1, 2, 3, 4].map((index) => commits.length - 1 - index * every).filter((at) => at >= firstShown);
  const isOneDay = new Set(commits.slice(firstShown).map(({ date }) => date.split(" ")[0])).size === 1;
  const label = ({ is_label, name, date }) => (is_label ? name.slice(0, 12) : date.split(" ")[isOneDay ? 1 : 0]);
  return places.map((at) => svg("text",
    { x: Math.min(x(at), frame.width - 34), y: frame.height - 6, "text-anchor": "middle" }, label(commits[at])));
}

// A cross for each. Newest first, so that where names would overlap it is the older one that goes.
function failureMarks(failures, x) {
  let taken = Infinity;
  return failures.toReversed().flatMap(({ at, status }) => {
    const middle = Math.min(x(at), frame.width - 34);
    const named = taken - middle > 70;
    if (named) taken = middle;
    return [
      svg("path", { class: "failure", d: `M${x(at) - 3.5} ${frame.top}l7 7m0 -7l-7 7` }),
      named && svg("text", { class: "status", x: middle, y: frame.top + 19, "text-anchor": "middle" }, status),
    ];
  });
}

// Newest first, so that where labels would overlap it is the older one that goes.
function changeMarks(findings, x) {
  let taken = Infinity;
  return findings.toSorted((a, b) => b.after - a.after).map((finding) => {
    const middle = Math.min(x(finding.after), frame.width - 26);
    const labelled = taken - middle > 48;
    if (labelled) taken = middle;
    const tone = isUnconfirmed(finding) ? " unconfirmed" : finding.regression ? " regression" : "";
    return svg("g", { class: `change${tone}` },
      svg("line", { x1: x(finding.after), x2: x(finding.after), y1: frame.top - 3, y2: frame.bottom }),
      labelled && svg("text", { x: middle, y: frame.top - 7, "text-anchor": "middle" }, change(finding)));
  });
}

// The whole chart is one link, which leads to the commit under the pointer or chosen with the arrow keys.
function inspectable(drawing, series, points, commits, x) {
  const cursor = svg("line", { class: "cursor", y1: frame.top, y2: frame.bottom, visibility: "hidden" });
  drawing.append(cursor);
  const link = html("a", { tabindex: 0, "aria-label": `${series.words} of ${series.subject} on ${series.case}` }, drawing);
  const tooltip = document.getElementById("tooltip");
  let chosen = points.length - 1;

  function choose(index) {
    chosen = Math.max(0, Math.min(points.length - 1, index));
    const point = points[chosen];
    filled(cursor, { x1: x(point.at), x2: x(point.at), visibility: "visible" }, []);
    if (commits[point.at].page) link.href = commits[point.at].page;
    else link.removeAttribute("href");

    tooltip.textContent = describePoint(series, point, commits[point.at]);
    tooltip.hidden = false;
    const box = drawing.getBoundingClientRect();
    const left = box.left + (x(point.at) / frame.width) * box.width - tooltip.offsetWidth / 2;
    tooltip.style.left = `${Math.max(4, Math.min(left, document.documentElement.clientWidth - tooltip.offsetWidth - 4))}px`;
    tooltip.style.top = `${box.bottom + tooltip.offsetHeight < innerHeight ? box.bottom : box.top - tooltip.offsetHeight}px`;
  }

  function leave() {
    tooltip.hidden = true;
    cursor.setAttribute("visibility", "hidden");
  }

  function chooseNearest(event) {
    const box = drawing.getBoundingClientRect();
    const distance = (point) => Math.abs(x(point.at) - ((event.clientX - box.left) / box.width) * frame.width);
    choose(points.reduce((best, point, index) => (distance(point) < distance(points[best]) ? index : best), 0));
  }

  if (points.length > 0) {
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

function describePoint(series, point, commit) {
  const failure = series.failures.find((candidate) => candidate.at === point.at);
  const [median, low, high] = [point.median, point.low, point.high].map((value) => spell(series, value));
  return [
    `${commit.name} ${commit.title}`,
    commit.date,
    series.dirty.includes(point.at) && "with uncommitted changes",
    series.flags[point.at] && `flagged ${series.flags[point.at]}`,
    failure ? [failure.status, failure.detail].filter(Boolean).join(": ") : `${median} (${low} to ${high})`,
  ].filter(Boolean).join("\n");
}

