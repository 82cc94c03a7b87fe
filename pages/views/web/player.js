// Steps through the frames of an animation, each a caption and the nodes that glow.

class Player {
  constructor(view) {
    Object.assign(this, { view, frames: [], step: 0, timer: null });
  }

  load(frames = []) {
    if (JSON.stringify(frames) === JSON.stringify(this.frames)) return;
    clearInterval(this.timer);
    Object.assign(this, { frames, step: 0, timer: null });
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (frames.length && this.view.paint.autoplay && !still) this.run();
  }

  frame() {
    return this.frames[this.step];
  }

  show(step) {
    this.step = step % this.frames.length;
    this.view.refreshText();
    this.view.redraw();
  }

  next() {
    clearInterval(this.timer);
    this.show(this.step + 1);
  }

  play() {
    this.show(0);
    this.run();
  }

  run() {
    clearInterval(this.timer);
    this.timer = setInterval(() => {
      this.step + 1 < this.frames.length ? this.show(this.step + 1) : clearInterval(this.timer);
    }, Math.max(250, Math.min(1200, 8000 / this.frames.length)));
  }
}
