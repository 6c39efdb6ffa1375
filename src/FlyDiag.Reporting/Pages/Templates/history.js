// Reads the data, lays out the rows and the findings, and applies the filters.
const { commits, series: allSeries, findings } = JSON.parse(document.getElementById("data").textContent);
const form = document.getElementById("filters");
const distinct = (field) => [...new Set(allSeries.map((series) => series[field]))].filter((value) => value !== null);
const several = Object.fromEntries(["subject", "machine", "engine"].map((key) => [key, distinct(key).length > 1]));
const origin = (series) =>
  isChain(series) ? [] : ["engine", "machine"].filter((field) => several[field]).map((field) => series[field]);

for (const series of allSeries) {
  let at = 0;
  series.at = series.steps.map((step) => (at += step));
  series.findings = [];
}
for (const finding of findings) {
  finding.series = allSeries[finding.series];
  finding.series.findings.push(finding);
}

const rows = makeRows(allSeries, commits, origin);
let firstShown = 0;

// Drawing every chart of a long history at once would take seconds.
// A short one is drawn as it loads, so that a printout or screenshot has it.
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
  const eventful = (series) =>
    series.findings.some(({ after }) => after >= firstShown) || series.failures.some(({ at }) => at >= firstShown);
  // A chain belongs to every machine.
  const fits = (series, field) => !filter[field] || [filter[field], null].includes(series[field]);
  const wanted = (series) => matches(series.case, filter.case.trim())
    && Object.keys(several).every((field) => fits(series, field))
    && series.at.at(-1) >= firstShown;
  const family = (row) => [row, ...row.children].flatMap((each) => each.series).filter(wanted);
  inView.disconnect();
  for (const row of rows) {
    row.element.hidden = family(row).length === 0 || (filter.changed && !family(row.parent ?? row).some(eventful));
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

function nameOf({ series, cases }) {
  const where = cases ? `across ${cases} cases` : `on ${series.case}`;
  return [`${series.words} of ${series.subject} ${where}`, ...origin(series)].join(" · ");
}

function whyNoRegression() {
  if (commits.length < 2) return "Nothing to compare yet: a history needs more than one commit.";
  if (findings.some(isAlarm)) return "None in the series that match the filters.";
  return allSeries.some(isChain)
    ? "None confirmed by a paired comparison."
    : "None confirmed, and no commit was measured in pairs; nightly and backfill do that.";
}

function listFindings(shown) {
  const regressions = findingEntries(shown.filter(isAlarm), commits, nameOf);
  const nothing = html("p", { class: "box" }, whyNoRegression());
  document.getElementById("regressions").replaceChildren(...(regressions.length > 0 ? regressions : [nothing]));
  const unconfirmed = shown.filter(isUnconfirmed);
  fillBox("unconfirmed", "Unconfirmed", unconfirmed).open = unconfirmed.some((finding) => finding.regression);
  fillBox("improvements", "Improvements", shown.filter(({ kind, regression }) => kind === "paired" && !regression));
}

function fillBox(id, title, listed) {
  const box = document.getElementById(`${id}-box`);
  document.getElementById(id).replaceChildren(...findingEntries(listed, commits, nameOf));
  box.hidden = listed.length === 0;
  box.querySelector("summary").textContent = `${title} (${listed.length})`;
  return box;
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
document.getElementById("rows").append(...rows.filter((row) => !row.parent).map((row) => row.element));
applyFilters();
