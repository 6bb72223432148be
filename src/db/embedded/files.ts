import { chmodSync, lchownSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { errorCode } from "../database-error.ts";

export interface Owner {
  uid: number;
  gid: number;
}

export function readIfPresent(file: string): string | undefined {
  try {
    return readFileSync(file, "utf8");
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** Makes a file afresh: the old one may be another user's, or a link to somewhere else. */
export function rewrite(file: string, text: string, owner?: Owner): void {
  rmSync(file, { force: true });
  writeFileSync(file, text, { flag: "wx" });
  if (owner) lchownSync(file, owner.uid, owner.gid);
}

/** The folder comes last, so that it shows whether the change was finished. */
function changeOwner(folder: string, owner: Owner): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) changeOwner(join(folder, entry.name), owner);
    else lchownSync(join(folder, entry.name), owner.uid, owner.gid);
  }
  lchownSync(folder, owner.uid, owner.gid);
}

/** Gives a folder the owner and mode that PostgreSQL insists on, which a copy of it may have lost. */
export function makePrivate(folder: string, owner: Owner | undefined): void {
  if (owner && statSync(folder).uid !== owner.uid) changeOwner(folder, owner);
  chmodSync(folder, 0o700);
}
