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
p,span,nav{position:absolute;margin:0;font:13px/1.4 system-ui,sans-serif}
p,span,button,select,label{padding:3px 8px;border-radius:4px;background:#f3f4f6e8;color:#16181d}
.dark :is(p,span,button,select,label){background:#2a2d33e8;color:#eef0f3}
p,span{pointer-events:none;overflow-wrap:anywhere}
p{top:6px;left:6px;max-width:calc(100% - 28px)}
p[role=alert]{top:40%;right:6px;text-align:center}
p:empty,span:empty{display:none}
nav{left:6px;right:6px;bottom:6px;display:none;gap:4px;pointer-events:none}
.live nav{display:flex}
:host([controls=none]) nav{display:none}
nav>*{pointer-events:auto;min-height:26px;min-width:26px;box-sizing:border-box;border:0;font:inherit;cursor:pointer}
select{flex:0 1 auto;max-width:40%}
label{display:flex;gap:6px;align-items:center}
input{width:70px;margin:0}
nav>:last-child{margin-left:auto}
@media print{
.live nav,span,p[role=alert]{display:none}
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
