// A picture as pixels.

// Stays sharp on a 4K slide.
const WIDTH = 3840;
// Safari refuses a larger canvas.
const MOST_PIXELS = 16_000_000;
const HEAVY_BYTES = 300_000;
const JPEG_QUALITY = 0.95;
const TYPEFACE_MILLISECONDS = 100;

const sharpScale = ({ width, height }) =>
  Math.min(Math.max(2, WIDTH / Math.max(width, height)), Math.sqrt(MOST_PIXELS / (width * height)));

export const toPng = async (picture) => encoded(await painted(picture, sharpScale(picture)), "image/png");

/** A PNG, unless washes of colour make that too heavy for a deck of many to be kept; then a JPEG. */
export async function toSlideImage(picture, scale) {
  const canvas = await painted(picture, scale);
  const png = await encoded(canvas, "image/png");
  if (png.size <= HEAVY_BYTES) return png;
  const jpeg = await encoded(canvas, "image/jpeg");
  return jpeg.size < png.size ? jpeg : png;
}

async function painted({ svg, width, height }, scale) {
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  await image.decode();
  // Safari decodes an SVG before the typeface inside it, and leaves the words out of its first drawing.
  document.createElement("canvas").getContext("2d").drawImage(image, 0, 0, 1, 1);
  await new Promise((resolve) => setTimeout(resolve, TYPEFACE_MILLISECONDS));
  const size = { width: Math.round(width * scale), height: Math.round(height * scale) };
  const canvas = Object.assign(document.createElement("canvas"), size);
  canvas.getContext("2d").drawImage(image, 0, 0, size.width, size.height);
  return canvas;
}

async function encoded(canvas, type) {
  const blob = await new Promise((resolve) => canvas.toBlob(resolve, type, JPEG_QUALITY));
  if (!blob) throw new Error("It is too large for a PNG; save it as SVG.");
  return blob;
}
