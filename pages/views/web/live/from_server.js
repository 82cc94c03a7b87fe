// Starts the live page on the scenario in its address. The server computes each frame when asked.

const link = location.search + location.hash;
const fetched = new Map();
let asking;

// Dropping a request lets the server drop its work.
async function ask(places) {
  asking?.abort();
  if (fetched.has(String(places))) return fetched.get(String(places));
  const { signal } = (asking = new AbortController());
  if (places) await new Promise((resume) => setTimeout(resume, 40)); // A slider in motion moves on.
  const request = fetch(location.pathname, { method: "POST", body: JSON.stringify({ link, places }), signal });
  const reply = await request.then((response) => response.json()).catch(() => ({ fault: "The server did not answer. Is it still running?" }));
  if (reply.fault) throw new Error(reply.fault);
  fetched.set(String(places ?? reply.heading.sliders.map((slider) => slider.start)), reply);
  return reply;
}

addEventListener("hashchange", () => location.reload());
byId("answer").append(element("p", { className: "lab-text aside", textContent: "Computing…" }));
ask(null).then(
  ({ heading }) => {
    byId("actions").append(element("a", { href: `./${link}`, target: "_blank", textContent: "Open in the lab" }));
    new Viewer(heading, async (places) => (await ask(places)).frame).follow();
  },
  (error) => showFault(error.message),
);
