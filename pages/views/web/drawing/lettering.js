// Names and numbers on the canvas. Each goes in the first free place around its node, or is left out.

const AROUND = {
  below: [[0, 1], [0, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]],
  above: [[0, -1], [1, 0], [-1, 0], [1, -1], [-1, -1], [0, 1]],
  centre: [[0, 0], [1, -1], [0, -1], [1, 0], [0, 1], [-1, 0]],
};
const LEADS = [0, 14, 30, 50, 76];

const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
const boxAround = ({ x, y }, w, h = w) => [x - w, y - h, x + w, y + h];
const shorten = (label) => ([...label].length > 22 ? [...label].slice(0, 21).join("") + "…" : label);
const figure = (value, digits = 4) => (typeof value === "number" ? String(Number(value.toPrecision(digits))) : value);
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
const amount = (value) => (value < 1e5 ? String(value) : COMPACT.format(value));

// Nothing is written over what is `kept`: marks, buttons and other text. Plain dots are only `avoided`.
class Lettering {
  constructor(ctx, look, width, height) {
    Object.assign(this, { ctx, look, width, height, kept: [], avoided: [], written: [] });
    Object.assign(ctx, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  }

  room(point, gap, [w, h], sides, leads = [0]) {
    const boxes = leads.flatMap((lead) =>
      AROUND[sides].map(([dx, dy]) => {
        const out = (gap + lead) * (dx && dy && !lead ? 0.7 : 1);
        const x = Math.min(Math.max(point.x + dx * (out + w), w), this.width - w);
        const leader = [0.1, 0.5, 0.9].map((share) => gap + share * lead).map((far) => boxAround({ x: point.x + dx * far, y: point.y + dy * far }, 1));
        return Object.assign(boxAround({ x, y: point.y + dy * (out + h) }, w, h), { lead, leader: lead ? leader : [] });
      }),
    );
    const clear = (box, of) => !of.some((other) => overlap(box, other));
    const free = boxes.filter((box) => box[1] >= 0 && box[3] <= this.height && clear(box, this.kept));
    const plain = free.filter((each) => each.leader.every((part) => clear(part, this.kept)));
    const box = plain.find((each) => each.lead === plain[0].lead && clear(each, this.avoided)) ?? plain[0] ?? free[0];
    if (box) this.kept.push(box);
    return box;
  }

  // A name that matters moves out on a leader line if there is no room beside its node.
  write(text, point, gap, { size = 13, bold = false, faint = false, insist = false } = {}) {
    const { ctx, look } = this;
    ctx.font = `${bold ? 600 : 400} ${size}px ${look.font}`;
    const [w, h] = [ctx.measureText(text).width / 2 + 2, size / 2 + 1];
    const box = this.room(point, gap, [w, h], gap ? "below" : "centre", insist ? LEADS : [0]);
    if (!box) return;
    this.written.push({ text, box });
    if (box.lead) {
      const end = { x: Math.min(Math.max(point.x, box[0]), box[2]), y: Math.min(Math.max(point.y, box[1]), box[3]) };
      drawLine(ctx, towards(point, end, gap), end, look.text, 1, 0.6);
    }
    Object.assign(ctx, { strokeStyle: look.background, lineWidth: 4, fillStyle: look.text });
    ctx.strokeText(text, box[0] + w, box[1] + h);
    ctx.globalAlpha = faint ? 0.8 : 1;
    ctx.fillText(text, box[0] + w, box[1] + h);
    ctx.globalAlpha = 1;
  }

  // A small tag of `[text, colour]` cells that sits on its node.
  badge(cells, point, gap) {
    const { ctx, look } = this;
    ctx.font = `400 12px ${look.font}`;
    const widths = cells.map(([text]) => ctx.measureText(text).width + 9);
    const box = this.room(point, gap, [widths.reduce((a, b) => a + b) / 2, 7.5], "above");
    if (!box) return;
    this.written.push({ text: cells.map(([text]) => text).join("|"), box });
    let left = box[0];
    cells.forEach(([text, colour], index) => {
      const [first, last] = [index ? 0 : 5, index + 1 < cells.length ? 0 : 5];
      ctx.beginPath();
      ctx.roundRect(left, box[1], widths[index], 15, [first, last, last, first]);
      for (const fill of [look.background, `${colour}38`]) {
        ctx.fillStyle = fill;
        ctx.fill();
      }
      ctx.fillStyle = look.text;
      ctx.fillText(text, left + widths[index] / 2, box[1] + 8);
      left += widths[index];
    });
  }
}
