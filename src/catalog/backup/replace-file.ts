import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import { type FileHandle, open, rename, stat } from "node:fs/promises";
import { dirname } from "node:path";

async function flushFolder(folder: string): Promise<void> {
  // Windows cannot open a folder, and needs no flush of one.
  if (process.platform === "win32") return;
  const handle = await open(folder);
  await handle.sync().finally(() => handle.close());
}

/** Writes a file beside `path` and moves it there once it is whole and on disk. Until then the old one stays. */
export async function replaceFile<T>(path: string, write: (draft: FileHandle) => Promise<T>): Promise<T> {
  const draftPath = `${path}.${randomBytes(4).toString("hex")}.partial`;
  const discard = (): void => rmSync(draftPath, { force: true });
  const old = await stat(path).catch(() => undefined);
  const draft = await open(draftPath, "wx", old?.mode);
  process.on("exit", discard);
  try {
    const result = await write(draft);
    await draft.sync();
    await draft.close();
    await rename(draftPath, path);
    await flushFolder(dirname(path));
    return result;
  } finally {
    await draft.close();
    process.off("exit", discard);
    discard();
  }
}
