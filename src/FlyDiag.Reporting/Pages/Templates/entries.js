// The lists of changes. A commit that moves many series is one entry, and the newest comes first.
const LISTED_SERIES = 4;
const LISTED_ENTRIES = 4;

const headlines = {
  open: (entries) => (entries.every(({ is_ungated }) => is_ungated) ? "Open, not gated" : "Open regression"),
  suspected: () => "Suspected",
  accepted: () => "Accepted",
  fixed: () => "Fixed regression",
  improvement: () => "Improvement",
  step: ([entry]) => `Unconfirmed step ${entry.is_worse ? "up" : "down"}`,
  newest_far_off: ([entry]) => `Unconfirmed jump ${entry.is_worse ? "up" : "down"}`,
  stopped: () => "Stopped giving results",
};

// `linkTo` gives the address of the view that shows an entry.
function entryList(entries, linkTo) {
  const identity = (entry) => JSON.stringify([
    entry.state, entry.is_worse, entry.fixed_by?.name, entry.culprit?.name ?? [entry.before, entry.after, entry.suspect],
  ]);
  const groups = [...Map.groupBy(entries, identity).values()];
  const weight = (group) => group.some((entry) => isAlarm(entry) && !entry.is_ungated);
  groups.sort((a, b) => weight(b) - weight(a) || b[0].order - a[0].order);
  return folded(groups.map((group) => entryBox(group, linkTo)), LISTED_ENTRIES, "more");
}

function entryBox(entries, linkTo) {
  const size = (entry) => Math.abs(parseFloat(entry.size.slice(1))) || 0;
  const sorted = entries.toSorted((a, b) => a.is_ungated - b.is_ungated || size(b) - size(a));
  const [lead] = sorted;
  const items = sorted.map((entry) => html("li", {},
    html("span", { class: toneOf(entry) }, sizeOf(entry)), " ", html("a", { href: linkTo(entry) }, nameOf(entry)),
    entry.values && html("small", {}, ` · ${entry.values}`)));
  const links = [
    lead.date,
    lead.pairs && html("a", { href: lead.pairs }, "pairs"),
    lead.diff && html("a", { href: lead.diff }, "diff"),
  ];
  const functions = [...new Set(sorted.flatMap(({ grew }) => grew))].slice(0, 3).join(", ");
  const tone = isAlarm(lead) && !lead.is_ungated ? " alarm" : isAlarm(lead) || lead.state === "suspected" ? " caution" : "";
  return html("div", { class: `box entry${tone}` },
    html("p", {}, html("b", {}, headlines[lead.state](entries)), whereOf(lead), fixOf(lead),
      html("small", {}, links.filter(Boolean).flatMap((link) => [" · ", link]))),
    html("ul", {}, folded(items, LISTED_SERIES, "more series")),
    functions && html("p", { class: "quiet" }, `${lead.is_worse ? "Grew" : "Shrank"}: ${functions}`));
}

function nameOf({ definition, subject, cases, origin }) {
  const where = cases.length > 1 ? `across ${cases.length} cases` : `on ${cases[0]}`;
  return [`${definition.words} of ${subject} ${where}`, ...origin].join(" · ");
}

const commitLink = ({ name, page }) => html(page ? "a" : "span", { href: page }, html("code", {}, name));

// A change is put on one commit only where pairs have shown that.
function whereOf(entry) {
  const { before, after, culprit, suspect } = entry;
  if (culprit) return [" at ", commitLink(culprit), ` ${culprit.title}`];
  if (entry.series !== undefined) {
    return [" at ", commitLink(after), ` ${after.title} `, html("small", {}, "· against ", commitLink(before))];
  }
  const likeliest = suspect ? ["; likeliest is ", commitLink(suspect), ` ${suspect.title}`] : [];
  return [" somewhere after ", commitLink(before), ", up to ", commitLink(after), ...likeliest];
}

const fixOf = ({ fixed_by, is_fix_vague }) =>
  fixed_by && [is_fix_vague ? "; gone by " : "; fixed by ", commitLink(fixed_by), ` ${fixed_by.title}`];

function folded(items, shown, noun) {
  if (items.length <= shown + 1) return items;
  const rest = html("details", {}, html("summary", {}, `${items.length - shown} ${noun}`), items.slice(shown));
  return [...items.slice(0, shown), rest];
}
