// Widens a frame of the flame graph to the whole page. A listed function leads to its widest frame.
const graph = document.getElementById("graph");
const valueOf = (frame, name) => +frame.style.getPropertyValue(`--${name}`);

function widen(frame) {
  graph.style.setProperty("--from", valueOf(frame, "left"));
  graph.style.setProperty("--span", valueOf(frame, "width"));
}

graph.onclick = ({ target }) => target !== graph && widen(target);

for (const link of document.querySelectorAll("[data-function]")) {
  link.onclick = (event) => {
    const frames = [...graph.children].filter((frame) => frame.textContent === link.dataset.function);
    const [widest] = frames.sort((a, b) => valueOf(b, "width") - valueOf(a, "width"));
    if (!widest) return;
    event.preventDefault();
    widen(widest);
    widest.scrollIntoView({ block: "center" });
  };
}
