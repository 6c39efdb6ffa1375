// A card is one metric of one case, with all its subjects. Values of different machines or engines never share one.
function makeCards(allSeries, showsMetrics) {
  const identity = (series) => JSON.stringify([series.machine, series.engine, series.case, series.metric]);
  const cards = [...Map.groupBy(allSeries, identity).values()].map((series) => {
    const [head] = series;
    const name = head.case || "any case";
    return {
      series,
      name,
      title: `${head.definition.words} on ${name}`,
      heading: showsMetrics ? head.definition.words : name,
      marks: series.flatMap((line) => line.marks.map((mark) => ({ ...mark, series: line }))),
    };
  });

  const natural = new Intl.Collator("en", { numeric: true }).compare;
  const isOpen = (card) => card.marks.some(({ tone }) => tone === "bad") || card.series.some(({ median }) => median.at(-1) === null);
  return cards.sort((a, b) => showsMetrics
    ? a.series[0].definition.place - b.series[0].definition.place
    : isOpen(b) - isOpen(a) || natural(a.series[0].origin.join(), b.series[0].origin.join()) || natural(a.name, b.name));
}

function cardElement(card, address) {
  const [head] = card.series;
  const notes = [...head.origin, isRelative(head) && `relative to ${head.since}`].filter(Boolean);
  const newest = [...Map.groupBy(card.series, ({ subject }) => subject).values()]
    .map((versions) => versions.toSorted((a, b) => b.at.at(-1) - a.at.at(-1)));
  return html("section", { class: "card" },
    html("h3", {}, html(address ? "a" : "span", { href: address }, card.heading), " ", html("small", {}, notes.join(" · "))),
    html("p", {}, newest.map(([series, ...earlier]) => legendOf(series, earlier.length > 0))),
    html("a", { class: "chart" }));
}

function legendOf(series, hasChanged) {
  const swatch = html("span", { class: "swatch" });
  swatch.style.background = series.color;
  const median = series.median.at(-1);
  const now = median === null
    ? html("span", { class: "bad" }, series.failures.at(-1).status)
    : html("b", {}, spell(series, median));
  const flags = series.flags[series.at.at(-1)];
  return html("span", {}, swatch, `${series.subject} `, now,
    flags && html("span", { class: "doubtful" }, ` flagged ${flags}`),
    hasChanged && html("small", {}, " (input or settings changed)"));
}
