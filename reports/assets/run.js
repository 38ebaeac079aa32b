const HELD = 1, WHILE_FROZEN = 2, PICKED = 4, CITED = 8;
const HEADER = 22, TALL_LANE = 60, LOW_LANE = 24;

async function unpackRun(packed) {
  const text = atob(packed), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Run(await new Response(json).json());
}

// Run is a scenario's events, and their places along the timeline in units of one event.
class Run {
  constructor(data) {
    Object.assign(this, data);
    this.incidents ??= [];
    this.byId = new Map(this.lanes.map((lane) => [lane.id, lane]));
    this.bars = this.bars.filter((bar) => this.byId.has(bar.lane));
    const { words = [], rows = [], gaps = [] } = this.traffic ?? {};
    this.gaps = gaps;
    this.messages = (rows ?? []).map(([from, to, name, content, size, sent, took, flags]) => ({
      from: this.byId.get(words[from]), to: this.byId.get(words[to]), name: words[name] ?? "", content: words[content] ?? "",
      size, sent, delivered: took < 0 ? null : sent + took, held: Boolean(flags & HELD),
      picked: Boolean(flags & PICKED), whileFrozen: Boolean(flags & WHILE_FROZEN), blamed: Boolean(flags & (WHILE_FROZEN | PICKED | CITED)),
      x0: 0, x1: 0,
    })).filter((m) => m.from && m.to);
  }

  // stack gives a tall lane only to the servers whose messages are shown.
  stack() {
    const talking = new Set(this.shown.map((m) => m.from.role));
    this.height = HEADER;
    for (const lane of this.lanes) {
      lane.tall = Boolean(lane.role) && talking.has(lane.role);
      const height = lane.tall ? TALL_LANE : LOW_LANE;
      lane.y = this.height + height / 2 + (lane.tall ? 5 : 0);
      this.height += height;
    }
    this.height += 14;
  }

  // arrange gives room to the messages that pass a filter, and to no others.
  arrange(passes) {
    this.shown = this.messages.filter(passes);
    this.stack();
    const END = Number.MAX_SAFE_INTEGER, starts = this.slots.map((slot) => slot.start);
    const times = [END, this.moment, ...starts, ...this.incidents.map((incident) => incident.at)];
    const spans = starts.map((start, i) => [start, starts[i + 1] ?? END, 14]);
    for (const bar of this.bars) {
      times.push(bar.call, bar.return ?? END);
      if (bar.event) spans.push([bar.call, bar.return, Math.min(6, bar.label.length * 0.25)]);
      if (!this.byId.get(bar.lane).role) spans.push([bar.call, bar.return ?? END, Math.min(bar.blamed ? 45 : 26, bar.label.length * 0.75 + 3)]);
    }
    for (const m of this.shown) times.push(m.sent, m.delivered ?? m.sent);
    for (const gap of this.gaps) {
      times.push(gap.from, gap.to + 1);
      spans.push([gap.from, gap.to + 1, 24]);
    }
    const axis = new Axis(times, spans);
    this.length = axis.place(END) + 2;
    this.momentX = this.moment ? axis.place(this.moment) : null;
    this.slots.forEach((slot, i) => {
      slot.x0 = axis.place(slot.start);
      slot.x1 = i + 1 < starts.length ? axis.place(starts[i + 1]) : this.length;
    });
    for (const incident of this.incidents) {
      incident.x0 = axis.place(incident.at);
      incident.x1 = this.slots[incident.until - 1]?.x1 ?? this.length;
    }
    for (const bar of this.bars) [bar.x0, bar.x1] = [axis.place(bar.call), axis.place(bar.return ?? END)];
    for (const m of this.shown) [m.x0, m.x1] = [axis.place(m.sent), axis.place(m.delivered ?? m.sent)];
    for (const gap of this.gaps) [gap.x0, gap.x1] = [axis.place(gap.from), axis.place(gap.to + 1)];
    this.axis = axis;
    this.sequence = null;
  }

  // items lists bars and messages from left to right.
  items() {
    return (this.sequence ??= this.bars.concat(this.shown).sort((a, b) => a.x0 - b.x0));
  }

  // failure is the stretch of the timeline that the first finding is about, or null.
  failure() {
    const ends = this.bars.filter((bar) => bar.blamed).flatMap((bar) => (bar.return === null ? [bar.x0] : [bar.x0, bar.x1]));
    if (this.momentX !== null) ends.push(this.momentX);
    return ends.length ? [Math.min(...ends), Math.max(...ends)] : null;
  }

  slotAt(time) {
    return this.slots.findLast((slot) => slot.start <= time)?.title ?? "the start";
  }

  fate(m) {
    const sent = `sent in ${this.slotAt(m.sent)}${m.whileFrozen ? " while frozen" : ""}`;
    if (m.delivered === null) return `${sent}, ${m.held ? "held and " : ""}never delivered`;
    return m.held ? `${sent}, held, delivered in ${this.slotAt(m.delivered)}` : sent;
  }

  describe(item) {
    if (item.label !== undefined) return `${item.lane}: ${item.label}, ${item.event ? "reported" : "asked"} in ${this.slotAt(item.call)}\n${item.answers}`;
    return `${item.from.id} → ${item.to.id}: ${item.name}, ${item.size} bytes, ${this.fate(item)}\n${item.content}`;
  }
}

