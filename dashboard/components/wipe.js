// One of two stacked pictures. The upper one has a handle that wipes it away to show the lower.

export default function ({ parentElement, data }) {
  const root = parentElement.querySelector(".psvd-wipe");
  const image = root.querySelector("img");
  const handle = root.querySelector("input");
  root.classList.toggle("upper", data.upper);
  root.style.setProperty("--aspect", data.aspect);
  root.querySelector("span").textContent = image.alt = data.label;
  image.onload = () => root.dispatchEvent(new Event("psvd:drawn", { bubbles: true }));
  if (image.src !== data.source) image.src = data.source;
  handle.oninput = () => root.style.setProperty("--cut", `${handle.value}%`);
}
