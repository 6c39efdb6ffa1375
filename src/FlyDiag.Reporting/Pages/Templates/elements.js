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

function unit(ms) {
  if (ms > 0 && ms < 0.001) return { name: "ns", perMs: 1e6 };
  return ms > 0 && ms < 0.1 ? { name: "µs", perMs: 1e3 } : { name: "ms", perMs: 1 };
}

// A chain holds ratios, and every other series milliseconds.
const isChain = (series) => series.starts !== null;

function spell(series, value, largest = value, format = number) {
  const { name, perMs } = unit(largest);
  return isChain(series) ? `${format(value)}×` : `${format(value * perMs)} ${name}`;
}

const metricName = (series) => (series.metric === "first" ? "First diagnostic" : "Total time");
const isUnconfirmed = (finding) => finding.kind !== "paired" && finding.kind !== "stopped";
const isAlarm = (finding) => finding.regression && !isUnconfirmed(finding);
const toneOf = (finding) => (isUnconfirmed(finding) ? "doubtful" : finding.regression ? "bad" : "good");

function change(finding) {
  if (finding.kind === "stopped") return "stopped";
  const percent = Math.abs(finding.ratio - 1) * 100;
  const size = percent.toFixed(percent < 9.95 ? 1 : 0);
  return `${finding.ratio < 1 ? "−" : "+"}${size}%${isUnconfirmed(finding) ? "?" : ""}`;
}
