/** The element that burin-view.js defines. Its attributes are src, view, highlight, poster, alt, controls and wheel. */
interface BurinViewElement extends HTMLElement {
  /** Sets a style key; null takes it back. Throws at a bad key or value, and before the load event. */
  set(key: string, value: string | null): void;
}

interface HTMLElementTagNameMap {
  "burin-view": BurinViewElement;
}
