// What is drawn over vis-network's dots and arrows: role marks, names and previews.
// They keep their size on screen at any zoom, and recolouring does not redraw the graph.

const MARK_RADIUS = { least: 9, most: 16 };

function drawMark(ctx, mark, point, radius, background) {
  const path = new Path2D(mark.path);
  ctx.save();
  ctx.translate(point.x, point.y);
  ctx.scale(radius / 10, radius / 10);
  ctx.lineJoin = "round";
  ctx.strokeStyle = background;
  ctx.lineWidth = mark.hollow ? 5 : 3;
  ctx.stroke(path);
  ctx.fillStyle = ctx.strokeStyle = mark.colour;
  ctx.lineWidth = 3;
  mark.hollow ? ctx.stroke(path) : ctx.fill(path);
  ctx.restore();
}

function drawDisc(ctx, point, radius, colour, alpha) {
  ctx.globalAlpha = alpha;
  ctx.fillStyle = colour;
  ctx.beginPath();
  ctx.arc(point.x, point.y, radius, 0, 2 * Math.PI);
  ctx.fill();
  ctx.globalAlpha = 1;
}

function drawLine(ctx, from, to, colour, width, alpha) {
  Object.assign(ctx, { strokeStyle: colour, lineWidth: width, lineCap: "round", globalAlpha: alpha });
  ctx.beginPath();
  ctx.moveTo(from.x, from.y);
  ctx.lineTo(to.x, to.y);
  ctx.stroke();
  ctx.globalAlpha = 1;
}

// Writes each text at the first of its places that is still free, and drops it if none is.
class Lettering {
  constructor(ctx, look, width, height) {
    Object.assign(this, { ctx, look, width, height, taken: [] });
    Object.assign(ctx, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  }

  reserve(point, radius) {
    this.taken.push([point.x - radius, point.y - radius, point.x + radius, point.y + radius]);
  }

  write(text, point, gap, { size = 13, bold = false, faint = false, always = false } = {}) {
    const { ctx, look } = this;
    if (point.x < -20 || point.y < -20 || point.x > this.width + 20 || point.y > this.height + 20) return;
    ctx.font = `${bold ? 600 : 400} ${size}px ${look.font}`;
    const [w, h] = [ctx.measureText(text).width / 2 + 2, size / 2 + 1];
    const offsets = gap ? [[0, gap + h], [0, -gap - h], [gap + w, 0], [-gap - w, 0]] : [[0, 0]];
    const boxes = offsets.map(([dx, dy]) => {
      const x = Math.min(Math.max(point.x + dx, w), this.width - w);
      return [x - w, point.y + dy - h, x + w, point.y + dy + h];
    });
    const free = (b) => !this.taken.some((t) => b[0] < t[2] && t[0] < b[2] && b[1] < t[3] && t[1] < b[3]);
    const box = boxes.find(free) ?? (always ? boxes[0] : null);
    if (!box) return;
    this.taken.push(box);
    Object.assign(ctx, { strokeStyle: look.background, lineWidth: 4, fillStyle: look.text });
    ctx.strokeText(text, box[0] + w, box[1] + h);
    ctx.globalAlpha = faint ? 0.7 : 1;
    ctx.fillText(text, box[0] + w, box[1] + h);
    ctx.globalAlpha = 1;
  }
}

const shorten = (label) => ([...label].length > 22 ? [...label].slice(0, 21).join("") + "…" : label);
const figure = (value) => (typeof value === "number" ? String(Number(value.toPrecision(4))) : value);

function drawOverlay(view) {
  const { overlay, model, paint, look } = view;
  const [width, height, ratio] = [overlay.clientWidth, overlay.clientHeight, devicePixelRatio];
  Object.assign(overlay, { width: width * ratio, height: height * ratio });
  const ctx = overlay.getContext("2d");
  ctx.scale(ratio, ratio);
  const dot = view.dotRadius();
  const radius = Math.min(Math.max(dot * 1.15, MARK_RADIUS.least), MARK_RADIUS.most);
  const at = (label) => (model.nodes.has(label) ? view.screenOf(label) : null);
  const each = (labels, draw) => (labels ?? []).forEach((label) => at(label) && draw(at(label), label));
  const letters = new Lettering(ctx, look, width, height);

  view.graph.columns.forEach(([caption, middle, span], index) => {
    const [left, right] = [-1, 1].map((side) => view.toScreen({ x: middle + (side * span) / 2, y: 0 }).x);
    ctx.fillStyle = "#88888818";
    if (index % 2) ctx.fillRect(left, 0, right - left, height);
    letters.write(caption, { x: (left + right) / 2, y: 12 }, 0, { faint: true });
  });
  const selected = model.selected.map(at).filter(Boolean);
  if (selected.length === 2) drawLine(ctx, ...selected, look.accent, 10, 0.35);
  if (selected.length === 1) drawDisc(ctx, selected[0], radius * 2.1, look.accent, 0.25);
  each(paint.lit, (point) => drawDisc(ctx, point, radius * 1.8, paint.marks.lit, 0.4));
  for (const [label, strength] of view.player.frame()?.glow ?? []) {
    each([label], (point) => drawDisc(ctx, point, radius * (1.2 + 1.5 * strength), paint.marks.lit, 0.6));
  }
  if (view.preview) drawLine(ctx, view.preview.from, view.preview.to, look.accent, 3, 0.9);

  const marked = new Map();
  for (const [role, labels] of Object.entries(paint.roles)) {
    each(labels, (point, label) => {
      drawDisc(ctx, point, dot + (role !== "input"), role === "input" ? paint.marks.node : look.background, 1);
      drawMark(ctx, paint.marks[role], point, radius, look.background);
      marked.set(label, Math.max(marked.get(label) ?? 0, radius * (role === "input" ? 1.85 : 1.15)));
    });
  }
  marked.forEach((gap, label) => letters.reserve(at(label), gap - 1));
  const few = model.nodes.size <= 30;
  const name = (label) => shorten(label) + (paint.tags?.[label] ? ` (${paint.tags[label]})` : "");
  if (few) model.nodes.forEach((_, label) => letters.reserve(at(label), dot));
  marked.forEach((gap, label) => {
    letters.write(name(label), at(label), gap, { size: 14, bold: true, always: marked.size <= 12 });
  });
  for (const label of model.byDegree) {
    if (letters.taken.length > marked.size + 220) break;
    const style = { size: few ? 14 : 12, always: few && dot > 7 };
    if (!marked.has(label)) letters.write(name(label), at(label), dot + 2, style);
  }
  if (paint.mode === "edit" && model.edges.size <= 60) {
    for (const edge of model.edges.values()) {
      const weights = [...new Set(edge.weights ?? [1])].map(figure).join(" / ");
      if (weights !== "1") letters.write(weights, view.middleOf(edge), 0, { size: 12, faint: true });
    }
  }
}
