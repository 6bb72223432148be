// Convex polygons in the plane of longitude and latitude. Cutting one by a line cannot go wrong in its
// topology, however the line lies: at worst a half is too thin to matter.
import type { Box } from "../box.ts";

/** From (x0, y0) to (x1, y1), as longitude and latitude. */
export interface Stroke {
  readonly x0: number;
  readonly y0: number;
  readonly x1: number;
  readonly y1: number;
}

export interface Cell extends Box {
  /** Longitude and latitude in turn, anticlockwise, not closed. */
  readonly corners: readonly number[];
}

/** Degrees; 0.1 µm. A corner this near a line is on it. It is 30 times the rounding of a coordinate. */
const ON_LINE = 1e-12;

export function cellOfBox({ west, south, east, north }: Box): Cell {
  return { west, south, east, north, corners: [west, south, east, south, east, north, west, north] };
}

/** Whether the stroke may pass through the inside of the cell. If not, it surely does not. */
export function mayCross(stroke: Stroke, cell: Cell): boolean {
  const { x0, y0, x1, y1 } = stroke;
  if (x0 < x1 ? x1 <= cell.west || x0 >= cell.east : x0 <= cell.west || x1 >= cell.east) return false;
  if (y0 < y1 ? y1 <= cell.south || y0 >= cell.north : y0 <= cell.south || y1 >= cell.north) return false;
  let left = false;
  let right = false;
  for (let at = 0; at < cell.corners.length && !(left && right); at += 2) {
    const side = sideOf(stroke, cell.corners[at], cell.corners[at + 1]);
    left ||= side > 0;
    right ||= side < 0;
  }
  return left && right;
}

/** The parts to the left and to the right of the stroke's whole line, which must have corners on both sides. */
export function cutCell({ corners }: Cell, stroke: Stroke): [Cell, Cell] {
  const left: number[] = [];
  const right: number[] = [];
  let x = corners[corners.length - 2];
  let y = corners[corners.length - 1];
  let side = sideOf(stroke, x, y);
  for (let at = 0; at < corners.length; at += 2) {
    const nextX = corners[at];
    const nextY = corners[at + 1];
    const nextSide = sideOf(stroke, nextX, nextY);
    if (side * nextSide < 0) {
      const share = side / (side - nextSide);
      left.push(x + share * (nextX - x), y + share * (nextY - y));
      right.push(x + share * (nextX - x), y + share * (nextY - y));
    }
    if (nextSide >= 0) left.push(nextX, nextY);
    if (nextSide <= 0) right.push(nextX, nextY);
    x = nextX;
    y = nextY;
    side = nextSide;
  }
  return [cellOf(left), cellOf(right)];
}

/** A stroke that halves the cell's longer extent, or null if the cell is too small to cut. */
export function halvingStroke(cell: Cell): Stroke | null {
  const { west, south, east, north } = cell;
  const [x, y] = [(west + east) / 2, (south + north) / 2];
  const stroke =
    east - west > north - south ? { x0: x, y0: -90, x1: x, y1: 90 } : { x0: -180, y0: y, x1: 180, y1: y };
  return mayCross(stroke, cell) ? stroke : null;
}

/** The mean of the corners. */
export function middleOf({ corners }: Cell): [number, number] {
  let [x, y] = [0, 0];
  for (let at = 0; at < corners.length; at += 2) {
    x += corners[at];
    y += corners[at + 1];
  }
  return [(2 * x) / corners.length, (2 * y) / corners.length];
}

/** Positive to the left, in proportion to the distance; 0 on the line. */
function sideOf({ x0, y0, x1, y1 }: Stroke, x: number, y: number): number {
  const side = (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0);
  return Math.abs(side) > ON_LINE * (Math.abs(x1 - x0) + Math.abs(y1 - y0)) ? side : 0;
}

function cellOf(corners: number[]): Cell {
  const cell = { west: corners[0], south: corners[1], east: corners[0], north: corners[1], corners };
  for (let at = 2; at < corners.length; at += 2) {
    cell.west = Math.min(cell.west, corners[at]);
    cell.east = Math.max(cell.east, corners[at]);
    cell.south = Math.min(cell.south, corners[at + 1]);
    cell.north = Math.max(cell.north, corners[at + 1]);
  }
  return cell;
}
