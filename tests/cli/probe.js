// What the browser tests do to a report: point, click and look at pixels.

const pointAt = (bar, time = (bar.work + bar.end) / 2) => [gantt.x(time), bar.top + 4 - scroller.scrollTop];

function hover(bar) {
  const [[x, y], box] = [pointAt(bar), canvas.getBoundingClientRect()];
  canvas.dispatchEvent(new PointerEvent("pointermove", { clientX: box.left + x, clientY: box.top + y }));
  return tooltip.hidden ? null : tooltip.textContent;
}

function pixel([x, y]) {
  const [red, green, blue] = canvas.getContext("2d").getImageData(x * devicePixelRatio, y * devicePixelRatio, 1, 1).data;
  return "#" + [red, green, blue].map((part) => part.toString(16).padStart(2, "0")).join("");
}

const named = (label) => gantt.bars.find((bar) => bar.label === label);
const drawn = () => Number(canvas.dataset.drawn);
const span = () => canvas.dataset.to - canvas.dataset.from;
