// The inside of a <burin-view>: poster, canvas, labels and controls. Names and captions only ever become text nodes.
import type { PageText } from "./engine";

const CSS = `
:host{display:block;position:relative;aspect-ratio:4/3;max-width:100%;overflow:hidden;contain:content}
:host([hidden]),[hidden]{display:none!important}
:host(:fullscreen){background:Canvas}
div,img{position:absolute;inset:0;width:100%;height:100%;object-fit:contain}
div{display:grid;grid-template:minmax(0,1fr)/100%;font:13px/20px system-ui,sans-serif}
canvas,svg{grid-area:1/1;width:100%;height:100%}
svg{pointer-events:none}
text{white-space:pre;unicode-bidi:plaintext}
canvas{object-fit:contain;touch-action:pan-y;cursor:grab;outline-offset:-2px}
:host(:fullscreen) canvas,:host([wheel]) canvas{touch-action:none}
.dark img{background:#fff}
canvas,svg,nav,.live img{visibility:hidden}
.live :is(canvas,svg,nav){visibility:visible}
p{margin:4px 6px 0;font-size:14px;text-align:center;overflow-wrap:anywhere}
[role=alert],span,nav>*{padding:4px 9px;border:1px solid #8884;border-radius:6px;background:#f8f9fa;color:#16181d}
.dark :is([role=alert],span,nav>*){background:#2a2d33;color:#eef0f3}
[role=alert],span{position:absolute;pointer-events:none}
[role=alert]{inset:40% 0 auto}
nav{display:flex;gap:4px;padding:6px}
p:empty,span:empty,:host([controls=none]) nav{display:none}
nav>*{font:inherit;cursor:pointer}
nav>:hover{border-color:#888}
button{flex:0 0 30px;padding:0;font-size:18px}
select{min-width:0;max-width:40%}
label{display:flex;gap:6px}
input{width:70px;margin:0;accent-color:#5c7fa3}
nav>:last-child{margin-left:auto}
@media print{
nav,span,.posted p{display:none}
.posted img{visibility:visible}
div.posted :is(canvas,svg){visibility:hidden}
}`;

function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function makeVector(tag: string): SVGElement {
  return document.createElementNS("http://www.w3.org/2000/svg", tag);
}

function button(title: string, sign: string): HTMLButtonElement {
  return make("button", { title, ariaLabel: title }, sign);
}

export class Frame {
  /** Not lazy, since a browser may print without waiting for a lazy picture. */
  poster = make("img", { fetchPriority: "low", hidden: true });
  canvas = make("canvas", { tabIndex: 0, role: "img" });
  texts = makeVector("svg");
  caption = make("p", { ariaLive: "polite", dir: "auto" });
  problem = make("p", { role: "alert" });
  tip = make("span");
  previous = button("Previous step", "\u2039");
  views = make("select", { ariaLabel: "View" });
  next = button("Next step", "\u203a");
  explosion = make("input", { type: "range", max: "1", step: "0.01", value: "0" });
  explosionLabel = make("label", {}, "Explode", this.explosion);
  fullScreen = button("Full screen", "\u2922");
  controls = make("nav", {}, this.previous, this.views, this.next, this.explosionLabel, this.fullScreen);
  box = make("div", {}, this.poster, this.canvas, this.texts, this.caption, this.problem, this.tip, this.controls);

  /** An adopted sheet passes a content security policy that a style element would not. */
  constructor(root: ShadowRoot) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(CSS);
    root.adoptedStyleSheets = [sheet];
    root.append(this.box);
  }

  /** Words that stay the same keep their nodes, so that a screen reader keeps its place while the figure turns. */
  showTexts(list: PageText[]): void {
    const { texts, canvas } = this;
    texts.setAttribute("viewBox", `0 0 ${canvas.width} ${canvas.height}`);
    while (texts.children[list.length]) texts.lastChild?.remove();
    list.forEach(([words, x, y, size, angle, colour, alignment, isBold], i) => {
      const text = (texts.children[i] ?? texts.appendChild(makeVector("text"))) as SVGElement;
      if (text.textContent !== words) text.textContent = words;
      Object.assign(text.style, {
        transform: `translate(${x}px,${y}px) rotate(${angle}rad)`,
        font: `${isBold ? 700 : 400} ${size}px sans-serif`,
        fill: `rgba(${colour & 255},${(colour >> 8) & 255},${(colour >> 16) & 255},${(colour >>> 24) / 255})`,
        textAnchor: ["start", "middle", "end"][alignment],
      });
    });
  }
}
