// The page's one line to the server: a numbered queue of events out, and the address bar in.
// Events stay queued until the server acknowledges them, so quick edits cannot be lost.

class Hub {
  constructor() {
    this.client = Math.random().toString(36).slice(2);
    Object.assign(this, { count: 0, events: [], acked: 0, opening: 0, canvases: {} });
    this.address = location.search + location.hash;
    addEventListener("popstate", () => this.follow());
    addEventListener("keydown", (event) => this.key(event));
    // Streamlit drops the query when it switches page, at a moment that it does not announce.
    setInterval(() => (this.writeAddress(), this.greet(), this.held && this.flush()), 150);
  }

  // Streamlit does not rerun when a connection returns, so a restarted server would miss one edit.
  greet() {
    const lost = !document.querySelector("[data-test-connection-state=CONNECTED]");
    if (this.lost && !lost) this.send({ type: "greet" });
    this.lost = lost;
  }

  // A new session, as after a restart of the server, first needs the scenario that is on screen.
  connect(session, deliver) {
    this.deliver = deliver;
    if (session.id === this.session) return;
    const [returning, waiting] = [Boolean(this.session), this.events.filter((e) => e.n > this.acked)];
    Object.assign(this, { session: session.id, events: [] });
    if (returning || session.waiting) this.open(this.address, true);
    waiting.forEach((event) => this.send(event));
  }

  send(event) {
    this.events.push({ ...event, n: ++this.count });
    this.flush();
    for (const canvas of Object.values(this.canvases)) canvas.update();
  }

  // A rerun asks for the page on screen, so one sent just after Back would cancel the switch.
  flush() {
    const trimmed = (path) => path?.replace(/\/$/, "");
    this.held = Date.now() < this.switching && trimmed(this.path) !== trimmed(location.pathname);
    const events = this.events.filter((each) => each.n > this.acked);
    if (!this.held) this.deliver({ session: this.session, client: this.client, events });
  }

  open(address, first) {
    this.address = address;
    this.send({ type: "open", address, first });
    this.opening = this.count;
  }

  follow() {
    this.switching = Date.now() + 10_000;
    const address = location.search + location.hash;
    if (address !== this.address && /[?&#](s|lesson)=/.test(address)) this.open(address, false);
  }

  writeAddress() {
    if (this.acked < this.opening || location.search + location.hash === this.address) return;
    history.replaceState(history.state, "", location.pathname + this.address);
  }

  key(event) {
    const typing = event.composedPath()[0].matches?.("textarea, input:not([type=radio], [type=checkbox], [type=range])");
    if (typing || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    const type = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key?.toLowerCase()];
    if (!type) return;
    event.preventDefault();
    this.send({ type });
  }

  ackOf(ack) {
    return ack?.client === this.client && ack.session === this.session ? ack.n : 0;
  }

  receive({ channel, name, data }, host) {
    if (channel === "address") {
      this.path = data.path;
      if (this.held) this.flush();
      this.acked = Math.max(this.acked, this.ackOf(data.ack));
      this.events = this.events.filter((event) => event.n > this.acked - 200);
      if (data.ack.session === this.session && this.ackOf(data.ack) >= this.opening) this.address = data.address;
      return this.writeAddress();
    }
    if (channel in WIDGETS) return WIDGETS[channel](host, data, this);
    const pending = (ack) => (name === "main" ? this.events.filter((e) => e.n > this.ackOf(ack)) : []);
    const canvas = (this.canvases[name] ??= new NetworkCanvas((event) => this.send(event), pending));
    if (channel === "graph") canvas.attach(host);
    canvas.update({ [channel]: typeof data === "string" ? JSON.parse(data) : data });
  }
}

export default function ({ data, setStateValue }) {
  const lab = (window.sensorLab ??= { inbox: [] });
  lab.hub ??= new Hub();
  lab.hub.connect(data, (queue) => setStateValue("queue", queue));
  for (const message of lab.inbox.splice(0)) lab.hub.receive(...message);
}
