// After a laptop has slept, the server has ended this tab's session. Asking for a run at once starts a new
// one from the link, so that the visitor's first move is not spent on that.

const TICK_MS = 1000;
const SLEPT_MS = 90_000; // more than a background tab's slowed timers ever leave between ticks

export default function ({ setTriggerValue }) {
  let last = Date.now();
  const timer = setInterval(() => {
    if (Date.now() - last > SLEPT_MS) setTriggerValue("woke", true);
    last = Date.now();
  }, TICK_MS);
  return () => clearInterval(timer);
}
