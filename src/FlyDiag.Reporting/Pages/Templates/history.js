// Reads the data, and shows the view that the address names.
const { commits, metrics, series: allSeries, entries } = JSON.parse(document.getElementById("data").textContent);
const form = document.getElementById("view");
const distinct = (field) => [...new Set(allSeries.map((series) => series[field]))].filter(Boolean);
const several = Object.fromEntries(["subject", "machine", "engine"].map((key) => [key, distinct(key).length > 1]));
const definitions = new Map(metrics.map((metric, place) => [metric.name, { ...metric, place }]));

for (const [index, series] of allSeries.entries()) {
  let at = 0;
  const apart = isChain(series) ? [] : ["engine", "machine"].filter((field) => several[field]);
  Object.assign(series, {
    index,
    at: series.steps.map((step) => (at += step)),
    definition: definitions.get(series.metric),
    origin: apart.map((field) => series[field]),
  });
}
for (const entry of entries) {
  Object.assign(entry, { definition: definitions.get(entry.metric), origin: allSeries[entry.series]?.origin ?? [] });
}

// Values from several machines make no line, but the ratios of their pairs do.
const hasChains = allSeries.some(isChain);
const gravest = entries.filter((entry) => isAlarm(entry) && !entry.follows)
  .toSorted((a, b) => a.is_ungated - b.is_ungated || b.order - a.order)[0];
const usual = {
  metric: gravest?.metric ?? metrics[0]?.name,
  scale: hasChains && several.machine ? "ratios" : "values",
};

const viewOf = (hash) => ({ ...usual, ...Object.fromEntries(new URLSearchParams(hash.slice(1))) });

const addressOf = (view) =>
  `#${new URLSearchParams(Object.entries(view).filter(([name, value]) => value && value !== usual[name]))}`;

// As in `--filter`: the whole name, with a star for any text.
function matches(name, pattern) {
  const parts = pattern.trim().split("*").map((part) => part.replace(/[^\w\s]/g, "\\$&"));
  return !pattern.trim() || new RegExp(`^${parts.join(".*")}$`, "is").test(name);
}

// Drawing every chart of a large history at once would take seconds. The first are drawn even for a printout.
const DRAWN_AT_ONCE = 24;
let watcher;

function showCards(view) {
  const firstShown = view.last > 0 ? Math.max(0, commits.length - view.last) : 0;
  const fits = (series, field) => !view[field] || [view[field], undefined].includes(series[field]);
  const wanted = allSeries.filter((series) => isChain(series) === (view.scale === "ratios")
    && series.at.at(-1) >= firstShown
    && (!series.case || matches(series.case, view.case ?? ""))
    && Object.keys(several).every((field) => fits(series, field)));
  const isOneCase = new Set(wanted.map((series) => series.case).filter(Boolean)).size === 1;
  const isEventful = (card) => card.entries.some(({ at }) => at >= firstShown - 0.5)
    || card.series.some(({ failures }) => failures.some(({ at }) => at >= firstShown));
  const cards = makeCards(wanted.filter(({ metric }) => isOneCase || metric === view.metric), entries, isOneCase)
    .filter((card) => !view.changed || isEventful(card));
  const elements = cards.map((card) =>
    cardElement(card, !isOneCase && card.series[0].case ? addressOf({ ...view, case: card.name }) : null));
  form.elements.metric.hidden = isOneCase;
  document.getElementById("cards").replaceChildren(...elements);
  document.getElementById("no-cards").hidden = cards.length > 0;

  const draw = (element) => element.lastChild.replaceWith(
    seriesChart(cards[elements.indexOf(element)], commits, firstShown, element.clientWidth));
  watcher?.disconnect();
  watcher = new IntersectionObserver((seen) => {
    for (const { target } of seen.filter(({ isIntersecting }) => isIntersecting)) {
      watcher.unobserve(target);
      draw(target);
    }
  }, { rootMargin: "600px" });
  elements.forEach((element, place) => (place < DRAWN_AT_ONCE ? draw(element) : watcher.observe(element)));
}

function showEntries() {
  const listed = entries.filter(({ follows }) => !follows);
  const linkTo = (entry) => addressOf({
    metric: entry.metric,
    case: entry.cases.length === 1 && entry.cases[0],
    scale: entry.series === undefined ? usual.scale : "values",
  });
  const open = entryList(listed.filter((entry) => isAlarm(entry) || entry.state === "suspected"), linkTo);
  const isPaired = hasChains || entries.some(({ pairs }) => pairs) || document.getElementById("comparisons");
  const nothing = isPaired
    ? "No confirmed regression is open."
    : "No commit was measured in pairs, so no regression can be confirmed; nightly and backfill do that.";
  document.getElementById("open").replaceChildren(...(open.length > 0 ? open : [html("p", { class: "box" }, nothing)]));

  const boxes = {
    unconfirmed: ["Unconfirmed", isUnconfirmed],
    closed: ["Fixed or accepted", isClosed],
    improvements: ["Improvements", ({ state }) => state === "improvement"],
  };
  for (const [id, [title, belongs]] of Object.entries(boxes)) {
    const [box, own] = [document.getElementById(`${id}-box`), listed.filter(belongs)];
    document.getElementById(id).replaceChildren(...entryList(own, linkTo));
    box.hidden = own.length === 0;
    box.open = own.some(({ is_worse }) => is_worse);
    box.querySelector("summary").textContent = title;
  }
}

function follow() {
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
for (const field of Object.keys(several)) {
  form.elements[field].append(...distinct(field).map((value) => new Option(value, value)));
  form.elements[field].hidden = !several[field];
}

// Each key that is typed would be a step for Back.
form.oninput = ({ target }) => {
  const view = Object.fromEntries(new FormData(form));
  history[target.name === "case" ? "replaceState" : "pushState"](null, "", addressOf(view));
  showCards(view);
};
form.onsubmit = (event) => event.preventDefault();
document.addEventListener("click", ({ target }) => target.closest(".entry li a") && form.scrollIntoView());
addEventListener("hashchange", follow);
let width = innerWidth;
addEventListener("resize", () => width !== innerWidth && ((width = innerWidth), follow()));
showEntries();
follow();
