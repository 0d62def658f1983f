// Keeps the numbers in the three lines of the algorithm up with the sliders, and explains a symbol on pointing.

import { bus } from "./bus.js";

function writeNumber(place, value) {
  const [mantissa, exponent] = value.toExponential(2).split("e").map(Number);
  const power = `<msup><mn>10</mn><mn>${String(exponent).replace("-", "−")}</mn></msup>`;
  if (Math.abs(exponent) < 4) place.innerHTML = `<mn>${Number(value.toPrecision(3))}</mn>`;
  else place.innerHTML = mantissa === 1 ? power : `<mn>${mantissa}</mn><mo>·</mo>${power}`;
}

export default function ({ parentElement, data }) {
  const root = parentElement.querySelector(".psvd-formula");
  const [lines, tip] = root.children;
  if (root.dataset.method !== data.method) lines.innerHTML = data.lines;
  root.dataset.method = data.method;

  const write = () => {
    for (const place of root.querySelectorAll("[data-value]")) {
      const name = place.dataset.value;
      writeNumber(place, (bus.isAhead() && bus.value(name)) || data.values[name]);
    }
  };
  const explain = ({ target }) => {
    const symbol = target.closest?.("[data-meaning]");
    tip.hidden = !symbol;
    if (!symbol) return;
    tip.textContent = symbol.dataset.meaning;
    const [around, own] = [root, symbol].map((element) => element.getBoundingClientRect());
    const left = own.left + own.width / 2 - around.left - tip.offsetWidth / 2;
    Object.assign(tip.style, {
      left: `${Math.max(0, Math.min(left, around.width - tip.offsetWidth))}px`,
      top: `${own.bottom - around.top + 6}px`,
    });
  };
  const hide = () => void (tip.hidden = true);
  lines.onpointerover = explain;
  lines.onpointerleave = ({ pointerType }) => pointerType === "touch" || hide();
  root.onkeydown = ({ key }) => void (key === "Escape" && hide());
  if (!root.listens) {
    lines.addEventListener("focusin", explain);
    lines.addEventListener("focusout", hide);
    root.listens = true;
  }

  // This is not a follower on the bus, which would tell it that the page keeps up with η and q by itself.
  document.removeEventListener("input", root.onSlide);
  document.addEventListener("input", (root.onSlide = write));
  write();
  return () => document.removeEventListener("input", root.onSlide);
}
