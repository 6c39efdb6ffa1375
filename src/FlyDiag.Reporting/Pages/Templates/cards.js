// Groups the series into cards, and sorts those. A card shows one metric of one case, with all its subjects. Values
// from different machines or engines never share a card.
function makeCards(allSeries, showsMetrics) {
  const identity = (series) => JSON.stringify([series.machine, series.engine, series.case, series.metric]);
  const cards = [...Map.groupBy(allSeries, identity).values()].map((series) => {
    const [firstSeries] = series;
    const name = firstSeries.case || "any case";
    return {
      series,
      name,
      title: `${firstSeries.definition.words} on ${name}`,
      heading: showsMetrics ? firstSeries.definition.words : name,
      marks: series.flatMap((line) => line.marks.map((mark) => ({ ...mark, series: line }))),
    };
  });

  const natural = new Intl.Collator("en", { numeric: true }).compare;
  const needsAttention = (card) => card.marks.some(({ tone }) => tone === "bad")
    || card.series.some(({ median }) => median.at(-1) === null);
  const byMetric = (a, b) => a.series[0].definition.place - b.series[0].definition.place;
  const byAttentionAndName = (a, b) => needsAttention(b) - needsAttention(a)
    || natural(a.series[0].origin.join(), b.series[0].origin.join())
    || natural(a.name, b.name);
  return cards.sort(showsMetrics ? byMetric : byAttentionAndName);
}

// Builds a card's heading and legend. Its last child is a placeholder, which the chart replaces when it is drawn.
function cardElement(card, address) {
  const [firstSeries] = card.series;
  const notes = [...firstSeries.origin, isRelative(firstSeries) && `relative to ${firstSeries.since}`].filter(Boolean);
  const newest = [...Map.groupBy(card.series, ({ subject }) => subject).values()]
    .map((versions) => versions.toSorted((a, b) => b.at.at(-1) - a.at.at(-1)));
  return html("section", { class: "card" },
    html("h3", {}, html(address ? "a" : "span", { href: address }, card.heading), " ", html("small", {}, notes.join(" · "))),
    html("p", {}, newest.map(([series, ...earlier]) => legendOf(series, earlier.length > 0))),
    html("a", { class: "chart" }));
}

// Returns a subject's legend entry, with its newest value or failure. hasChanged is true if the subject has several
// series on the card, because its input or settings changed.
function legendOf(series, hasChanged) {
  const swatch = html("span", { class: "swatch" });
  swatch.style.background = series.color;
  const median = series.median.at(-1);
  const newestValue = median === null
    ? html("span", { class: "bad" }, series.failures.at(-1).status)
    : html("b", {}, spell(series, median));
  const flags = series.flags[series.at.at(-1)];
  return html("span", {}, swatch, `${series.subject} `, newestValue,
    flags && html("span", { class: "doubtful" }, ` flagged ${flags}`),
    hasChanged && html("small", {}, " (input or settings changed)"));
}
