// Axis places moments by their order, since a run is bursts of work between long waits.
class Axis {
  // Each of spans is [from, to, units], and gets at least that many.
  constructor(times, spans) {
    const sorted = Float64Array.from(times).sort();
    this.times = sorted.filter((time, i) => i === 0 || time !== sorted[i - 1]);
    this.places = new Float64Array(this.times.length);
    const ending = Map.groupBy(spans, (span) => span[1]);
    this.times.forEach((time, i) => {
      this.places[i] = i === 0 ? 0 : this.places[i - 1] + 1;
      for (const [from, , units] of ending.get(time) ?? []) {
        if (from < time) this.places[i] = Math.max(this.places[i], this.place(from) + units);
      }
    });
  }

  // place is that of the last moment up to a time.
  place(time) {
    let low = 0, high = this.times.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.times[middle] <= time) low = middle;
      else high = middle - 1;
    }
    return this.places[low];
  }
}

