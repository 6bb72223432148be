import type { Command } from "commander";
import { checkBackup, restore } from "../catalog/backup/restore.ts";
import { counted, tell } from "./output.ts";
import { Progress } from "./progress.ts";
import { withCatalog } from "./with-catalog.ts";

async function restoreFile(file: string, { check }: { check?: boolean }, command: Command): Promise<void> {
  // Before the catalog is opened, which would create it.
  const backup = await checkBackup(file);
  if (check) return tell(`${file} is whole, and holds the catalog as of ${backup.header.takenAt}.`);
  const progress = new Progress("images");
  const { images, collections, takenAt } = await withCatalog(command, ({ connections }) =>
    restore(connections.primary, backup, { onProgress: (count) => progress.show(count) }),
  );
  tell(`Restored ${counted(images, "image")} and ${counted(collections, "collection")}, as of ${takenAt}.`);
}

export function addRestore(program: Command): void {
  program
    .command("restore")
    .description("put a backup into an empty catalog")
    .argument("<file>", 'written by "swath backup"')
    .option("--check", "only checks that the file is whole")
    .action(restoreFile);
}
