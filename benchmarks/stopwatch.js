// Times each press of the mouse or of Enter until the frame after `target` changes.
(target) => {
  window.latencies = [];
  let start = null;
  const begin = (event) => (start ??= event.timeStamp);
  addEventListener("pointerup", begin, true);
  addEventListener("keydown", (event) => event.key === "Enter" && begin(event), true);
  const read = () => target.ariaLabel ?? target.textContent;
  let shown = read();
  new MutationObserver(() => {
    if (read() === shown || start === null) return;
    const began = start;
    [shown, start] = [read(), null];
    requestAnimationFrame(() => latencies.push(performance.now() - began));
  }).observe(target, { attributes: true, characterData: true, childList: true, subtree: true });
}
