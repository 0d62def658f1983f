// Tell Python when the Export button of any card is pressed.

let latest;

export default function ({ setTriggerValue }) {
  latest?.abort();
  const listening = (latest = new AbortController());
  window.addEventListener("psvd:export", ({ detail }) => setTriggerValue("request", detail), {
    signal: listening.signal,
  });
  return () => listening.abort();
}
