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

function openLinked() {
  const target = document.getElementById(location.hash.slice(1)), around = target?.closest("details");
  if (!around || around.open) return;
  around.open = true;
  target.scrollIntoView();
}

// The order is kept in the tab's name, which a page from a file may always write. So it is there again after a look at a student.
function makeSortable(table) {
  const collator = new Intl.Collator("en", { numeric: true }), headings = [...table.tHead.rows[0].cells];
  const compare = (a, b) => (a.dataset.sort ? a.dataset.sort - b.dataset.sort : collator.compare(a.textContent, b.textContent));
  const sort = ({ column, direction }) => {
    for (const heading of headings) heading.ariaSort = heading.cellIndex !== column ? null : direction > 0 ? "ascending" : "descending";
    const body = table.tBodies[0];
    body.append(...[...body.rows].sort((a, b) => direction * compare(a.cells[column], b.cells[column])));
  };
  table.tHead.addEventListener("click", (event) => {
    const heading = event.target.closest("button")?.parentElement;
    if (!heading) return;
    const order = { column: heading.cellIndex, direction: heading.ariaSort === "ascending" ? -1 : 1 };
    sort(order);
    window.name = `sort ${order.column} ${order.direction}`;
  });
  const [, column, direction] = window.name.match(/^sort (\d+) (-?1)$/) ?? [];
  if (headings[column]) sort({ column: Number(column), direction: Number(direction) });
}

// Selecting the command too lets Ctrl-C work where the browser keeps its clipboard to itself.
function offerCopy(command) {
  const button = Object.assign(document.createElement("button"), { className: "copy control", textContent: "Copy", ariaLive: "polite" });
  command.after(button);
  button.addEventListener("click", async () => {
    getSelection().selectAllChildren(command);
    const copied = await navigator.clipboard?.writeText(command.textContent).then(() => true, () => false);
    button.textContent = copied ? "Copied" : "Selected: press Ctrl-C";
  });
  button.addEventListener("blur", () => (button.textContent = "Copy"));
}

function offerThemes(button) {
  let dark = matchMedia("(prefers-color-scheme: dark)").matches;
  button.hidden = false;
  button.addEventListener("click", () => {
    dark = !dark;
    document.documentElement.className = dark ? "dark" : "light";
  });
}

addEventListener("hashchange", openLinked);
addEventListener("DOMContentLoaded", () => {
  offerThemes(document.getElementById("theme"));
  document.querySelectorAll(".sortable").forEach(makeSortable);
  document.querySelectorAll(".command").forEach(offerCopy);
  openLinked();
  startTimelines();
});

