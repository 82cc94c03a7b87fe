// What is drawn over vis-network's dots and arrows: role marks, numbers, names and previews.
// They keep their size on screen at any zoom, and recolouring does not redraw the graph.

const FEW = 60;
const LEAST_DOT = 1.8;
const ROOM_FOR_A_NAME = 3000; // Square pixels for each node in view, below which only marks are named.

function drawMark(ctx, mark, point, radius, background) {
  const path = new Path2D(mark.path);
  ctx.save();
  ctx.translate(point.x, point.y);
  ctx.scale(radius / 10, radius / 10);
  ctx.lineJoin = "round";
  ctx.strokeStyle = background;
  ctx.lineWidth = mark.hollow ? 4 : 3;
  ctx.stroke(path);
  ctx.fillStyle = ctx.strokeStyle = mark.colour;
  ctx.lineWidth = mark.dashed ? 1.8 : 2.6;
  ctx.setLineDash(mark.dashed ? [4, 3] : []);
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

function towards(from, to, length) {
  const share = Math.min(length / Math.hypot(to.x - from.x, to.y - from.y), 0.5);
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

function drawOverlay(view) {
  const { overlay, model, look } = view;
  const [width, height, ratio] = [overlay.clientWidth, overlay.clientHeight, devicePixelRatio];
  Object.assign(overlay, { width: width * ratio, height: height * ratio });
  const ctx = overlay.getContext("2d");
  ctx.scale(ratio, ratio);
  const dot = Math.max(view.dotRadius(), LEAST_DOT);
  const least = Object.values(view.paint.roles).flat().length > FEW ? 5 : 8;
  const points = new Map();
  for (const label of model.byDegree) {
    const point = view.screenOf(label);
    if (point.x > -20 && point.y > -20 && point.x < width + 20 && point.y < height + 20) points.set(label, point);
  }
  const letters = new Lettering(ctx, look, width, height);
  for (const { offsetLeft: x, offsetTop: y, offsetWidth: w, offsetHeight: h } of [view.views, view.prompt, view.camera]) {
    if (w) letters.kept.push([x, y, x + w, y + h]);
  }
  const scene = {
    ctx,
    letters,
    points,
    dot,
    radius: Math.min(Math.max(dot * 1.15, least), 16),
    roomy: points.size <= Math.max(30, (width * height) / ROOM_FOR_A_NAME),
    each: (labels, draw) => labels?.forEach((label) => points.has(label) && draw(points.get(label), label)),
  };
  drawGround(view, scene);
  const reaches = drawRoles(view, scene);
  drawText(view, scene, reaches);
  const marks = [...reaches].map(([label, reach]) => ({ label, box: boxAround(points.get(label), reach - 2) }));
  view.drawn = { marks, texts: letters.written };
  if (view.roomy !== scene.roomy) Object.assign(view, { roomy: scene.roomy }).refreshText();
}

// What lies under the marks: columns, highlights, and the shading of the view in hand.
function drawGround(view, { ctx, letters, points, dot, radius, each }) {
  const { model, paint, look } = view;
  // vis-network leaves out a marked dot, and draws arrows to its centre.
  const marked = model.nodes.size <= FEW ? Object.values(paint.roles).flat() : [];
  each(marked.length ? paint.roles.input : [], (point) => drawDisc(ctx, point, radius * 1.6, look.background, 1));
  view.graph.columns.forEach(([, middle, span], index) => {
    const [left, right] = [-1, 1].map((side) => view.toScreen({ x: middle + (side * span) / 2, y: 0 }).x);
    ctx.fillStyle = "#88888818";
    if (index % 2) ctx.fillRect(left, 0, right - left, letters.height);
  });
  const selected = model.selected.filter((label) => model.nodes.has(label)).map((label) => view.screenOf(label));
  if (selected.length === 2) drawLine(ctx, ...selected, look.accent, 10, 0.35);
  if (selected.length === 1) drawDisc(ctx, selected[0], radius * 2.1, look.accent, 0.25);
  each([view.cursor], (point) => drawDisc(ctx, point, radius * 2.4, look.accent, 0.4));
  const halo = model.nodes.size > FEW ? Math.max(dot * 1.8, 6) : radius * 1.9;
  each(view.layer ?? paint.lit, (point) => drawDisc(ctx, point, halo, paint.marks.lit, 0.5));
  for (const [label, strength] of view.player.frame()?.glow ?? []) {
    each([label], (point) => drawDisc(ctx, point, radius * (1.2 + 1.5 * strength), paint.marks.lit, 0.6));
  }
  if (view.preview) drawLine(ctx, view.preview.from, view.preview.to, look.accent, 3, 0.9);
  if (view.show === "weights") drawWeights(view, ctx, points, dot);
  const shading = view.measures.shading();
  const dots = (ctx) => {
    each(dot > LEAST_DOT ? marked : [...points.keys()], (point) => drawDisc(ctx, point, dot, paint.marks.node, 1));
    for (const [label, point] of shading ? points : []) {
      drawDisc(ctx, point, dot + 0.5, look.background, 1);
      drawDisc(ctx, point, dot + 0.5, paint.marks.node, 0.3);
      drawDisc(ctx, point, dot + 0.5, shading.colour, shading.strength(model.nodes.get(label).index) || 0);
    }
  };
  if (model.nodes.size <= FEW || !view.overlay.width || !view.overlay.height) return dots(ctx);
  const { x, y } = view.toScreen({ x: 0, y: 0 });
  drawKept(view, ctx, [model, shading?.values, look.background, x, y, view.network.getScale()], dots);
}

// Thousands of dots take longer than a click may, so their picture is kept until one of `inputs` changes.
function drawKept(view, ctx, inputs, draw) {
  const { width, height } = view.overlay;
  const kept = (view.kept ??= { sheet: element("canvas"), inputs: [] });
  inputs.push(width, height, devicePixelRatio);
  if (inputs.some((input, index) => input !== kept.inputs[index])) {
    const sheet = Object.assign(kept.sheet, { width, height }).getContext("2d");
    sheet.setTransform(ctx.getTransform());
    draw(sheet);
    kept.inputs = inputs;
  }
  ctx.drawImage(kept.sheet, 0, 0, width / devicePixelRatio, height / devicePixelRatio);
}

function drawWeights(view, ctx, points, dot) {
  const size = (edge) => Math.max(...(edge.weights ?? [1]).map(Math.abs));
  const edges = [...view.model.edges.values()].filter((edge) => edge.from !== edge.to);
  const [low, top] = extent(edges.map(size));
  for (const edge of low < top ? edges : []) {
    if (!endsOf(edge).some((end) => points.has(end))) continue;
    const [a, b] = endsOf(edge).map((end) => view.screenOf(end));
    const thickness = (Math.max(Math.min(dot * 0.7, 8), 3) * size(edge)) / top;
    if (thickness > 0.5) drawLine(ctx, towards(a, b, dot * 1.7), towards(b, a, dot * 1.7), view.paint.marks.edge, thickness, 0.4);
  }
}

// Returns how far the marks of each marked node reach, with sensors first.
function drawRoles(view, { ctx, dot, radius, each }) {
  const { paint, look } = view;
  const roles = Object.entries(paint.roles).map(([role, labels]) => [paint.marks[role], labels]);
  const [solid, hollow] = [false, true].map((kind) => roles.filter(([mark]) => mark.hollow === kind));
  const reaches = new Map();
  for (const [mark, labels] of [...solid, ...hollow]) {
    each(labels, (_, label) => reaches.set(label, Math.max(reaches.get(label) ?? 0, (radius * mark.reach) / 10)));
  }
  for (const [mark, labels] of [...hollow, ...solid]) {
    each(labels, (point) => {
      if (mark.reach < 15) drawDisc(ctx, point, dot + 1, look.background, 1);
      drawMark(ctx, mark, point, radius, look.background);
    });
  }
  return reaches;
}

function drawText(view, { letters, points, dot, roomy }, reaches) {
  const { model, graph, paint } = view;
  reaches.forEach((reach, label) => letters.kept.push(boxAround(points.get(label), reach - 1)));
  if (roomy) points.forEach((point) => letters.avoided.push(boxAround(point, dot)));
  for (const [caption, middle] of graph.columns) {
    const { x } = view.toScreen({ x: middle, y: 0 });
    if (x > 0 && x < letters.width) letters.write(caption, { x, y: letters.height - 12 }, 0, { faint: true });
  }
  const sites = new Set(paint.roles.forbidden);
  const marked = [...reaches.keys()].filter((label) => roomy || !sites.has(label)).slice(0, roomy ? 400 : 24);
  const others = [...points.keys()].filter((label) => !reaches.has(label));
  const plain = roomy ? others : view.network.getScale() >= 2 * view.fitted ? landmarks(others, points) : [];
  const gap = (label) => reaches.get(label) ?? dot + 1;
  const size = points.size <= 30 ? 13.5 : 12;
  for (const label of marked) {
    letters.write(shorten(label), points.get(label), gap(label), { size: 14, bold: !sites.has(label), insist: true });
  }
  for (const label of plain) letters.write(shorten(label), points.get(label), gap(label) + 1, { size });
  const badgeOf = view.measures.badges();
  for (const label of badgeOf && roomy ? [...marked, ...plain] : []) {
    const { index } = model.nodes.get(label);
    if (index !== undefined) letters.badge(badgeOf(index), points.get(label), gap(label));
  }
  const weighing = view.show === "weights";
  if (!roomy || !(weighing || (paint.mode === "edit" && !badgeOf))) return;
  letters.kept.push(...letters.avoided);
  const edges = [...model.edges.values()].filter((edge) => endsOf(edge).every((end) => points.has(end)));
  for (const edge of edges.length <= 2 * FEW ? edges : []) {
    const weights = [...new Set(edge.weights ?? [1])].map((weight) => figure(weight, 3)).join(" / ");
    if (weighing || weights !== "1") letters.write(weights, view.middleOf(edge), 0, { size: 12, faint: !weighing });
  }
}

// On the way in, the largest hub of each part of the view is named first.
function landmarks(byDegree, points) {
  const chosen = [];
  const near = (a, b) => Math.hypot(a.x - b.x, a.y - b.y) < 100;
  for (const label of byDegree) if (!chosen.some((other) => near(points.get(label), points.get(other)))) chosen.push(label);
  return chosen;
}

function extent(values) {
  const numbers = values.filter((value) => typeof value === "number");
  return [numbers.reduce((a, b) => Math.min(a, b), Infinity), numbers.reduce((a, b) => Math.max(a, b), -Infinity)];
}
