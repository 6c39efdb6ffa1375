// The list of changes. A commit that moves many series is one entry, and the newest comes first.
const LISTED_SERIES = 5;
const LISTED_ENTRIES = 6;

const headlines = {
  paired: (finding) => (finding.regression ? `Slower${finding.is_ungated ? ", not gated," : ""}` : "Faster"),
  suspected: () => "Possibly slower",
  step: (finding) => `Unconfirmed step ${finding.regression ? "up" : "down"}`,
  newest_far_off: (finding) => `Unconfirmed jump ${finding.regression ? "up" : "down"}`,
  stopped: () => "Stopped giving results",
};

function findingEntries(findings, commits, nameOf) {
  const identity = (finding) =>
    ["kind", "regression", "before", "after", "culprit", "suspect", "is_ungated"].map((key) => finding[key]).join();
  const entries = [...Map.groupBy(findings, identity).values()];
  entries.sort((a, b) => b[0].after - a[0].after);
  return folded(entries.map((entry) => findingEntry(entry, commits, nameOf)), LISTED_ENTRIES, "older");
}

function findingEntry(findings, commits, nameOf) {
  const [finding] = findings;
  const size = ({ ratio }) => Math.abs(Math.log(ratio ?? 1));
  const items = findings.toSorted((a, b) => size(b) - size(a)).map((each) => {
    const jump = html("a", { href: "#" }, nameOf(each));
    jump.onclick = (event) => {
      event.preventDefault();
      each.series.row.reveal();
    };
    const times = each.times && html("small", {}, ` · ${each.times}`);
    return html("li", {}, html("span", { class: toneOf(each) }, change(each)), " ", jump, times);
  });
  const links = [
    finding.comparison && html("a", { href: finding.comparison }, "comparison"),
    finding.diff && html("a", { href: finding.diff }, "diff"),
  ];
  return html("div", { class: isAlarm(finding) ? "box alarm finding" : "box finding" },
    html("p", {}, html("b", {}, headlines[finding.kind](finding)), whereOf(finding, commits),
      html("small", {}, links.filter(Boolean).flatMap((link) => [" · ", link]))),
    html("ul", {}, folded(items, LISTED_SERIES, "more series")));
}

// A paired change is put on one commit only where a bisection named it, or no other lies in the range.
function whereOf(finding, commits) {
  const link = ({ name, page }) => html(page ? "a" : "span", { href: page }, html("code", {}, name));
  const [before, after] = [commits[finding.before], commits[finding.after]];
  if (!finding.culprit && !["paired", "suspected"].includes(finding.kind)) {
    return [" at ", link(after), ` ${after.title} `, html("small", {}, "· last measured before at ", link(before))];
  }
  if (!finding.culprit) {
    const likeliest = finding.suspect && `; likeliest is ${finding.suspect} `;
    return [" somewhere after ", link(before), ", up to ", link(after), likeliest];
  }
  const culprit = commits.find(({ name }) => name === finding.culprit)
    ?? { name: finding.culprit, title: finding.culprit_title };
  const against = finding.is_share ? "its parent" : link(before);
  return [" at ", link(culprit), ` ${culprit.title} `, html("small", {}, "· against ", against)];
}

function folded(items, shown, noun) {
  if (items.length <= shown + 1) return items;
  const rest = html("details", {}, html("summary", {}, `${items.length - shown} ${noun}`), items.slice(shown));
  return [...items.slice(0, shown), rest];
}
