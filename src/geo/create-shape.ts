import { type Box, narrowestBox } from "./box.ts";
import type { EdgeKind } from "./edge/edge.ts";
import type { EdgeModel } from "./edge/edge-model.ts";
import { ringFault } from "./overlay/ring-fault.ts";
import { type Path, pathBox, pathsOf } from "./path.ts";
import type { GeometryWarning, Parts, Rings, Shape } from "./shape.ts";

/** What reading a geometry adds to its flat parts. */
interface Origin extends Parts {
  readonly warnings: readonly GeometryWarning[];
  readonly rewritten: boolean;
}

const RING_WARNINGS = {
  crossing: ["self-intersection", "crosses itself"],
  "stray-hole": ["hole-outside-shell", "has a hole outside its shell or inside another hole"],
} as const;

class FlatShape implements Shape {
  readonly points: readonly Path[];
  readonly lines: readonly Path[];
  readonly polygons: readonly Rings[];
  readonly edges: EdgeKind;
  readonly model: EdgeModel;
  readonly box: Box | null;
  readonly vertexCount: number;
  readonly rewritten: boolean;
  readonly uncut: Parts | undefined;
  readonly #readingWarnings: readonly GeometryWarning[] | undefined;
  #warnings: readonly GeometryWarning[] | undefined;

  constructor(parts: Parts, model: EdgeModel, origin: Origin | undefined) {
    const paths = pathsOf(parts);
    this.points = parts.points;
    this.lines = parts.lines;
    this.polygons = parts.polygons;
    this.edges = model.kind;
    this.model = model;
    this.box = paths.length === 0 ? null : narrowestBox(paths.map((path) => pathBox(path, model)));
    this.vertexCount = paths.reduce((count, path) => count + path.length / 2, 0);
    this.rewritten = origin?.rewritten ?? false;
    this.uncut = model.takesShortestWay ? origin : undefined;
    this.#readingWarnings = origin?.warnings;
  }

  get warnings(): readonly GeometryWarning[] {
    this.#warnings ??= this.#readingWarnings?.concat(this.#ringWarnings()) ?? [];
    return this.#warnings;
  }

  #ringWarnings(): GeometryWarning[] {
    for (const rings of this.polygons) {
      const fault = ringFault(rings, this.model);
      if (!fault) continue;
      const [kind, what] = RING_WARNINGS[fault];
      const reading = "It is read even-odd: ground that it surrounds twice is outside";
      return [{ kind, message: `The polygon from [${rings[0][0]}, ${rings[0][1]}] ${what}. ${reading}.` }];
    }
    return [];
  }
}

/** A shape from parts that are already flat: see `Shape`. Nothing is validated. */
export function createShape(parts: Parts, model: EdgeModel, origin?: Origin): Shape {
  return new FlatShape(parts, model, origin);
}
