// The list of changes. A commit that moves many series is one entry, and the newest comes first.

const LISTED_SERIES = 5;
const LISTED_ENTRIES = 6;

const headlines = {
  step: (finding) => (finding.regression ? "Slower" : "Faster"),
  newest_far_off: (finding) => (finding.regression ? "Possibly slower" : "Possibly faster"),
  stopped: () => "Stopped giving results",
};

function findingEntries(findings, commits, nameOf) {
  const entries = [...Map.groupBy(findings, (finding) => [finding.kind, finding.before, finding.after].join()).values()];
  entries.sort((a, b) => b[0].after - a[0].after);
  return folded(entries.map((entry) => findingEntry(entry, commits, nameOf)), LISTED_ENTRIES, "older");
}

function findingEntry(findings, commits, nameOf) {
  const [finding] = findings;
  const link = (at) => html(commits[at].page ? "a" : "span", { href: commits[at].page }, html("code", {}, commits[at].name));
  const size = ({ ratio }) => Math.abs(Math.log(ratio ?? 1));
  const items = findings.toSorted((a, b) => size(b) - size(a)).map((each) => {
    const jump = html("a", { href: "#" }, nameOf(each.series));
    jump.onclick = (event) => {
      event.preventDefault();
      each.series.row.element.scrollIntoView();
    };
    return html("li", {}, html("span", { class: each.regression ? "bad" : "good" }, change(each)), " ", jump);
  });
  return html("div", { class: finding.regression ? "box alarm finding" : "box finding" },
    html("p", {}, html("b", {}, headlines[finding.kind](finding)), " at ", link(finding.after), ` ${commits[finding.after].title} `,
      html("small", {}, "· last measured before at ", link(finding.before), finding.diff && [" · ", html("a", { href: finding.diff }, "diff")])),
    html("ul", {}, folded(items, LISTED_SERIES, "more series")));
}

function folded(items, shown, noun) {
  if (items.length <= shown + 1) return items;
  return [...items.slice(0, shown), html("details", {}, html("summary", {}, `${items.length - shown} ${noun}`), items.slice(shown))];
}

