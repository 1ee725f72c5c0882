// The inside of a <burin-view>: poster, canvas, labels and controls. Names and captions only ever become text nodes.

const CSS = `
:host{display:block;position:relative;aspect-ratio:4/3;max-width:100%;overflow:hidden;contain:content}
:host([hidden]),[hidden]{display:none!important}
:host(:fullscreen){background:Canvas}
canvas,img{position:absolute;inset:0;width:100%;height:100%;object-fit:contain}
canvas{touch-action:pan-y;cursor:grab;outline-offset:-2px;visibility:hidden}
:host(:fullscreen) canvas,:host([wheel]) canvas{touch-action:none}
.dark img{background:#fff}
.live canvas{visibility:visible}
.live img{visibility:hidden}
p,span,nav{position:absolute;margin:0;font:13px/20px system-ui,sans-serif}
p,span,nav>*{padding:4px 9px;border:1px solid #8884;border-radius:6px;background:#f8f9faee;color:#16181d}
.dark :is(p,span,nav>*){background:#2a2d33ee;color:#eef0f3}
p,span{pointer-events:none;overflow-wrap:anywhere}
p{top:6px;left:6px;max-width:calc(100% - 32px)}
p[role=alert]{top:40%;right:6px;text-align:center}
p:empty,span:empty{display:none}
nav{inset:auto 6px 6px;display:none;gap:4px;pointer-events:none}
.live nav{display:flex}
:host([controls=none]) nav{display:none}
nav>*{pointer-events:auto;font:inherit;cursor:pointer}
nav>:hover{border-color:#888}
button{flex:0 0 30px;padding:0;font-size:18px}
select{min-width:0;max-width:40%}
label{display:flex;gap:6px}
input{width:70px;margin:0;accent-color:#5c7fa3}
nav>:last-child{margin-left:auto}
@media print{
.live nav,span,.posted p{display:none}
.posted img{visibility:visible}
.posted canvas{visibility:hidden}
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

function button(title: string, sign: string): HTMLButtonElement {
  return make("button", { title, ariaLabel: title }, sign);
}

export class Frame {
  poster = make("img", { loading: "lazy", hidden: true });
  canvas = make("canvas", { tabIndex: 0, role: "img" });
  caption = make("p", { ariaLive: "polite" });
  problem = make("p", { role: "alert" });
  tip = make("span");
  previous = button("Previous step", "\u2039");
  views = make("select", { ariaLabel: "View" });
  next = button("Next step", "\u203a");
  explosion = make("input", { type: "range", max: "1", step: "0.01", value: "0" });
  explosionLabel = make("label", {}, "Explode", this.explosion);
  fullScreen = button("Full screen", "\u2922");
  controls = make("nav", {}, this.previous, this.views, this.next, this.explosionLabel, this.fullScreen);
  box = make("div", {}, this.poster, this.canvas, this.caption, this.problem, this.tip, this.controls);

  /** An adopted sheet passes a content security policy that a style element would not. */
  constructor(root: ShadowRoot) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(CSS);
    root.adoptedStyleSheets = [sheet];
    root.append(this.box);
  }
}
