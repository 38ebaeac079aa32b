const MAX_LISTED = 80;
// Browsers refuse a much wider element.
const MAX_TRACK = 15e6;

// Timeline is the controls around a Drawing. The browser scrolls an empty track, and what is in view is drawn anew.
class Timeline {
  constructor(root, run) {
    root.append(document.getElementById("timeline").content.cloneNode(true));
    Object.assign(this, { root, run, viewport: root.querySelector(".viewport"), svg: root.querySelector("svg") });
    for (const lane of run.lanes) this.part("[name=process]").add(new Option(`To or from ${lane.id}`, lane.id));
    for (const role of new Set(run.lanes.map((lane) => lane.role).filter(Boolean))) {
      this.part("[name=kind]").add(new Option(`Only the ${role} tier`, `tier ${role}`, false, role === run.tier));
    }
    this.listen();
    run.arrange(this.filter());
    this.part("[data-do=failure]").hidden = !run.failure();
    this.home();
    new ResizeObserver(() => this.show(this.scale, this.middle())).observe(this.viewport);
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  listen() {
    const actions = { in: () => this.zoom(1.6), out: () => this.zoom(1 / 1.6), fit: () => this.show(0, 0), failure: () => this.home() };
    const keys = { "+": actions.in, "=": actions.in, "-": actions.out, 0: actions.fit, ArrowRight: () => this.step(1), ArrowLeft: () => this.step(-1) };
    this.part(".tools").addEventListener("click", (event) => actions[event.target.dataset.do]?.());
    this.part(".tools").addEventListener("input", () => this.refilter());
    this.part(".listing").addEventListener("toggle", () => this.list());
    this.viewport.addEventListener("scroll", () => this.draw());
    this.viewport.addEventListener("keydown", (event) => {
      if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      keys[event.key]();
    });
    this.viewport.addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2);
    }, { passive: false });
    this.svg.addEventListener("pointerover", (event) => this.choose(this.drawing.items.get(event.target)));
  }

  filter() {
    const [kind, process, text] = ["kind", "process", "text"].map((name) => this.part(`[name=${name}]`).value);
    const ofKind = { all: () => true, none: () => false, held: (m) => m.held, servers: (m) => m.from.role && m.to.role }[kind] ??
      ((m) => m.blamed || [m.from, m.to].every((lane) => !lane.role || kind === `tier ${lane.role}`));
    const wanted = text.trim().toLowerCase();
    return (m) => ofKind(m) && (!process || m.from.id === process || m.to.id === process) &&
      (!wanted || m.name.toLowerCase().includes(wanted) || m.content.toLowerCase().includes(wanted));
  }

  refilter() {
    const { times, places } = this.run.axis, middle = this.middle();
    const time = times.at(places.findIndex((place) => place >= middle));
    this.run.arrange(this.filter());
    this.show(this.scale, this.run.axis.place(time));
  }

  room() {
    return Math.max(50, this.viewport.clientWidth - GUTTER);
  }

  middle() {
    return (this.viewport.scrollLeft + this.room() / 2) / this.scale;
  }

  // home shows the failure with what led up to it, or else the start.
  home() {
    const failure = this.run.failure();
    if (!failure) return this.show(10, 0);
    // Below that scale the messages have no names.
    const [first, last] = failure, scale = Math.min(10, Math.max(NAMED_SCALE, this.room() / (last - first + 30)));
    this.show(scale, last + 12 - this.room() / scale / 2);
  }

  zoom(factor) {
    this.show(this.scale * factor, this.chosen && this.drawing.sees(this.chosen) ? this.chosen.x0 : this.middle());
  }

  show(scale, middle) {
    this.scale = Math.min(Math.max(scale, this.room() / this.run.length), 60, MAX_TRACK / this.run.length);
    this.part(".track").style.width = `${Math.floor(GUTTER + this.run.length * this.scale)}px`;
    this.viewport.scrollLeft = middle * this.scale - this.room() / 2;
    this.draw();
  }

  step(direction) {
    const items = this.run.items(), at = items.indexOf(this.chosen);
    const item = at < 0 ? items.find((each) => each.x0 >= this.drawing.first) : items[at + direction];
    this.choose(item);
    if (item && (item.x0 < this.drawing.first || item.x0 > this.drawing.last - 3)) this.show(this.scale, item.x0);
  }

  choose(item) {
    if (!item || item === this.chosen) return;
    this.chosen = item;
    this.part(".readout").textContent = this.run.describe(item);
    this.svg.querySelector(".chosen")?.classList.remove("chosen");
    for (const [shape, drawn] of this.drawing.items) {
      if (drawn === item) (shape.matches(".reach") ? shape.previousSibling : shape).classList.add("chosen");
    }
  }

  draw() {
    const { run, svg } = this, width = this.viewport.clientWidth;
    if (!width) return;
    this.drawing = new Drawing(run, { width, scale: this.scale, offset: this.viewport.scrollLeft, chosen: this.chosen });
    for (const [name, value] of Object.entries({ width, height: run.height, viewBox: `0 0 ${width} ${run.height}` })) svg.setAttribute(name, value);
    svg.replaceChildren(...this.drawing.shapes);
    this.part(".omitted").textContent = [
      run.traffic?.cut && `${run.traffic.cut} messages are cut from this run; run it alone to see more.`,
      run.cutBars && `${run.cutBars} operations and events are cut.`,
      this.drawing.isThinned && "Zoom in to see all that is here.",
    ].filter(Boolean).join(" ");
    const total = run.messages.length;
    this.part(".matched").textContent = run.shown.length < total ? `${run.shown.length} of ${total} messages match` : `${total} messages`;
    this.list();
  }

  list() {
    if (!this.part(".listing").open) return;
    const table = this.part(".listing table"), { visible } = this.drawing;
    const rows = visible.slice(0, MAX_LISTED).map((m) => [`${m.from.id} → ${m.to.id}`, m.name, this.run.fate(m), m.content]);
    if (visible.length > MAX_LISTED) rows.push(["…", "", `${visible.length - MAX_LISTED} more`, ""]);
    table.replaceChildren();
    for (const cells of rows) {
      const row = table.insertRow();
      for (const text of cells) row.insertCell().textContent = text;
    }
  }
}

