// Draws nothing. It carries a live figure to its chart, the link to the address bar, or word that the page is done.

export default function ({ data }) {
  if (data.link) {
    // Replacing keeps a drag out of the Back button's history; waiting keeps within browsers' rate limits.
    clearTimeout(window.psvdLinkTimer);
    window.psvdLinkTimer = setTimeout(() => history.replaceState(history.state, "", `?${data.link}`), 150);
    return;
  }
  if (data.figure) {
    (window.psvdLive ??= {})[data.name] = data;
    document.querySelector(`[data-chart="${data.name}"]`)?.draw(data.figure);
  } else {
    document.body.dataset.run = data.run;
  }
  requestAnimationFrame(() => window.dispatchEvent(new Event("psvd:answered")));
}
