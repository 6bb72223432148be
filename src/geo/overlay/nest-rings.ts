import { boxHolds } from "../box.ts";
import { BoxIndex } from "../box-index.ts";
import type { EdgeModel } from "../edge/edge-model.ts";
import { type Path, pathBox, vertexBox } from "../path.ts";
import { EdgeIndex } from "../relate/edge-index.ts";
import type { Rings } from "../shape.ts";

/** Polygons from rings that do not cross: each hole goes to the innermost shell around it. */
export function nestRings(shells: readonly Path[], holes: readonly Path[], model: EdgeModel): Rings[] {
  if (holes.length === 0) return shells.map((shell) => [shell]);
  const polygons = shells.map((shell) => {
    const box = pathBox(shell, model);
    const size = (box.east - box.west) * (box.north - box.south);
    return { ...box, size, rings: [shell], index: undefined as EdgeIndex | undefined };
  });
  const byBox = new BoxIndex(polygons);
  const strays: Rings[] = [];
  for (const hole of holes) {
    const box = vertexBox(hole);
    const candidates = byBox.search(box).filter((polygon) => boxHolds(polygon, box));
    const owner = candidates
      .sort((a, b) => a.size - b.size)
      .find((polygon) => {
        polygon.index ??= new EdgeIndex({ points: [], lines: [], polygons: [[polygon.rings[0]]] }, model);
        return surrounds(polygon.index, hole, model);
      });
    if (owner) owner.rings.push(hole);
    else strays.push([hole]);
  }
  return [...polygons.map(({ rings }) => rings), ...strays];
}

/** A hole may touch its shell at a vertex, so the middle of an edge decides. */
function surrounds(shell: EdgeIndex, hole: Path, model: EdgeModel): boolean {
  let longest = 0;
  const size = (at: number): number =>
    Math.abs(hole[at + 2] - hole[at]) + Math.abs(hole[at + 3] - hole[at + 1]);
  for (let at = 2; at + 2 < hole.length; at += 2) if (size(at) > size(longest)) longest = at;
  return shell.covers(
    ...model.edge(hole[longest], hole[longest + 1], hole[longest + 2], hole[longest + 3]).pointAt(0.5),
  );
}
