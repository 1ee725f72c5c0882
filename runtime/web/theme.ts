// Fits a figure on white paper to the page around it.
import type { Figure } from "./figure";

const INNER_LINES = ["silhouette", "crease", "boundary", "material", "intersection", "hatch", "cut", "texture"];

let swatch: CanvasRenderingContext2D | null;

/** Any CSS colour as red, green, blue and alpha from 0 to 255. */
function channels(colour: string): number[] {
  swatch ??= document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  if (!swatch) return [0, 0, 0, 0];
  swatch.clearRect(0, 0, 1, 1);
  swatch.fillStyle = colour;
  swatch.fillRect(0, 0, 1, 1);
  return [...swatch.getImageData(0, 0, 1, 1).data];
}

function hex(colour: number[]): string {
  return `#${colour.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}

/** Light text tells of a dark page, however the page came to be dark. */
export function isDark(element: Element): boolean {
  const [red, green, blue] = channels(getComputedStyle(element).color);
  return red + 2 * green + blue > 600;
}

function backdrop(element: Element): number[] {
  for (let at: Element | null = element; at; at = at.parentElement) {
    const colour = channels(getComputedStyle(at).backgroundColor);
    if (colour[3] === 255) return colour.slice(0, 3);
  }
  return isDark(element) ? [18, 18, 18] : [255, 255, 255];
}

/** The keys to set. The paper becomes clear; on a dark page, ink that does not lie on shading takes the text's colour. */
export function themeFor(element: Element, figure: Figure): Record<string, string> {
  if (figure.get("picture.paper") !== "white") return {};
  const theme: Record<string, string> = { "picture.paper": hex([...backdrop(element), 0]) };
  if (!isDark(element)) return theme;
  const isShaded = figure.get("shading.model") !== "none";
  const text = (theme["lines.colour"] = hex(channels(getComputedStyle(element).color)));
  for (const key of INNER_LINES.map((kind) => `lines.${kind}_colour`)) {
    const own = figure.get(key);
    if (isShaded && own === "auto") theme[key] = figure.get("lines.colour");
    if (!isShaded && own !== "auto" && channels(own)[1] < 100) theme[key] = text;
  }
  return theme;
}
