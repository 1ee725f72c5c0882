// <burin-view>: a plate in a web page. docs/web.md describes its attributes.
import { Engine, NoWebGL, fetchBytes } from "./engine";
import { Figure } from "./figure";
import { Frame } from "./frame";
import { listen } from "./gestures";
import { isDark, themeFor } from "./theme";

const STANDARD_VIEWS = ["iso", "front", "back", "left", "right", "top", "bottom"];
const GLIDE_SECONDS = 0.6;
/** Drawn pixels to a CSS pixel at least, as in a PNG; and the most in all, beyond which that gives way. */
const SUPERSAMPLING = 2;
const MOST_PIXELS = 8e6;

class BurinView extends HTMLElement implements BurinViewElement {
  static observedAttributes = ["src", "view", "highlight", "poster", "alt"];

  #frame = new Frame(this.attachShadow({ mode: "open" }));
  #figure?: Figure;
  #theme: Record<string, string> = {};
  /** The keys that the page has set, which the theme leaves alone. */
  #chosen: Record<string, string | null> = {};
  #loads = 0;
  #isWanted = false;
  #isNear = false;
  #pendingFrame = 0;
  #lastTime = 0;
  #nearness = new IntersectionObserver((entries) => this.#approach(entries), { rootMargin: "300px" });
  #sizes = new ResizeObserver(() => this.#redraw());
  #themes = new MutationObserver(() => this.#refresh());
  #links?: AbortController;

  constructor() {
    super();
    const frame = this.#frame;
    frame.previous.onclick = () => this.#step(-1);
    frame.next.onclick = () => this.#step(1);
    frame.views.onchange = () => this.#choose(frame.views.value);
    frame.explosion.oninput = () => this.#explode(frame.explosion.value);
    frame.fullScreen.onclick = () =>
      document.fullscreenElement ? document.exitFullscreen() : this.requestFullscreen();
    frame.canvas.addEventListener("contextrestored", () => this.#redraw());
    frame.fullScreen.hidden = !document.fullscreenEnabled;
    listen(frame.canvas, {
      figure: () => this.#figure,
      ownsWheel: () => this.matches(":fullscreen,[wheel]"),
      redraw: () => this.#redraw(),
      command: (key) => this.#command(key),
      pointAt(part, x, y) {
        frame.tip.textContent = part;
        const left = Math.min(x + 12, frame.canvas.clientWidth - frame.tip.offsetWidth - 20);
        Object.assign(frame.tip.style, { left: `${Math.max(left, 0)}px`, top: `${Math.max(y - 28, 0)}px` });
      },
    });
  }

  /** Sets a style key; null takes it back. Throws at a bad key or value, and before the load event. */
  set(key: string, value: string | null): void {
    if (!this.#figure) throw new Error("the plate is not loaded yet");
    this.#figure.set(key, value);
    this.#chosen[key] = value;
    this.#refresh();
  }

  connectedCallback(): void {
    const { signal } = (this.#links = new AbortController());
    this.#nearness.observe(this);
    this.#sizes.observe(this.#frame.canvas);
    for (const root of [document.documentElement, document.body]) this.#themes.observe(root, { attributes: true });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#refresh(), { signal });
    addEventListener("hashchange", () => this.#follow(location.hash), { signal });
    // A second click on the same link changes no hash.
    const onClick = ({ target }: Event) =>
      target instanceof Element && target.closest("a")?.href === location.href && this.#follow(location.hash);
    document.addEventListener("click", onClick, { signal });
    this.#follow(location.hash);
    this.#refresh();
  }

  disconnectedCallback(): void {
    for (const observer of [this.#nearness, this.#sizes, this.#themes]) observer.disconnect();
    this.#links?.abort();
    this.#isWanted = this.#isNear = false;
    this.#unload();
  }

  attributeChangedCallback(name: string, _: string | null, value: string | null): void {
    const { poster, canvas, box } = this.#frame;
    if (name === "src" && this.#isWanted) void this.#load();
    if (name === "view" || name === "highlight") this.#guard(() => this.#pose(name === "view"));
    if (name === "alt") canvas.ariaLabel = poster.alt = value ?? "";
    if (name !== "poster") return;
    poster.hidden = !box.classList.toggle("posted", Boolean(value));
    if (value) poster.src = value;
  }

  /** A link to #ID:view=NAME or #ID:part=GLOB. */
  #follow(hash: string): void {
    const [, id, kind, value] = /^#(.+?):(view|part)=(.*)$/.exec(hash) ?? [];
    const decoded = (text: string) => new URLSearchParams(`x=${text.replace(/[+&]/g, encodeURIComponent)}`).get("x");
    if (!id || decoded(id) !== this.id) return;
    if (kind === "part") this.setAttribute("highlight", decoded(value) ?? "");
    else this.#choose(decoded(value) ?? "");
    this.scrollIntoView({ block: "nearest" });
  }

  /** A figure loads when it first nears the window, and holds GL objects only while it is near. */
  #approach(entries: IntersectionObserverEntry[]): void {
    for (const entry of entries) this.#isNear = entry.isIntersecting;
    if (!this.#isNear) return this.#figure?.rest();
    if (!this.#isWanted) void this.#load();
    this.#isWanted = true;
    this.#redraw();
  }

  #unload(): void {
    this.#loads++;
    this.#figure?.close();
    this.#figure = undefined;
    this.#theme = {};
    this.#chosen = {};
    this.#frame.box.classList.remove("live");
    this.#frame.problem.textContent = this.#frame.caption.textContent = "";
  }

  async #load(): Promise<void> {
    this.#unload();
    const [load, address] = [this.#loads, this.getAttribute("src")];
    if (!address) return;
    try {
      const engine = await Engine.get();
      const bytes = await fetchBytes(address);
      if (load !== this.#loads) return;
      const figure = (this.#figure = new Figure(engine, bytes));
      engine.addEventListener("restored", () => this.#redraw(), { signal: this.#links?.signal });
      const steps = figure.views();
      const { views, previous, next, explosionLabel } = this.#frame;
      views.replaceChildren(
        ...[...new Set(["home", ...steps, ...STANDARD_VIEWS])].map((name) => new Option(name, name)),
      );
      previous.hidden = next.hidden = steps.length === 0;
      explosionLabel.hidden = figure.parts().length < 2;
      this.#refresh();
      this.#guard(() => this.#pose(true));
      this.#guard(() => this.#draw(performance.now()));
      this.dispatchEvent(new Event("load"));
    } catch (error) {
      if (load === this.#loads) this.#complain(error);
    }
  }

  #complain(error: unknown): void {
    const cause =
      error instanceof NoWebGL ? "it needs WebGL 2" : error instanceof Error ? error.message : String(error);
    const message = `This figure cannot be shown: ${cause}`;
    if (!(error instanceof NoWebGL && this.getAttribute("poster"))) this.#frame.problem.textContent = message;
    this.dispatchEvent(new ErrorEvent("error", { message }));
  }

  #guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!this.#figure?.engine.gl.isContextLost()) this.#complain(error);
    }
  }

  #glide(): void {
    if (!this.#frame.box.matches(".live") || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    this.#figure?.move("glide", GLIDE_SECONDS);
    this.#lastTime = performance.now();
  }

  #pose(changesView: boolean): void {
    const figure = this.#figure;
    if (!figure) return;
    const frame = this.#frame;
    const view = this.getAttribute("view") || "home";
    frame.problem.textContent = "";
    if (changesView) {
      this.#glide();
      figure.showView(view);
    }
    figure.set("view.highlight", this.getAttribute("highlight") || null);
    frame.views.value = view;
    this.#refresh();
  }

  /** A view may highlight parts of its own, so the highlight that a link left goes. */
  #choose(view: string): void {
    this.removeAttribute("highlight");
    this.setAttribute("view", view);
  }

  #step(way: number): void {
    const steps = [...new Set(["home", ...(this.#figure?.views() ?? [])])];
    const name = steps[Math.max(steps.indexOf(this.getAttribute("view") ?? ""), 0) + way];
    if (name) this.#choose(name);
  }

  #explode(amount: string): void {
    this.#figure?.move("fit");
    this.set("view.explode", amount);
  }

  #command(key: string): boolean {
    if (key === "n" || key === "p") this.#step(key === "n" ? 1 : -1);
    else if (key === "Home" || key === "0") this.#guard(() => this.#pose(true));
    else if (key !== "e") return false;
    else {
      this.#glide();
      this.#explode(Number(this.#frame.explosion.value) ? "0" : "1");
    }
    return true;
  }

  #refresh(): void {
    const figure = this.#figure;
    const { box, explosion, caption } = this.#frame;
    box.classList.toggle("dark", isDark(this));
    if (!figure) return;
    for (const key in this.#theme) if (!this.#chosen[key]) figure.set(key, null);
    this.#theme = themeFor(this, figure);
    for (const key in this.#theme) if (!this.#chosen[key]) figure.set(key, this.#theme[key]);
    explosion.value = figure.get("view.explode");
    // A screen reader says a caption again whenever it is written.
    if (caption.textContent !== figure.get("view.caption")) caption.textContent = figure.get("view.caption");
    this.#redraw();
  }

  #redraw(): void {
    if (this.#pendingFrame) return;
    this.#pendingFrame = requestAnimationFrame((time) => {
      this.#pendingFrame = 0;
      this.#guard(() => this.#draw(time));
    });
  }

  #draw(time: number): void {
    const figure = this.#figure;
    const { canvas, box } = this.#frame;
    const { clientWidth, clientHeight } = canvas;
    if (!figure || !this.#isNear || !clientWidth || !clientHeight) return;
    const ratio = Math.min(
      Math.max(devicePixelRatio, SUPERSAMPLING),
      Math.sqrt(MOST_PIXELS / clientWidth / clientHeight),
    );
    const [width, height] = [Math.round(clientWidth * ratio), Math.round(clientHeight * ratio)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    if (figure.move("advance", Math.max(time - this.#lastTime, 0) / 1000)) this.#redraw();
    this.#lastTime = time;
    if (!figure.draw(canvas, ratio)) return;
    box.classList.add("live");
    this.#frame.showTexts(figure.engine.texts);
  }
}

if (!customElements.get("burin-view")) customElements.define("burin-view", BurinView);
