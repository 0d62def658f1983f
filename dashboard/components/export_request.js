// Tell Python when the Export button of any card is pressed.

export default function ({ setTriggerValue }) {
  window.psvdExportRequests?.abort();
  const listening = (window.psvdExportRequests = new AbortController());
  window.addEventListener("psvd:export", ({ detail }) => setTriggerValue("request", detail), { signal: listening.signal });
  return () => listening.abort();
}
