// A timeline is built when it nears the screen, or is about to be printed.
function startTimelines() {
  const runs = new Map();
  const load = async (root) => {
    if (!runs.has(root)) runs.set(root, unpackRun(root.dataset.run).then((run) => (root.run = run)));
    await runs.get(root);
  };
  const build = (root) => {
    if (root.run && !root.firstChild && root.closest("details").open) new Timeline(root, root.run);
  };
  const nearing = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) if (isIntersecting) load(target).then(() => build(target));
  }, { rootMargin: "400px" });
  const roots = document.querySelectorAll(".timeline"), first = document.querySelector("[open] > .timeline");
  for (const root of roots) {
    nearing.observe(root);
    // Printing cannot wait for the unpacking.
    if (root.closest("details").open) load(root).then(() => root === first && build(root));
    root.closest("details").addEventListener("toggle", () => build(root));
  }
  addEventListener("beforeprint", () => roots.forEach(build));
}

function openLinkedScenario() {
  const scenario = document.getElementById(location.hash.slice(1));
  if (scenario?.matches(".scenario")) scenario.open = true;
}

function makeSortable(table) {
  const collator = new Intl.Collator("en", { numeric: true });
  table.tHead.addEventListener("click", (event) => {
    const heading = event.target.closest("button")?.parentElement;
    if (!heading) return;
    const direction = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.cells) other.ariaSort = null;
    heading.ariaSort = direction > 0 ? "ascending" : "descending";
    const compare = (a, b) => (a.dataset.sort ? a.dataset.sort - b.dataset.sort : collator.compare(a.textContent, b.textContent));
    const body = table.tBodies[0], column = heading.cellIndex;
    body.append(...[...body.rows].sort((a, b) => direction * compare(a.cells[column], b.cells[column])));
  });
}

function offerThemes(button) {
  let dark = matchMedia("(prefers-color-scheme: dark)").matches;
  button.hidden = false;
  button.addEventListener("click", () => {
    dark = !dark;
    document.documentElement.className = dark ? "dark" : "light";
  });
}

addEventListener("hashchange", openLinkedScenario);
addEventListener("DOMContentLoaded", () => {
  offerThemes(document.getElementById("theme"));
  document.querySelectorAll(".sortable").forEach(makeSortable);
  openLinkedScenario();
  startTimelines();
});

