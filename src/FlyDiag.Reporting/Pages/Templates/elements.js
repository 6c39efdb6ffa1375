// Elements are built, never parsed from strings, so text from a run file cannot become markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value != null) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter(Boolean));
  return element;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) => filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const threeDigits = new Intl.NumberFormat("en-US", { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });
const anyDigits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 9 });
const number = (value) => (value >= 1000 ? anyDigits.format(Math.round(value)) : threeDigits.format(value));
const unit = (ms) => (ms > 0 && ms < 0.001 ? { name: "ns", perMs: 1e6 } : ms > 0 && ms < 0.1 ? { name: "µs", perMs: 1e3 } : { name: "ms", perMs: 1 });
const duration = (ms, { name, perMs } = unit(ms), format = number) => `${format(ms * perMs)} ${name}`;
const metricName = (series) => (series.metric === "first" ? "First diagnostic" : "Total time");

function change(finding) {
  if (finding.kind === "stopped") return "stopped";
  const percent = Math.abs(finding.ratio - 1) * 100;
  return `${finding.ratio < 1 ? "−" : "+"}${percent.toFixed(percent < 9.95 ? 1 : 0)}%${finding.kind === "newest_far_off" ? "?" : ""}`;
}

