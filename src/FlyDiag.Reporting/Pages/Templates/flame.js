// A click on a frame of the flame graph widens it to the whole page. A click on a listed function does the same for
// that function's widest frame.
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
