// One row per subject and case, with a chart per metric. A chained row holds the rows of its milliseconds, folded.
function makeRows(allSeries, commits, origin) {
  const identity = (series) => JSON.stringify([series.machine, series.engine, series.case, series.subject]);
  const rows = [...Map.groupBy(allSeries, identity).values()].flatMap((versions) => {
    const newest = Math.max(...versions.map((series) => series.at.at(-1)));
    const byFingerprint = [...Map.groupBy(versions, (series) => series.fingerprint).values()];
    byFingerprint.sort((a, b) => b[0].at.at(-1) - a[0].at.at(-1));
    return byFingerprint.map((list) => {
      const age = list.some((series) => series.at.at(-1) === newest) ? "" : "earlier ";
      const version = byFingerprint.length > 1 && `${age}input and settings ${list[0].fingerprint}`;
      return makeRow(list, commits, [...origin(list[0]), version]);
    });
  });

  const caseOf = ({ series: [head] }) => JSON.stringify([head.engine, head.subject, head.case]);
  const chained = new Map(rows.filter((row) => isChain(row.series[0])).map((row) => [caseOf(row), row]));
  for (const row of rows.filter((each) => !isChain(each.series[0]))) {
    if (chained.has(caseOf(row))) fold(row, chained.get(caseOf(row)));
  }

  const natural = new Intl.Collator("en", { numeric: true }).compare;
  const placeIn = (field) => new Map([...new Set(allSeries.map((series) => series[field]))].map((v, i) => [v, i]));
  const [machines, engines] = [placeIn("machine"), placeIn("engine")];
  return rows.sort(({ series: [a], regressedAt: first }, { series: [b], regressedAt: second }) =>
    second - first
    || isChain(b) - isChain(a)
    || machines.get(a.machine) - machines.get(b.machine)
    || engines.get(a.engine) - engines.get(b.engine)
    || natural(a.case, b.case));
}

function makeRow(seriesList, commits, notes) {
  const [head] = seriesList;
  const alarms = seriesList.flatMap((series) => series.findings).filter(isAlarm);
  const row = { series: seriesList, children: [], regressedAt: Math.max(-1, ...alarms.map(({ after }) => after)) };
  for (const series of seriesList) {
    series.row = row;
    series.element = html("div", { class: "chart" }, html("p", {}, chartTitle(series, commits)), html("a"));
  }
  const swatch = html("span", { class: "swatch" });
  swatch.style.background = head.color;
  const note = html("small", {}, notes.filter(Boolean).join(" · "));
  row.element = html("section", { class: "row" },
    html("h3", {}, swatch, `${head.subject} on ${head.case} `, note),
    html("div", { class: "charts" }, seriesList.map((series) => series.element)));
  row.reveal = () => {
    if (row.parent) row.parent.folder.open = true;
    row.element.scrollIntoView();
  };
  return row;
}

function fold(row, parent) {
  parent.folder ??= parent.element.appendChild(html("details", {}, html("summary", {}, "Milliseconds")));
  parent.folder.append(row.element);
  parent.children.push(row);
  parent.regressedAt = Math.max(parent.regressedAt, row.regressedAt);
  row.parent = parent;

  // The curve has no point for a failure, so it must not pass for the present state.
  const failure = row.series.find((series) => series.median.at(-1) === null)?.failures.at(-1);
  if (failure && failure.at > parent.series[0].at.at(-1)) {
    parent.folder.firstChild.append(" ", html("span", { class: "bad" }, `now ${failure.status}`));
  }
}

function chartTitle(series, commits) {
  const median = series.median.at(-1);
  const now = median === null
    ? html("span", { class: "bad" }, series.failures.at(-1).status)
    : html("b", {}, spell(series, median));
  const relation = series.unit === "×" ? ` that of ${commits[series.starts.at(-1)].name}` : "";
  const flags = series.flags[series.at.at(-1)];
  const doubt = flags && html("span", { class: "doubtful" }, ` flagged ${flags}`);
  return [`${series.words}: `, now, doubt, relation, "; ", ...latestChange(series, commits)];
}

function latestChange(series, commits) {
  const latest = series.findings.toSorted((a, b) => a.after - b.after).at(-1);
  if (latest) {
    const place = ["paired", "suspected"].includes(latest.kind) && !latest.culprit ? "by" : "at";
    const name = latest.culprit ?? commits[latest.after].name;
    return [html("span", { class: toneOf(latest) }, change(latest)), ` ${place} ${name}`];
  }
  return [series.at.length === 1 ? "measured once" : `${anyDigits.format(series.at.length)} commits`];
}
