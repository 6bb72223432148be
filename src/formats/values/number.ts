export type DecimalMark = "." | ",";

const PLAIN = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
/** 1.234 and 1,234 are a fraction in one country and thousands in the next. */
const EITHER = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = {
  ".": /^[+-]?[1-9]\d{0,2}(?:[,'’\s]\d{3})+(?:\.\d*)?$/,
  ",": /^[+-]?[1-9]\d{0,2}(?:[.'’\s]\d{3})+(?:,\d*)?$/,
};

export const isPlainNumber = (text: string): boolean => PLAIN.test(text);
export const isAmbiguousNumber = (text: string): boolean => EITHER.test(text);

/** Reads a number as a spreadsheet writes it: with this decimal mark, and perhaps grouped digits. */
export function parseNumber(spelled: string, mark: DecimalMark): number | undefined {
  if (mark === "." && PLAIN.test(spelled)) return finite(+spelled);
  const text = spelled.normalize("NFKC").replace("−", "-");
  const digits = GROUPED[mark].test(text) ? text.replace(mark === "." ? /[,'’\s]/g : /[.'’\s]/g, "") : text;
  const plain = mark === "," ? digits.replace(",", ".") : digits;
  return PLAIN.test(plain) ? finite(+plain) : undefined;
}

const finite = (value: number): number | undefined => (Number.isFinite(value) ? value : undefined);

/** The decimal mark that these texts prove, by more of them than prove the other. */
export function provenDecimalMark(texts: Iterable<string>): DecimalMark | undefined {
  let lead = 0;
  for (const text of texts) {
    if (EITHER.test(text)) continue;
    if (/\.\d*(?:e.*)?$/i.test(text) && parseNumber(text, ".") !== undefined) lead++;
    else if (text.includes(",") && parseNumber(text, ",") !== undefined) lead--;
  }
  return lead === 0 ? undefined : lead > 0 ? "." : ",";
}
