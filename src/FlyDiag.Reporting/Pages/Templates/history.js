// Lays out one row per subject and case, with a chart per metric, and applies the filters.

const { commits, series: allSeries, findings } = JSON.parse(document.getElementById("data").textContent);
const form = document.getElementById("filters");
const distinct = (field) => [...new Set(allSeries.map((series) => series[field]))];
const several = Object.fromEntries(["subject", "machine", "engine"].map((field) => [field, distinct(field).length > 1]));
const origin = (series) => ["engine", "machine"].filter((field) => several[field]).map((field) => series[field]);

for (const series of allSeries) {
  let at = 0;
  series.at = series.steps.map((step) => (at += step));
  series.findings = [];
}
for (const finding of findings) {
  finding.series = allSeries[finding.series];
  finding.series.findings.push(finding);
}

const rows = makeRows();
let firstShown = 0;

// Drawing every chart of a long history at once would take seconds. A short one is drawn as it loads, so that a printout or screenshot has it.
const short = allSeries.length * (commits.length + 20) < 10_000;
const inView = new IntersectionObserver((entries) => {
  for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
    inView.unobserve(target);
    draw(rows.find((row) => row.element === target));
  }
}, { rootMargin: "600px" });

function draw(row) {
  for (const series of row.series) {
    series.element.lastChild.replaceWith(seriesChart(series, commits, firstShown));
  }
}

function makeRows() {
  const identity = (series) => JSON.stringify([series.machine, series.engine, series.case, series.subject]);
  const made = [...Map.groupBy(allSeries, identity).values()].flatMap((versions) => {
    const newest = Math.max(...versions.map((series) => series.at.at(-1)));
    const byFingerprint = [...Map.groupBy(versions, (series) => series.fingerprint).values()].sort((a, b) => b[0].at.at(-1) - a[0].at.at(-1));
    return byFingerprint.map((series) => makeRow(series, byFingerprint.length === 1 ? null
      : `${series.some((each) => each.at.at(-1) === newest) ? "" : "earlier "}input and settings ${series[0].fingerprint}`));
  });

  const natural = new Intl.Collator("en", { numeric: true }).compare;
  const [machines, engines] = [distinct("machine"), distinct("engine")];
  return made.sort(({ series: [a], regressedAt: first }, { series: [b], regressedAt: second }) => second - first
    || machines.indexOf(a.machine) - machines.indexOf(b.machine) || engines.indexOf(a.engine) - engines.indexOf(b.engine) || natural(a.case, b.case));
}

function makeRow(seriesList, version) {
  const [head] = seriesList;
  const regressions = seriesList.flatMap((series) => series.findings).filter((finding) => finding.regression);
  const row = { series: seriesList, regressedAt: Math.max(-1, ...regressions.map((finding) => finding.after)) };
  for (const series of seriesList) {
    series.row = row;
    series.element = html("div", { class: "chart" }, html("p", {}, chartTitle(series)), html("a"));
  }
  const swatch = html("span", { class: "swatch" });
  swatch.style.background = head.color;
  row.element = html("section", { class: "row" },
    html("h3", {}, swatch, `${head.subject} on ${head.case} `, html("small", {}, [...origin(head), version].filter(Boolean).join(" · "))),
    html("div", { class: "charts" }, seriesList.map((series) => series.element)));
  return row;
}

function chartTitle(series) {
  const median = series.median.at(-1);
  const latest = series.findings.at(-1);
  const now = median === null ? html("span", { class: "bad" }, series.failures.at(-1).status) : html("b", {}, duration(median));
  const finding = latest
    ? [html("span", { class: latest.regression ? "bad" : "good" }, change(latest)), ` at ${commits[latest.after].name}`]
    : [series.at.length === 1 ? "measured once" : `no change found in ${anyDigits.format(series.at.length)} commits`];
  return [`${metricName(series)}: `, now, "; ", ...finding];
}

// As in `--filter`, a star matches anything; unlike there, a part of the name is enough.
function matches(name, pattern) {
  let from = 0;
  return pattern.toLowerCase().split("*").every((part) => {
    const at = name.toLowerCase().indexOf(part, from);
    from = at + part.length;
    return at >= 0;
  });
}

function applyFilters() {
  const filter = Object.fromEntries(new FormData(form));
  firstShown = filter.last ? Math.max(0, commits.length - filter.last) : 0;
  const eventful = (series) => series.findings.some(({ after }) => after >= firstShown) || series.failures.some(({ at }) => at >= firstShown);
  const wanted = (series) => matches(series.case, filter.case.trim())
    && Object.keys(several).every((field) => !filter[field] || filter[field] === series[field])
    && series.at.at(-1) >= firstShown
    && (!filter.changed || eventful(series));

  inView.disconnect();
  for (const row of rows) {
    row.element.hidden = !row.series.some(wanted);
    if (!short) {
      inView.observe(row.element);
    } else if (!row.element.hidden) {
      draw(row);
    }
  }
  document.getElementById("no-rows").hidden = rows.some((row) => !row.element.hidden);
  listFindings(findings.filter((finding) => finding.after >= firstShown && wanted(finding.series)));

  const query = new URLSearchParams(Object.entries(filter).filter(([, value]) => value));
  history.replaceState(null, "", query.size > 0 ? `#${query}` : location.pathname);
}

function listFindings(shown) {
  const nameOf = (series) => [`${metricName(series)} of ${series.subject} on ${series.case}`, ...origin(series)].join(" · ");
  const regressions = shown.filter((finding) => finding.regression);
  const improvements = shown.filter((finding) => !finding.regression);
  const nothing = commits.length < 2 ? "Nothing to compare yet: a history needs more than one commit."
    : findings.some((finding) => finding.regression) ? "None in the series that match the filters." : "None found.";
  document.getElementById("regressions").replaceChildren(
    ...(regressions.length > 0 ? findingEntries(regressions, commits, nameOf) : [html("p", { class: "box" }, nothing)]));
  document.getElementById("improvements").replaceChildren(...findingEntries(improvements, commits, nameOf));
  document.getElementById("improvements-box").hidden = improvements.length === 0;
  document.querySelector("#improvements-box > summary").textContent = `Improvements (${improvements.length})`;
}

for (const field of Object.keys(several)) {
  form.elements[field].append(...distinct(field).map((value) => new Option(value, value)));
  form.elements[field].hidden = !several[field];
}
for (const [name, value] of new URLSearchParams(location.hash.slice(1))) {
  const input = form.elements.namedItem(name);
  if (input) input[input.type === "checkbox" ? "checked" : "value"] = value;
}
form.oninput = applyFilters;
form.onsubmit = (event) => event.preventDefault();
document.getElementById("rows").append(...rows.map((row) => row.element));
applyFilters();
