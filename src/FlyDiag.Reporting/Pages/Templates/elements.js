// Elements are built, never parsed from strings, so text from a run file cannot become markup.
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value != null) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter(Boolean));
  return element;
}

const SVG = "http://www.w3.org/2000/svg";
const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) => filled(document.createElementNS(SVG, tag), attributes, children);

const threeDigits = new Intl.NumberFormat("en-US", { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });
const anyDigits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 9 });
const number = (value) => (value >= 1000 ? anyDigits.format(Math.round(value)) : threeDigits.format(value));

const units = {
  ms(ms) {
    if (ms > 0 && ms < 0.001) return { name: "ns", factor: 1e6 };
    return ms > 0 && ms < 0.1 ? { name: "µs", factor: 1e3 } : { name: "ms", factor: 1 };
  },
  bytes(bytes) {
    if (bytes < 10 * 1024) return { name: "B", factor: 1 };
    return bytes < 1000 * 1024 ? { name: "KB", factor: 2 ** -10 } : { name: "MB", factor: 2 ** -20 };
  },
  count: (count) => (count < 1e6 ? { name: "", factor: 1 } : { name: "M", factor: 1e-6 }),
};

// A chain is made of paired comparisons, and every other series of runs.
const isChain = (series) => series.since !== undefined;
const isRelative = (series) => isChain(series) && !series.definition.is_difference;

function unitOf(series, largest) {
  return isRelative(series) ? { name: "×", factor: 1 } : (units[series.definition.unit] ?? units.count)(largest);
}

function spell(series, value, largest = value, format = number) {
  const { name, factor } = unitOf(series, largest);
  return `${format(value * factor)}${isRelative(series) ? "" : " "}${name}`.trim();
}
