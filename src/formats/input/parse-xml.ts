import { DOMParser, type Document } from "@xmldom/xmldom";
import { FormatError, messageOf } from "../format-error.ts";
import { decodeText } from "./decode-text.ts";
import { readAll } from "./random-access.ts";
import type { Source } from "./source.ts";

const MAX_XML_BYTES = 64 * 1024 * 1024;
/** An element takes about a kilobyte of memory, however short its text. */
const MAX_ELEMENTS = 400_000;
const MAX_DEPTH = 200;

/** Refuses, before any tree is built, what would take far more memory or time than its size suggests. */
function checkLimits(text: string): void {
  if (text.includes("<!ENTITY"))
    throw new FormatError("it defines XML entities, which can expand without limit");
  const tags = /<!\[CDATA\[.*?(?:\]\]>|$)|<!--.*?(?:-->|$)|<(\/?)[^<>!?][^<>]*>/gs;
  let [count, depth] = [0, 0];
  for (const [tag, closing] of text.matchAll(tags)) {
    if (closing) depth--;
    else if (++count > MAX_ELEMENTS)
      throw new FormatError(`it has more than the limit of ${MAX_ELEMENTS} XML elements`);
    else if (closing === "" && !tag.endsWith("/>") && ++depth > MAX_DEPTH) {
      throw new FormatError(`its XML nests deeper than the limit of ${MAX_DEPTH}`);
    }
  }
}

export async function parseXml(source: Source, givenEncoding: string | undefined): Promise<Document> {
  // Editors save as UTF-8 or ANSI and leave the declaration as it was, so only other encodings are believed.
  const declared = /^<\?xml[^>]*encoding\s*=\s*["'](?!utf|iso-8859-1["']|windows-1252)([\w-]+)/i.exec(
    source.headText,
  )?.[1];
  const text = decodeText(await readAll(source.bytes, MAX_XML_BYTES), {
    encoding: givenEncoding ?? declared,
  });
  checkLimits(text);
  // Real files use prefixes such as gx: and xsi: without declaring them, and put "&" bare in names.
  const prefixes = new Set(Array.from(text.matchAll(/[<\s]([a-z]\w{0,20}):[a-z]/gi), (match) => match[1]));
  const xmlns = Object.fromEntries(
    [...prefixes].filter((name) => !/^xml/.test(name)).map((name) => [name, name]),
  );
  try {
    const unprefixed = text.trim().replace(/<(\/?)kml:/g, "<$1");
    return new DOMParser({ xmlns, onError: () => {} }).parseFromString(unprefixed, "text/xml");
  } catch (error) {
    const line = (error as { locator?: { lineNumber?: number } }).locator?.lineNumber;
    throw new FormatError(`not well-formed XML (${messageOf(error).slice(0, 160)})`, line);
  }
}
