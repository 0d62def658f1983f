// A card's Export button. It hands the figure on screen to export_request.js, and export.py opens the dialog.

// Fill the empty <span class="export"> in the card's header. This is called again whenever the card gets new data.
export function offerExport(card, place) {
  if (place.firstChild) return;
  const button = Object.assign(document.createElement("button"), { textContent: "Export" });
  button.setAttribute("aria-label", "Export this figure");
  button.setAttribute("aria-haspopup", "dialog");
  button.onclick = () => {
    if (!card.querySelector(".plot").data) return; // nothing is drawn yet
    const filling = card.querySelector("header .fill[aria-pressed=true]");
    filling?.click(); // a card that fills the screen would hide the dialog
    const request = { name: card.dataset.chart, figure: JSON.stringify(figureOnScreen(card)) };
    window.dispatchEvent(new CustomEvent("psvd:export", { detail: request }));
  };
  place.append(button);
}

// The figure in the colours of paper, with the zoom, the camera and the hidden groups that the user has set.
function figureOnScreen(card) {
  const { data, layout } = JSON.parse(card.figure);
  const plot = card.querySelector(".plot");
  for (const [name, axis] of Object.entries(plot.layout)) {
    if (/^[xy]axis/.test(name) && layout[name] && axis.autorange === false) {
      Object.assign(layout[name], { range: axis.range, autorange: false });
    }
  }
  if (layout.scene) layout.scene.camera = plot.layout.scene.camera;
  return { data: data.filter((trace, i) => plot.data[i]?.visible !== "legendonly"), layout };
}
