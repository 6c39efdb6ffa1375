// This file reads the page's data, and shows the view that the address names. A view is the set of choices in the form,
// such as the metric and the case.
const { commits, labels, metrics, series: allSeries, lead } = JSON.parse(document.getElementById("data").textContent);
const form = document.getElementById("view");
const distinct = (field) => [...new Set(allSeries.map((series) => series[field]))].filter(Boolean);
const hasSeveral = Object.fromEntries(["subject", "machine", "engine"].map((key) => [key, distinct(key).length > 1]));
const definitions = new Map(metrics.map((metric, place) => [metric.name, { ...metric, place }]));

// The data stores each point's commit as the distance from the previous point. This loop restores the positions.
for (const series of allSeries) {
  let at = 0;
  const distinguishing = isChain(series) ? [] : ["engine", "machine"].filter((field) => hasSeveral[field]);
  Object.assign(series, {
    at: series.steps.map((step) => (at += step)),
    definition: definitions.get(series.metric),
    origin: distinguishing.map((field) => series[field]),
  });
}

// Values from several machines cannot be joined into one line, but their paired ratios can.
const hasChains = allSeries.some(isChain);
const defaultView = { metric: metrics[0]?.name, scale: hasChains && hasSeveral.machine ? "ratios" : "values" };
const viewOf = (hash) => ({ ...defaultView, ...Object.fromEntries(new URLSearchParams(hash.slice(1))) });

// The address names even the default choices, so that a bookmark keeps its meaning when the defaults change.
const addressOf = (view) => `#${new URLSearchParams(Object.entries(view).filter(([, value]) => value))}`;

// Returns a test for the names of cases. A case's whole name matches that case alone. Any other text matches a part of
// a name, and a star in it matches any characters.
function matcherOf(text) {
  const pattern = text.trim();
  if (distinct("case").includes(pattern)) return (name) => name === pattern;
  const parts = pattern.split("*").map((part) => part.replace(/[^\w\s]/g, "\\$&"));
  return (name) => new RegExp(parts.join(".*"), "is").test(name);
}

// Drawing every chart of a large history at once would take seconds, so most are drawn when they scroll into view. This
// many are drawn immediately, so that a printout has them too.
const DRAWN_AT_ONCE = 24;
let observer;

function showCards(view) {
  const firstShown = view.last > 0 ? Math.max(0, commits.length - view.last) : 0;
  const fits = (series, field) => !view[field] || [view[field], undefined].includes(series[field]);
  const matches = matcherOf(view.case ?? "");
  const wanted = allSeries.filter((series) => isChain(series) === (view.scale === "ratios")
    && series.at.at(-1) >= firstShown
    && (!series.case || matches(series.case))
    && Object.keys(hasSeveral).every((field) => fits(series, field)));
  const isOneCase = new Set(wanted.map((series) => series.case).filter(Boolean)).size === 1;
  const hasChangeOrFailure = (card) => card.marks.some(({ at }) => at > firstShown - 1)
    || card.series.some(({ failures }) => failures.some(({ at }) => at >= firstShown));
  const cards = makeCards(wanted.filter(({ metric }) => isOneCase || metric === view.metric), isOneCase)
    .filter((card) => !view.changed || hasChangeOrFailure(card));
  const elements = cards.map((card) =>
    cardElement(card, !isOneCase && card.series[0].case ? addressOf({ ...view, case: card.name }) : null));
  form.elements.metric.hidden = isOneCase;
  document.getElementById("cards").replaceChildren(...elements);
  document.getElementById("no-cards").hidden = cards.length > 0;

  const draw = (element) => element.lastChild.replaceWith(
    seriesChart(cards[elements.indexOf(element)], commits, firstShown, element.clientWidth));
  observer?.disconnect();
  observer = new IntersectionObserver((seen) => {
    for (const { target } of seen.filter(({ isIntersecting }) => isIntersecting)) {
      observer.unobserve(target);
      draw(target);
    }
  }, { rootMargin: "600px" });
  elements.forEach((element, place) => (place < DRAWN_AT_ONCE ? draw(element) : observer.observe(element)));
}

// The page opens with the case and metric that matter most.
function showLead() {
  const place = document.getElementById("lead");
  if (!place || lead === undefined) return;
  const line = allSeries[lead];
  const related = allSeries.filter((series) => series.metric === line.metric && [line.case, ""].includes(series.case));
  const chains = defaultView.scale === "ratios" ? related.filter(isChain) : [];
  const values = related.filter(({ machine, engine }) => machine === line.machine && engine === line.engine);
  const [card] = makeCards(chains.length > 0 ? chains : values, false);
  const element = cardElement({ ...card, heading: card.title }, null);
  element.className = "card lead";
  place.replaceChildren(element);
  element.lastChild.replaceWith(seriesChart(card, commits, 0, element.clientWidth, 220));
}

function showAddressedView() {
  isTyping = false;
  const view = viewOf(location.hash);
  for (const input of form.elements) {
    if (input.type === "checkbox") input.checked = Boolean(view[input.name]);
    else input.value = view[input.name] ?? "";
  }
  showCards(view);
}

form.elements.metric.append(...metrics.map(({ name, words }) => new Option(words, name)));
form.elements.scale.hidden = !hasChains;
document.getElementById("cases").append(...distinct("case").map((name) => new Option(name)));
for (const field of Object.keys(hasSeveral)) {
  form.elements[field].append(...distinct(field).map((value) => new Option(value, value)));
  form.elements[field].hidden = !hasSeveral[field];
}

// Typing a case's name adds only one entry to the browser's history, however many keys it takes.
let isTyping = false;
form.oninput = ({ target }) => {
  const view = Object.fromEntries(new FormData(form));
  history[isTyping && target.name === "case" ? "replaceState" : "pushState"](null, "", addressOf(view));
  isTyping = target.name === "case";
  showCards(view);
};
form.onsubmit = (event) => event.preventDefault();
document.addEventListener("click", ({ target }) => target.closest(".change li a") && form.scrollIntoView());
addEventListener("hashchange", showAddressedView);
let width = innerWidth;
addEventListener("resize", () => {
  if (width === innerWidth) return;
  width = innerWidth;
  showLead();
  showAddressedView();
});
showLead();
showAddressedView();
