/** A view as the fragment of a link, which browsers do not send to any server. */

const MOST_PACKED_CHARACTERS = 60_000;

export function fragmentOf({ view, ...values }) {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  const pairs = given.map(([name, value]) => [name, JSON.stringify(value)]);
  return `#${new URLSearchParams([["view", view], ...pairs])}`;
}

/** The state in a fragment, or null if it has none. Throws if the link was cut short. */
export function stateIn(fragment) {
  const { view, ...values } = Object.fromEntries(new URLSearchParams(fragment.slice(1)));
  const pairs = Object.entries(values).map(([name, text]) => [name, JSON.parse(text)]);
  return view ? { view, ...Object.fromEntries(pairs) } : null;
}

/** A file in a form that a link can hold, or null if it is too big for one. */
export async function pack(file) {
  const stream = file.stream().pipeThrough(new CompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  if ((bytes.length * 4) / 3 > MOST_PACKED_CHARACTERS) return null;
  return { name: file.name, gzip: btoa(String.fromCharCode(...bytes)) };
}

export async function unpack({ name, gzip }) {
  const packed = new Blob([Uint8Array.from(atob(gzip), (letter) => letter.charCodeAt(0))]);
  const stream = packed.stream().pipeThrough(new DecompressionStream("gzip"));
  // The name goes into copied programs, so it may be no more than a name.
  return new File([await new Response(stream).blob()], name.replace(/[\p{C}/\\]/gu, "_"));
}
