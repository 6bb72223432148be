/** CQL2 JSON evaluated on one item, straight from the manual; null is unknown. Footprints and areas are boxes. */

const DAY = 86_400_000;
const not = (value) => (value === null ? null : !value);
const and = (values) => (values.includes(false) ? false : values.includes(null) ? null : true);
const or = (values) => not(and(values.map(not)));
const known =
  (type, apply) =>
  (...values) =>
    values.every((value) => typeof value === type) ? apply(...values) : null;
const finite = (apply) => known("number", (a, b) => (Number.isFinite(apply(a, b)) ? apply(a, b) : null));

const SIGNS = { "=": [0], "<>": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] };

function order(a, b) {
  if (typeof a !== typeof b || typeof a === "object") return null;
  return typeof a === "string" ? Buffer.compare(Buffer.from(a), Buffer.from(b)) : Math.sign(a - b);
}

/** Against a date only the day counts. */
function orderMoments(a, b) {
  const unit = a.isDate || b.isDate ? DAY : 1;
  return Math.sign(Math.floor(a.ms / unit) - Math.floor(b.ms / unit)) || 0;
}

function compareSpans(op, [aStart, aEnd], [bStart, bEnd]) {
  if (op === "<>") return !compareSpans("=", [aStart, aEnd], [bStart, bEnd]);
  const [least, most] = [orderMoments(aStart, bEnd), orderMoments(aEnd, bStart)];
  return SIGNS[op].some((sign) => least <= sign && sign <= most);
}

function compare(op, a, b) {
  if (a?.span || b?.span) return a?.span && b?.span ? compareSpans(op, a.span, b.span) : null;
  return order(a, b) === null ? null : SIGNS[op].includes(order(a, b));
}

/** The order of start and start, start and end, end and start, end and end; a dot is any. */
const ALLEN = {
  t_before: /..<./,
  t_after: /.>../,
  t_meets: /..=./,
  t_metby: /.=../,
  t_overlaps: /<.></,
  t_overlappedby: /><.>/,
  t_starts: /=..</,
  t_startedby: /=..>/,
  t_during: />..</,
  t_contains: /<..>/,
  t_finishes: />..=/,
  t_finishedby: /<..=/,
  t_equals: /=..=/,
  t_intersects: /.[<=][=>]./,
  t_disjoint: /.>..|..<./,
};
export const TEMPORAL = Object.keys(ALLEN);

function relate(op, a, b) {
  if (!a?.span || !b?.span) return null;
  return ALLEN[op].test(a.span.flatMap((x) => b.span.map((y) => "<=>"[orderMoments(x, y) + 1])).join(""));
}

const like = (text, pattern) =>
  new RegExp(`^${pattern.replaceAll("%", ".*").replaceAll("_", ".")}$`, "su").test(text);
const sets = (apply) => (a, b) => (Array.isArray(a) && Array.isArray(b) ? apply(a, b) : null);
const holds = (a, b) => b.every((item) => a.includes(item));
const boxes = (apply) => (a, b) => (a && b ? apply(a.bbox, b.bbox) : null);
const meet = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
const within = (a, b) => b[0] <= a[0] && a[2] <= b[2] && b[1] <= a[1] && a[3] <= b[3];

const OPERATORS = {
  not,
  and: (...values) => and(values),
  or: (...values) => or(values),
  isnull: (value) => value === null,
  between: (value, low, high) => and([compare(">=", value, low), compare("<=", value, high)]),
  in: (value, items) => {
    const answers = items.map((item) => compare("=", value, item)).filter((answer) => answer !== null);
    return answers.length > 0 ? or(answers) : null;
  },
  like: known("string", like),
  casei: known("string", (text) => text.toUpperCase().toLowerCase()),
  accenti: known("string", (text) => text.normalize("NFD").replace(/\p{Mn}/gu, "")),
  "+": finite((a, b) => a + b),
  "-": finite((a, b) => a - b),
  "*": finite((a, b) => a * b),
  "%": finite((a, b) => a % b),
  div: finite((a, b) => Math.trunc(a / b)),
  a_contains: sets(holds),
  a_containedby: sets((a, b) => holds(b, a)),
  a_equals: sets((a, b) => holds(a, b) && holds(b, a)),
  a_overlaps: sets((a, b) => a.some((item) => b.includes(item))),
  s_intersects: boxes(meet),
  s_disjoint: boxes((a, b) => !meet(a, b)),
  s_within: boxes(within),
  s_contains: boxes((a, b) => within(b, a)),
};

function spanning(start, end = start, isDate = false) {
  const span = [start, end].map((text) => ({ ms: Date.parse(text), isDate }));
  return span.some(({ ms }) => Number.isNaN(ms)) ? null : { span };
}

function propertyOf(name, { id, bbox, properties }) {
  const { datetime, start_datetime, end_datetime } = properties;
  if (name === "datetime") return spanning(start_datetime ?? datetime, end_datetime);
  if (name === "seen") return spanning(properties.seen);
  if (name === "geometry") return bbox ? { bbox } : null;
  return name === "id" ? id : (properties[name] ?? null);
}

export function evaluate(node, item) {
  if (typeof node !== "object" || node.bbox) return node;
  if (Array.isArray(node)) return node.map((element) => evaluate(element, item));
  if (node.property) return propertyOf(node.property, item);
  if (node.date || node.timestamp) return spanning(node.date ?? node.timestamp, undefined, "date" in node);
  if (node.interval) {
    const open = [{ ms: -Infinity }, { ms: Infinity }];
    const span = node.interval.map((end, side) => (end === ".." ? open[side] : evaluate(end, item)?.span[0]));
    return span.every(Boolean) && orderMoments(...span) <= 0 ? { span } : null;
  }
  const values = node.args.map((operand) => evaluate(operand, item));
  if (node.op in SIGNS) return compare(node.op, ...values);
  return node.op in ALLEN ? relate(node.op, ...values) : OPERATORS[node.op](...values);
}
