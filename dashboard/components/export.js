// Saving a card's figure as a file. The card's header calls `offerExport`.

// Fill the empty <span class="export"> in the card's header. This is called again whenever the card gets new data.
function offerExport(card, place) {
  if (place.firstChild) return;
  for (const format of ["svg", "png"]) {
    const button = Object.assign(document.createElement("button"), { textContent: format.toUpperCase() });
    button.setAttribute("aria-label", `Save this figure as ${button.textContent}`);
    button.dataset.format = format;
    button.onclick = () => save(card, format);
    place.append(button);
  }
}

// Save the figure on white, with the view that is on screen, and as vectors where that is bearable.
async function save(card, format) {
  const { data, layout } = JSON.parse(card.figure);
  const plot = card.querySelector(".plot");
  const points = plot._fullData.reduce((sum, trace) => sum + (trace.x?.length ?? 0), 0);
  data.forEach((trace, i) => {
    if (trace.type === "scattergl" && points <= 20000) trace.type = "scatter";
    trace.visible = plot.data[i].visible;
  });
  for (const axis of ["xaxis", "yaxis"]) {
    if (plot.layout[axis]?.autorange === false) layout[axis].range = plot.layout[axis].range;
  }
  if (layout.scene) layout.scene.camera = plot.layout.scene.camera;
  Object.assign(layout, { paper_bgcolor: "white", plot_bgcolor: "white" });
  Object.assign(layout.font, { family: "Helvetica, Arial, sans-serif", size: 15 });
  const size = { width: 900, height: 600, scale: format === "png" ? 3 : 1 };
  await window.Plotly.downloadImage({ data, layout }, { format, filename: card.dataset.chart, ...size });
}
