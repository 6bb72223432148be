import type { Command } from "commander";
import { backUp } from "../catalog/backup/backup.ts";
import { counted, tell } from "./output.ts";
import { Progress } from "./progress.ts";
import { withCatalog } from "./with-catalog.ts";

async function backup(file: string, _flags: unknown, command: Command): Promise<void> {
  if (file === "-") command.error("error: a backup is written to a file, not to standard output");
  const progress = new Progress("images");
  const { images, collections } = await withCatalog(command, ({ connections }) =>
    backUp(connections.primary, file, { onProgress: (count) => progress.show(count) }),
  );
  tell(`Backed up ${counted(images, "image")} and ${counted(collections, "collection")} to ${file}.`);
}

export function addBackup(program: Command): void {
  program
    .command("backup")
    .description("write the whole catalog to one file, while it is in use")
    .argument("<file>", "a new file, or an earlier backup to replace")
    .action(backup);
}
