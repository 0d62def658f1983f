// One of two stacked pictures. The upper one has a handle that wipes it away to show the lower.

export default function ({ parentElement, data: bytes }) {
  const cut = bytes.indexOf(10); // a line of JSON, then the image file
  const data = JSON.parse(new TextDecoder().decode(bytes.subarray(0, cut)));
  const root = parentElement.querySelector(".psvd-wipe");
  const image = root.querySelector("img");
  const handle = root.querySelector("input");
  root.classList.toggle("upper", data.upper);
  root.style.setProperty("--aspect", data.aspect);
  root.querySelector("span").textContent = image.alt = data.label;
  image.onload = () => root.dispatchEvent(new Event("psvd:drawn", { bubbles: true }));
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(new Blob([bytes.subarray(cut + 1)]));
  handle.oninput = () => root.style.setProperty("--cut", `${handle.value}%`);
  return () => URL.revokeObjectURL(image.src);
}
