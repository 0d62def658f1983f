// Two stacked pictures. The upper one has a handle that wipes it away to show the lower.
// While a slider moves, a canvas takes the upper one's place, and shows a sum of layers or a frame from the tape.

import { bus } from "./bus.js";
import { Layers, toPixels } from "./layers.js";

function showPicture(root, header, file) {
  const image = root.querySelector("img");
  root.classList.toggle("upper", header.upper);
  root.style.setProperty("--aspect", header.aspect);
  image.alt = header.label;
  root.label = header.label;
  if (!root.classList.contains("moving")) root.querySelector("span").textContent = header.label;
  image.onload = () => {
    if (!bus.isAhead()) root.stop?.();
    root.dispatchEvent(new Event("psvd:drawn", { bubbles: true }));
  };
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(new Blob([file]));
  const handle = root.querySelector("input");
  handle.oninput = () => root.style.setProperty("--cut", `${handle.value}%`);
}

function pixelsOf(image) {
  const size = { width: image.naturalWidth, height: image.naturalHeight };
  const context = Object.assign(document.createElement("canvas"), size).getContext("2d");
  context.drawImage(image, 0, 0);
  return context.getImageData(0, 0, size.width, size.height).data;
}

function followSliders(root, { sliders, taped, mode, gain }) {
  const [canvas, image] = [root.querySelector("canvas"), root.querySelector("img")];
  const stack = root.closest(".st-key-wipe");
  let picture, original;

  function present(label, draw) {
    const size = { width: image.naturalWidth, height: image.naturalHeight };
    if (!size.width || !bus.isAhead()) return;
    if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
    draw(canvas.getContext("2d"));
    root.classList.add("moving");
    root.querySelector("span").textContent = label;
    root.dispatchEvent(new Event("psvd:drawn", { bubbles: true }));
  }

  // The sidebar's run has the first layers. Beyond them, the exact method's take over.
  function showRank(rank) {
    const sets = [...stack.querySelectorAll(".psvd-wipe")].map(({ layers }) => layers);
    const layers = sets.find((set) => set?.count >= rank);
    if (!layers) return false;
    present(layers.labels[rank - 1], (context) => {
      picture ??= new ImageData(
        new Uint8ClampedArray(4 * canvas.width * canvas.height).fill(255),
        canvas.width,
      );
      if (mode === "residual") original ??= pixelsOf(stack.querySelector("img"));
      const values = mode === "layer" ? layers.alone(rank - 1) : layers.upTo(rank);
      context.putImageData(toPixels(picture, values, original, gain), 0, 0);
    });
  }

  function showTaped(slider) {
    if (bus.tape.slider !== slider) return false;
    const frame = bus.nearest(bus.tape.charts.wipe ?? {}, slider);
    if (frame && frame !== root.frame) {
      root.frame = frame;
      const next = Object.assign(new Image(), { src: JSON.parse(frame).sketch[0].source });
      next.onload = () => present(root.label.split(" · ")[0], (context) => context.drawImage(next, 0, 0));
    }
    return bus.isOnTape(slider);
  }

  const follow = (name) =>
    !bus.isAhead() || (taped.includes(name) ? showTaped(name) : showRank(bus.value(name)));
  bus.follow(root, [...sliders, ...taped], follow, taped);
  root.stop ??= () => {
    if (!image.complete) return; // its onload comes back here
    root.frame = undefined;
    root.classList.remove("moving");
    root.querySelector("span").textContent = root.label;
  };
  window.addEventListener("psvd:caught-up", root.stop);
}

export default function ({ parentElement, data: bytes }) {
  const cut = bytes.indexOf(10); // a line of JSON, then an image file or layers
  const header = JSON.parse(new TextDecoder().decode(bytes.subarray(0, cut)));
  const root = parentElement.querySelector(".psvd-wipe");
  root.hidden = Boolean(header.labels);
  if (header.labels) {
    if (root.layers?.checksum !== header.checksum) root.layers = new Layers(header, bytes.subarray(cut + 1));
    Object.assign(root.layers, { labels: header.labels, checksum: header.checksum });
    const prepare = () => root.layers.prepare() && (root.timer = setTimeout(prepare, 20));
    clearTimeout(root.timer);
    root.timer = setTimeout(prepare, 200);
    return () => clearTimeout(root.timer);
  }
  showPicture(root, header, bytes.subarray(cut + 1));
  if (header.upper) followSliders(root, header);
  return () => {
    window.removeEventListener("psvd:caught-up", root.stop);
    URL.revokeObjectURL(root.querySelector("img").src);
  };
}
