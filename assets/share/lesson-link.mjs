// A lesson as the end of a link: its file, deflated, in URL-safe base 64.

export const LESSON_PREFIX = "#lesson=";
/** As in simlab/files/guards.py. */
const MOST_BYTES = 20e6;

export async function lessonLink(text) {
  const lean = new Blob([JSON.stringify(JSON.parse(text))]);
  const packed = await new Response(lean.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const code = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return `${location.origin}${location.pathname}${LESSON_PREFIX}${code.replace(/[+/=]/g, (sign) => ({ "+": "-", "/": "_" })[sign] ?? "")}`;
}

/** Rejects if the link is cut short, or unpacks to more than any file may hold. */
export async function lessonOf(code) {
  const letters = decodeURIComponent(code).replace(/[^\w-]/g, "").replaceAll("-", "+").replaceAll("_", "/");
  const packed = new Blob([Uint8Array.from(atob(letters), (letter) => letter.charCodeAt(0))]);
  let size = 0;
  const limited = new TransformStream({
    transform: (chunk, out) => ((size += chunk.length) > MOST_BYTES ? out.error() : out.enqueue(chunk)),
  });
  return new Response(packed.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limited)).text();
}
