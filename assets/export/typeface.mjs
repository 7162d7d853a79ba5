// The page's typeface, put inside a picture so that it looks the same on a computer that lacks it.

let face = null;

export async function asDataUrl(blob) {
  const reader = new FileReader();
  await new Promise((resolve) => Object.assign(reader, { onload: resolve }).readAsDataURL(blob));
  return reader.result;
}

async function fetchFace() {
  const response = await fetch("typeface/upright.ttf");
  if (!response.ok) throw new Error(response.statusText);
  const address = await asDataUrl(new Blob([await response.arrayBuffer()], { type: "font/ttf" }));
  return `<style>@font-face{font-family:Inter;font-weight:100 900;src:url(${address})}</style>`;
}

/** With the server out of reach, the picture is still saved, in the viewer's own type. */
export async function withTypeface(picture) {
  face ??= await fetchFace().catch(() => null);
  return { ...picture, svg: picture.svg.replace(/<\/svg>$/, `${face ?? ""}</svg>`) };
}
