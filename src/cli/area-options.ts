import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import type { SearchRequest } from "../catalog/search/request.ts";
import { readArea, readAreaFile } from "../formats/read-area.ts";
import { parseBox, parsePlace } from "../formats/typed-coordinates.ts";
import { parseDistance } from "../formats/typed-distance.ts";
import type { Box } from "../geo/box.ts";
import { ANTIMERIDIAN_RULES, type AntimeridianRule, EDGE_KINDS, type EdgeKind } from "../geo/shape.ts";
import { argument, collect } from "./arguments.ts";
import { tell } from "./output.ts";

export interface AreaFlags {
  bbox?: Box;
  aoi?: string;
  near?: [lon: number, lat: number];
  where?: string[];
  radius?: number;
  edges?: EdgeKind;
  antimeridian?: AntimeridianRule;
}

export function addReadingOptions(command: Command): Command {
  return command
    .addOption(new Option("--edges <kind>", "the kind of line between vertices").choices(EDGE_KINDS))
    .addOption(
      new Option("--antimeridian <rule>", "how to read a step of more than 180°").choices(ANTIMERIDIAN_RULES),
    );
}

export function addAreaOptions(command: Command): Command {
  command
    .addOption(
      new Option("--bbox <W,S,E,N>", "a box; west > east crosses the antimeridian")
        .argParser(argument(parseBox))
        .conflicts(["aoi", "near"]),
    )
    .addOption(new Option("--aoi <file|WKT>", "an area from a file, or as WKT or GeoJSON").conflicts("near"))
    .option("--near <LON,LAT>", "a point", argument(parsePlace))
    .option("--where <NAME=VALUE>", "picks some of the features in --aoi", collect)
    .option("--radius <distance>", "widens the area, as in 500m, 10km, 5mi or 3nm", argument(parseDistance));
  return addReadingOptions(command);
}

async function readAoi(aoi: string, where: string[] | undefined): Promise<SearchRequest["intersects"]> {
  const isInline = /[({]/.test(aoi) && !existsSync(aoi) && !/\.\w+$/.test(aoi);
  const area = await (isInline
    ? readArea(Buffer.from(aoi), { name: "--aoi", where })
    : readAreaFile(aoi, { where }));
  for (const warning of area.warnings) tell(`warning: ${warning}`);
  return area.geometry;
}

export async function areaOf({
  bbox,
  aoi,
  near,
  where,
  radius,
  edges,
  antimeridian,
}: AreaFlags): Promise<SearchRequest> {
  return {
    bbox: bbox && [bbox.west, bbox.south, bbox.east, bbox.north],
    intersects: aoi === undefined ? near && { type: "Point", coordinates: near } : await readAoi(aoi, where),
    radius,
    edges,
    antimeridian,
  };
}
