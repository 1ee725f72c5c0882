// Shows a manual's sections one at a time, and lays a <burin-view> over the drawing of the one that is shown.

/** In milliseconds: the wait for the view's own glide and a first look, the way in, and the rest before the parts
 * stand off again as they do in the drawing. */
const [WAIT, GLIDE, REST] = [1100, 1400, 1200];

function find<Found extends Element>(selector: string): Found {
  const found = document.querySelector<Found>(selector);
  if (!found) throw new Error(`the manual has no ${selector}`);
  return found;
}

const main = find<HTMLElement>("main");
const viewer = find<BurinViewElement>("burin-view");
const menu = find<HTMLSelectElement>("nav select");
const [back, next, again, turnable] = ["back", "next", "again", "turnable"].map((id) => find<HTMLElement>(`#${id}`));
const sections = [...document.querySelectorAll("section")];
const stillness = matchMedia("(prefers-reduced-motion: reduce)");

let current = 0;
let isLoaded = false;
let wantsModel = true;
let pendingFrame = 0;

function drawing(): HTMLElement | null {
  return sections[current].querySelector(".drawing");
}

function isLive(): boolean {
  return isLoaded && wantsModel && drawing() !== null;
}

function standOff(): number {
  return Number(sections[current].dataset.explode ?? 0);
}

/** The viewer stays in one place in the document, since moving it would load its plate again. */
function coverDrawing(): void {
  const [box, origin] = [(drawing() ?? main).getBoundingClientRect(), main.getBoundingClientRect()];
  Object.assign(viewer.style, {
    left: `${box.left - origin.left + main.scrollLeft}px`,
    top: `${drawing() ? box.top - origin.top + main.scrollTop : 0}px`,
    width: `${box.width}px`,
    height: `${box.height}px`,
  });
}

function stopGliding(): void {
  cancelAnimationFrame(pendingFrame);
  if (isLoaded) viewer.set("view.explode", null);
}

function glideIn(wait: number): void {
  stopGliding();
  if (!isLive() || !standOff()) return;
  const start = performance.now() + wait;
  let shown = 0;
  const advance = () => {
    const elapsed = performance.now() - start;
    // A slow machine may skip frames, but never the one with the parts in place.
    if (elapsed > GLIDE + REST && shown === 1) return stopGliding();
    const share = Math.min(Math.max(elapsed / GLIDE, 0), 1);
    if (share !== shown) viewer.set("view.explode", (standOff() * (1 - share * share * (3 - 2 * share))).toFixed(4));
    shown = share;
    pendingFrame = requestAnimationFrame(advance);
  };
  advance();
}

function updateControls(): void {
  document.body.classList.toggle("live", isLive());
  viewer.inert = !isLive();
  menu.selectedIndex = current;
  // A button that is truly disabled would lose the focus.
  back.ariaDisabled = String(current === 0);
  next.ariaDisabled = String(current === sections.length - 1);
  again.ariaDisabled = String(!standOff());
  turnable.ariaDisabled = String(!drawing());
  turnable.ariaPressed = String(isLive());
  again.hidden = turnable.hidden = !isLoaded;
}

function poseModel(): void {
  stopGliding();
  updateControls();
  coverDrawing();
  if (!isLive()) return;
  const { view = "home", from, hide } = sections[current].dataset;
  viewer.setAttribute("view", view);
  if (hide) viewer.set("view.hide", hide);
  if (from) viewer.set("view.from", from);
  viewer.set("view.caption", "");
  if (!stillness.matches) glideIn(WAIT);
}

function show(index: number): void {
  current = index;
  sections.forEach((section, at) => section.classList.toggle("current", at === current));
  main.scrollTop = 0;
  poseModel();
}

function goTo(index: number): void {
  if (index === current || !sections[index]) return;
  show(index);
  history.replaceState(null, "", `#${sections[index].id}`);
  find("[role=status]").textContent = sections[index].querySelector("header, h2")?.textContent ?? "";
}

function followLink(): void {
  const index = sections.findIndex((section) => `#${section.id}` === location.hash);
  show(Math.max(index, 0));
}

/** The arrows turn the model while it has the focus. Its own keys for stepping would leave the page behind. */
function onKey(event: KeyboardEvent): void {
  const arrows = event.target === viewer ? {} : { ArrowLeft: -1, ArrowRight: 1 };
  const ways: Record<string, number | undefined> = { p: -1, n: 1, ...arrows };
  const way = ways[event.key];
  if (!way || event.target === menu || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  event.stopPropagation();
  goTo(current + way);
}

function onLoad(): void {
  isLoaded = true;
  // The page shows the captions itself.
  for (const { dataset } of sections)
    if (dataset.view && dataset.view !== "home") viewer.set(`view ${dataset.view}.view.caption`, "");
  poseModel();
}

function chooseModel(wanted: boolean): void {
  wantsModel = wanted;
  poseModel();
}

menu.append(...sections.map((section) => new Option(section.dataset.label)));
menu.onchange = () => goTo(menu.selectedIndex);
back.onclick = () => goTo(current - 1);
next.onclick = () => goTo(current + 1);
turnable.onclick = () => drawing() && chooseModel(!wantsModel);
again.onclick = () => {
  if (!wantsModel) chooseModel(true);
  glideIn(0);
};
viewer.addEventListener("load", onLoad);
viewer.addEventListener("error", () => {
  cancelAnimationFrame(pendingFrame);
  isLoaded = false;
  updateControls();
});
addEventListener("hashchange", followLink);
addEventListener("keydown", onKey, { capture: true });
const sizes = new ResizeObserver(coverDrawing);
for (const element of [main, ...document.querySelectorAll(".drawing")]) sizes.observe(element);

document.body.classList.add("paged");
find<HTMLElement>("nav").hidden = false;
followLink();
