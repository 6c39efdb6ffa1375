// Sets an element's attributes and appends its children. Elements are always built this way and never parsed from
// strings, so that text from a run file cannot become markup.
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

// Each function chooses the unit in which to show a value, and the factor that converts the value to that unit.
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

// A chain is a series that is made of paired comparisons, joined end to end. Every other series is made of runs.
const isChain = (series) => series.since !== undefined;
const isRelative = (series) => isChain(series) && !series.definition.is_difference;

function unitOf(series, largest) {
  return isRelative(series) ? { name: "×", factor: 1 } : (units[series.definition.unit] ?? units.count)(largest);
}

// Formats a value with the unit that suits the largest value, so that all ticks of an axis share one unit.
function spell(series, value, largest = value, format = number) {
  const { name, factor } = unitOf(series, largest);
  return `${format(value * factor)}${isRelative(series) ? "" : " "}${name}`.trim();
}
