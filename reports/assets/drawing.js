const GUTTER = 84, LETTER = 7.2, NAMED_SCALE = 5;
// More shapes than these make scrolling slow, and cannot be told apart anyway.
const MAX_ARROWS = 900, MAX_BARS = 600;

// Drawing is the part of a run that is in view. Foreign text enters it through textContent alone.
class Drawing {
  constructor(run, { width, scale, offset, chosen }) {
    Object.assign(this, { run, width, scale, offset, chosen, shapes: [], labels: [], items: new Map(), named: new Map(), remarks: new Map() });
    [this.first, this.last] = [offset / scale, (offset + width - GUTTER) / scale];
    this.slots();
    run.lanes.forEach((lane) => this.lane(lane));
    this.incidents();
    this.gaps();
    this.visible = run.shown.filter((m) => this.sees(m));
    const arrows = this.thinned(this.visible, MAX_ARROWS);
    arrows.forEach((m) => this.arrow(m));
    this.thinned(run.bars.filter((bar) => this.sees(bar)), MAX_BARS).forEach((bar) => this.bar(bar));
    this.moment();
    this.shapes = this.shapes.concat(this.labels);
    this.gutter();
  }

  x(place) {
    return GUTTER + place * this.scale - this.offset;
  }

  clamp(place) {
    return Math.min(Math.max(this.x(place), GUTTER - 4), this.width + 4);
  }

  sees(item) {
    return item.x1 >= this.first && item.x0 <= this.last;
  }

  thinned(items, limit) {
    const stride = Math.ceil(items.length / limit);
    this.isThinned ||= stride > 1;
    return items.filter((item, i) => i % stride === 0 || item.blamed || item === this.chosen);
  }

  add(tag, className, attributes, into = this.shapes) {
    const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries({ class: className, ...attributes })) shape.setAttribute(name, value);
    into.push(shape);
    return shape;
  }

  text(className, x, y, words, room = Infinity, more = {}) {
    const letters = Math.floor(room / LETTER);
    if (letters < Math.min(4, words.length)) return;
    const shown = words.length > letters ? words.slice(0, letters - 1) + "…" : words;
    this.add("text", className, { x, y, ...more }, this.labels).textContent = shown;
  }

  slots() {
    this.run.slots.forEach((slot, i) => {
      const [x, end] = [this.clamp(slot.x0), this.clamp(slot.x1)];
      if (end - x < 2) return;
      if (i % 2) this.add("rect", "band", { x, y: 0, width: end - x, height: this.run.height });
      this.add("path", "rule", { d: `M${x} 0V${this.run.height}` });
      this.text("strong", Math.max(x, GUTTER) + 4, 15, slot.title, end - x);
    });
  }

  lane(lane) {
    this.add("path", lane.role ? "life" : "rule", { d: `M${GUTTER} ${lane.y}H${this.clamp(this.run.length)}` });
    for (const span of lane.spans ?? []) {
      const [x, end] = [this.clamp(this.run.slots[span.first - 1].x0), this.clamp(this.run.slots[span.last - 1].x1)];
      if (end - x < 2) continue;
      if (span.down) this.downtime(lane, span.down, x, end);
      if (span.leads) this.add("path", "leads", { d: `M${x} ${lane.y}H${end}` });
      if (span.suspected) this.add("path", "suspected", { d: `M${x} ${lane.y + 11}H${end}` });
      const words = [span.leads && `★ ${span.leads}`, span.down, span.suspected].filter(Boolean).join(", ");
      if (words) this.text("halo strong", Math.max(x, GUTTER) + 4, lane.y + (lane.tall ? -14 : 4), words, end - x);
    }
  }

  downtime(lane, kind, x, end) {
    this.add("rect", kind === "frozen" ? "frozen" : "crashed", { x, y: lane.y - 11, width: end - x, height: 22 });
  }

  incidents() {
    for (const incident of this.run.incidents.filter((each) => this.sees(each))) {
      const lane = this.run.byId.get(incident.from?.[0]), [x, end] = [this.clamp(incident.x0), this.clamp(incident.x1)];
      if (!lane) continue;
      const down = { freeze: "frozen", crash: "crashed" }[incident.kind];
      if (down) this.downtime(lane, down, x, end);
      const to = incident.to?.join(" ") ?? "";
      if (!lane.role) {
        this.text("halo dim", x - 2, lane.y + 4, incident.kind === "reach" ? `only to ${to} ▸` : `${incident.kind} ▸`, x - GUTTER, { "text-anchor": "end" });
        continue;
      }
      const words = down ? `${down} in mid-slot` : `${incident.kind} ${incident.from.join(" ")}${to && " → " + to}`;
      this.add("path", "incident", { d: `M${x} ${lane.y - 11}v${lane.tall ? 34 : 22}` });
      this.remark(lane, x, "halo strong", `▸ ${words}`);
    }
  }

  gaps() {
    for (const gap of this.run.gaps.filter((each) => this.sees(each))) {
      const [x, end] = [this.clamp(gap.x0), this.clamp(gap.x1)];
      this.add("rect", "gap", { x, y: HEADER, width: Math.max(2, end - x), height: this.run.height - HEADER });
      this.text("halo late strong", Math.max(x, GUTTER) + 4, HEADER + 12, `${gap.messages} messages are cut here`, Math.max(end - x, 40));
    }
  }

  // remark writes under a lane, at the first free place from x on.
  remark(lane, x, className, words) {
    const taken = this.remarks.get(lane) ?? [], width = (words.length + 2) * LETTER;
    let start = Math.max(x, GUTTER) + 4;
    for (const other of taken.sort((a, b) => a.start - b.start)) {
      if (start < other.end && other.start < start + width) start = other.end;
    }
    this.remarks.set(lane, [...taken, { start, end: start + width }]);
    this.text(className, start, lane.y + (lane.tall ? 23 : 4), words);
  }

  arrow(m) {
    const [x, y] = [this.x(m.x0), m.from.y], lost = m.delivered === null;
    const [endX, endY] = lost ? [x + 10, y + Math.sign(m.to.y - y) * 22] : [this.x(m.x1), m.to.y];
    const angle = Math.atan2(endY - y, endX - x);
    const barb = (turn) => `M${endX} ${endY}l${-6 * Math.cos(angle + turn)} ${-6 * Math.sin(angle + turn)}`;
    // An arrow may start far out of view, and a browser would work out every dash of it.
    const along = (at) => `${at} ${endX === x ? y : y + ((endY - y) * (at - x)) / (endX - x)}`;
    const shaft = `M${along(Math.max(x, 0))}L${endX > this.width ? along(this.width + 8) : `${endX} ${endY}`}`;
    // Strokes shorter than a dash stay whole.
    const head = lost ? `M${endX} ${endY}l3 3m-3 -3l-3 3m3 -3l3 -3m-3 3l-3 -3` : barb(0.4) + barb(-0.4);
    const ofClient = !m.from.role || !m.to.role;
    const kinds = ["arrow", ofClient && "client", m.held && "held", m.blamed && "blamed", m === this.chosen && "chosen"];
    this.add("path", kinds.filter(Boolean).join(" "), { d: shaft + head });
    this.items.set(this.add("path", "reach", { d: shaft }), m);
    const degrees = (angle * 180) / Math.PI;
    if (m.blamed) {
      const words = m.whileFrozen ? `✗ ${m.name}, sent while frozen` : m.picked ? `● ${m.name} held back` : `✗ ${m.name}`;
      if (this.isFree(`alarm ${m.from.id}`, x, 140)) this.remark(m.from, Math.min(x, this.width - (words.length + 1) * LETTER), "halo alarm", words);
    } else if (this.scale < NAMED_SCALE || ofClient || lost) {
      return;
    } else if (m.held) {
      // What a late message is matters where it arrives.
      if (this.isFree(`late ${m.to.id}`, endX, 70)) this.text("halo tiny late", endX - 4, endY - 4, m.name, 130, { "text-anchor": "end" });
    } else if (this.isFree(`${m.from.id} ${m.name}`, x, 4 * this.scale) && this.isFree(m.from.id, x, 9)) {
      this.text("tiny", x + 6, y - 2, m.name, Math.min(130, Math.hypot(endX - x, endY - y) * 1.2), { transform: `rotate(${degrees} ${x} ${y})` });
    }
  }

  // isFree takes a place for a label, unless one of its kind is too near.
  isFree(kind, x, distance) {
    const taken = this.named.get(kind) ?? [];
    return taken.every((other) => Math.abs(other - x) >= distance) && Boolean(this.named.set(kind, [...taken, x]));
  }

  bar(bar) {
    if (bar.event) return this.event(bar);
    const lane = this.run.byId.get(bar.lane), [x, end] = [this.clamp(bar.x0), this.clamp(bar.x1)];
    // A server's own calls lie under its line, and leave the labels to its arrows.
    const slim = lane.role && !bar.blamed, [y, height] = slim ? [lane.y + 3, 6] : [lane.y - 9, 18];
    const kinds = ["bar", bar.return === null && "open", bar.blamed && "blamed", bar === this.chosen && "chosen"];
    this.items.set(this.add("rect", kinds.filter(Boolean).join(" "), { x, y, height, width: Math.max(2, end - x), rx: 3 }), bar);
    if (bar.blamed) {
      // On a narrow screen the end is kept, since it has the answer.
      const letters = Math.floor((this.width - GUTTER) / (LETTER + 0.8)) - 3;
      const words = `✗ ${bar.label.length > letters ? "…" + bar.label.slice(-letters) : bar.label}`, start = Math.max(GUTTER, Math.min(x, this.width - words.length * (LETTER + 0.8)));
      this.text("halo alarm", start + 4, lane.y + 4, words);
    } else if (!slim) {
      this.text("", Math.max(x, GUTTER) + 4, lane.y + 4, bar.label, end - x - 6);
    }
  }

  event(event) {
    const { y } = this.run.byId.get(event.lane), x = this.x(event.x0), width = event.label.length * LETTER;
    const kinds = ["bar", event.blamed && "blamed", event === this.chosen && "chosen"];
    this.items.set(this.add("path", kinds.filter(Boolean).join(" "), { d: `M${x - 5} ${y}l5 -5l5 5l-5 5z` }), event);
    if (event.blamed) {
      this.text("halo alarm", Math.min(x + 7, this.width - width - 30), y - 5, `✗ ${event.label}`);
    } else if (this.isFree(`event ${event.lane}`, x, 110)) {
      this.text("halo", x + 7, y + 12, event.label, 110);
    }
  }

  moment() {
    if (this.run.momentX === null) return;
    const x = this.x(this.run.momentX);
    this.add("path", "moment", { d: `M${x} ${HEADER}V${this.run.height}` });
    this.text("halo alarm", x + 3, this.run.height - 4, "failure ▴", Infinity, { "text-anchor": "end" });
  }

  gutter() {
    this.add("rect", "gutter", { x: -1, y: -1, width: GUTTER, height: this.run.height + 2 });
    this.labels = this.shapes;
    for (const lane of this.run.lanes) {
      const client = lane.id.startsWith("(") ? lane.id : `client ${lane.id}`;
      this.text(lane.role ? "strong" : "dim", 5, lane.y + 4, lane.role ? `${lane.id} ${lane.role}` : client, GUTTER - 6);
    }
  }
}

