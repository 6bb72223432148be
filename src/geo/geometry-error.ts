/** The caller's mistake. Its message names the cause, the vertex and the fix. */
export class GeometryError extends Error {
  override readonly name = "GeometryError";
}
