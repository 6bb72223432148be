/** A tree as CQL2 JSON. */
export function toJson(node) {
  switch (node.kind) {
    case "literal":
      return node.value;
    case "property":
      return { property: node.name };
    case "time":
      return node.first === node.last ? { timestamp: node.first } : { date: node.first.slice(0, 10) };
    case "interval":
      return { interval: [node.start, node.end].map((end) => (end ? toJson(end) : "..")) };
    case "geometry":
      return node.geometry;
    case "bbox":
      return { bbox: [node.box.west, node.box.south, node.box.east, node.box.north] };
    case "array":
      return node.items.map(toJson);
    default:
      return { op: node.op, args: node.args.map(toJson) };
  }
}
