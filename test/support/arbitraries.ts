import fc from "fast-check";
import { point, polygon } from "./items.ts";

// Coordinates are multiples of 1/64 of a degree, so that turning them about the polar axis is exact.
const degrees = (least, most) => fc.integer({ min: least * 64, max: most * 64 }).map((n) => n / 64);

/** Weighted toward the antimeridian, the poles and the borders of the index's cells. */
export const longitude = fc.oneof(
  degrees(-180, 180),
  degrees(170, 180),
  degrees(-180, -170),
  fc.constantFrom(-180, 180, 0, 90, -45, 22.5),
);
export const latitude = fc.oneof(
  degrees(-90, 90),
  degrees(-12, 12),
  degrees(80, 90),
  degrees(-90, -80),
  fc.constantFrom(-90, 90, 0, 45, -22.5),
);
const size = fc.oneof(
  degrees(0, 1),
  degrees(0, 12),
  degrees(0, 100),
  fc.constantFrom(0, 45 / 32, 45 / 4, 45),
);

const wrap = (lon) => (lon > 180 ? lon - 360 : lon);
const north = (south, height) => Math.min(south + height, 90);

export const box = fc
  .tuple(longitude, latitude, fc.oneof(size, degrees(0, 359)), size)
  .map(([west, south, width, height]) => [west, south, wrap(west + width), north(south, height)]);

/** Points, lines and triangles; those across the antimeridian run on past 180. */
export const geometry = fc
  .tuple(
    longitude,
    latitude,
    size,
    size,
    fc.constantFrom("point", "line", "rising", "falling", "rising", "falling"),
  )
  .map(([west, south, width, height, kind]) => {
    const [east, top] = [west + width, north(south, height)];
    if (kind === "point" || width === 0 || top === south) return point(west, south);
    if (kind === "line")
      return {
        type: "LineString",
        coordinates: [
          [west, top],
          [east, south],
        ],
      };
    return polygon([west, south], [east, kind === "rising" ? top : south], [west, top]);
  });

export function turn(shape, angle) {
  const shift =
    JSON.stringify(shape.coordinates).match(/-?[\d.]+/)[0] * 1 + angle > 180 ? angle - 360 : angle;
  const move = (part) => (typeof part[0] === "number" ? [part[0] + shift, part[1]] : part.map(move));
  return { ...shape, coordinates: move(shape.coordinates) };
}

const START = Date.UTC(2020, 0, 1);
export const timeAt = (hours) => new Date(START + hours * 3_600_000).toISOString();
export const hour = fc.integer({ min: 0, max: 400 }).map((n) => n / 2);

/** Instants, many of them equal, and spans from minutes to decades. */
export const times = fc.oneof(
  { weight: 3, arbitrary: hour.map((at) => ({ datetime: timeAt(at) })) },
  fc
    .tuple(hour, fc.constantFrom(0.5, 1, 1.5, 30, 200_000), fc.constantFrom(0, 1, 30), fc.boolean())
    .map(([at, after, before, dated]) => ({
      datetime: dated ? timeAt(at) : null,
      start_datetime: timeAt(at - before),
      end_datetime: timeAt(at + after),
    })),
);
