import { type Box, boxHolds, pointBox, splitBox } from "../box.ts";
import { sideOf } from "../edge/side-of.ts";
import { signedRingArea } from "../measure/planimeter.ts";
import { type ConvexRing, convexRingOf, simpleRingOf } from "../overlay/convex.ts";
import { IndexedRegion } from "../overlay/indexed-region.ts";
import { regionArea, regionOf } from "../overlay/region.ts";
import { edgesOf, isRectilinear, type Path, vertexBox } from "../path.ts";
import type { Shape } from "../shape.ts";
import { aliasesOf } from "./aliases.ts";
import { type BoxClass, classifyBox } from "./classify-box.ts";
import { EdgeIndex } from "./edge-index.ts";

/** A shape with what is worth keeping between questions, each worked out on first use. */
export class IndexedShape {
  readonly shape: Shape;
  #index: EdgeIndex | undefined;
  #region: IndexedRegion | undefined;
  #convex: ConvexRing | null | undefined;
  #simple: Path | null | undefined;
  #rectangles: Box[] | undefined;
  #asBoxes: Box[] | null | undefined;
  #area: number | undefined;
  #length: number | undefined;

  constructor(shape: Shape) {
    this.shape = shape;
  }

  get index(): EdgeIndex {
    this.#index ??= new EdgeIndex(this.shape, this.shape.model);
    return this.#index;
  }

  get region(): IndexedRegion {
    this.#region ??= new IndexedRegion(regionOf(this.shape));
    return this.#region;
  }

  /** The shape's only ring, if it is a small convex lat-lon polygon, as boxes and most footprints are. */
  get convex(): ConvexRing | null {
    if (this.#convex === undefined) this.#convex = convexRingOf(this.shape);
    return this.#convex;
  }

  /** The same if it is simple, and small enough to be clipped as a whole. */
  get simple(): Path | null {
    if (this.#simple === undefined) this.#simple = this.convex?.ring ?? simpleRingOf(this.shape);
    return this.#simple;
  }

  get rectangles(): Box[] {
    this.#rectangles ??= rectanglesOf(this.shape);
    return this.#rectangles;
  }

  /** The boxes that are all of the shape, if it is a point or a box. */
  get wholeBoxes(): Box[] | null {
    const { vertexCount } = this.shape;
    if (vertexCount === 1) return this.windows;
    return vertexCount === 5 * this.rectangles.length ? this.rectangles : null;
  }

  /** The same, with the other places on the map that show them. */
  get asBoxes(): Box[] | null {
    if (this.#asBoxes === undefined)
      this.#asBoxes = this.wholeBoxes?.flatMap((box) => [box, ...aliasesOf(box)]) ?? null;
    return this.#asBoxes;
  }

  /** The shape's box, in halves if it crosses the antimeridian. */
  get windows(): Box[] {
    return this.shape.box ? splitBox(this.shape.box) : [];
  }

  /** Square metres. */
  get area(): number {
    this.#area ??= this.simple
      ? Math.abs(signedRingArea(this.simple, this.shape.model))
      : regionArea(this.region.borders);
    return this.#area;
  }

  /** Metres of all its lines and rings. */
  get length(): number {
    const { lines, polygons, model } = this.shape;
    const lengthOf = (path: Path): number =>
      edgesOf(path, model).reduce((sum, edge) => sum + edge.length(), 0);
    this.#length ??= lines.concat(polygons.flat()).reduce((sum, path) => sum + lengthOf(path), 0);
    return this.#length;
  }

  /** Whether a point of the Earth is in the shape, under any of its names on the map. */
  covers(lon: number, lat: number): boolean {
    const touches = (alias: Box): boolean =>
      this.index.someEdge(alias, (edge) => alias.west < alias.east || sideOf(edge, alias.west, lat) === 0);
    return this.index.covers(lon, lat) || aliasesOf(pointBox(lon, lat)).some(touches);
  }

  classify(box: Box): BoxClass {
    if (box.west > box.east) {
      const [first, second] = splitBox(box).map((half) => this.classify(half));
      return first === second ? first : "unsure";
    }
    return this.rectangles.some((rectangle) => boxHolds(rectangle, box))
      ? "inside"
      : classifyBox(this.index, box);
  }
}

/** The parts of a search box or the like, for which comparing boxes settles even a shared side. */
function rectanglesOf({ polygons, model }: Shape): Box[] {
  if (model.takesShortestWay || polygons.length > 2) return [];
  const isRectangle = (ring: Path): boolean =>
    ring.length === 10 &&
    isRectilinear(ring) &&
    ring[0] !== ring[4] &&
    ring[1] !== ring[5] &&
    ring[2] !== ring[6];
  return polygons
    .filter((rings) => rings.length === 1 && isRectangle(rings[0]))
    .map(([ring]) => vertexBox(ring));
}
