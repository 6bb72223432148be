import { closeSync, openSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { CONFLICT_RULES, type IngestOptions } from "../catalog/ingest/loader.ts";
import type { IngestReport, Refusal } from "../catalog/ingest/report.ts";
import { dryRun, EXPLAINING } from "./dry-run.ts";
import { EXIT } from "./failure.ts";
import { addInputOptions, type InputFlags, openInputs } from "./ingest-inputs.ts";
import { counted, print, tell } from "./output.ts";
import { Progress } from "./progress.ts";
import { withCatalog } from "./with-catalog.ts";

interface IngestFlags extends InputFlags, Pick<IngestOptions, "onConflict"> {
  rejects?: string;
  json?: boolean;
  dryRun?: boolean;
}

const REFUSALS_TO_SHOW = 100;

function placeOf({ source, line, id }: Pick<Refusal, "source" | "line" | "id">): string {
  return `${source}${line === undefined ? "" : `:${line}`}${id === undefined ? "" : ` (${id})`}`;
}

function summarise(
  { stored, skipped, refused, collections, warnings }: IngestReport,
  flags: IngestFlags,
): void {
  for (const warning of warnings) {
    const more = warning.count > 1 ? ` (and ${(warning.count - 1).toLocaleString("en")} more like it)` : "";
    tell(`warning: ${placeOf(warning)}: ${warning.message}${more}`);
  }
  if (refused > REFUSALS_TO_SHOW) {
    tell(
      `Only the first ${REFUSALS_TO_SHOW} refusals are shown; ${flags.rejects ?? "--rejects FILE"} lists them all.`,
    );
  }
  const others = [
    collections > 0 && ` and ${counted(collections, "collection")}`,
    skipped > 0 && `, skipped ${skipped.toLocaleString("en")} that were there already`,
    refused > 0 && `, refused ${refused.toLocaleString("en")}`,
  ];
  tell(
    `${flags.dryRun ? "Would store" : "Stored"} ${counted(stored, "image")}${others.filter(Boolean).join("")}.`,
  );
}

function openRejects(file: string, inputs: string[], command: Command): number {
  if (inputs.some((input) => resolve(input) === resolve(file)))
    command.error(`error: --rejects would overwrite the input ${file}; name another file`);
  return openSync(file, "w");
}

async function ingest(paths: string[], flags: IngestFlags, command: Command): Promise<void> {
  const progress = new Progress("records");
  const records = await openInputs(paths, flags, command, {
    onProgress: (read, total) => (progress.share = total && read / total),
    ...(flags.dryRun && EXPLAINING),
  });
  const rejects = flags.rejects === undefined ? undefined : openRejects(flags.rejects, paths, command);
  let shown = 0;
  const options: IngestOptions = {
    ...flags,
    collection: flags.collection?.[0],
    onProgress: ({ stored, skipped, refused }) => progress.show(stored + skipped + refused),
    onRefusal: (refusal) => {
      if (++shown <= REFUSALS_TO_SHOW) tell(`refused: ${placeOf(refusal)}: ${refusal.cause}`);
      if (rejects !== undefined) writeFileSync(rejects, `${JSON.stringify(refusal)}\n`);
    },
  };
  const report = flags.dryRun
    ? await dryRun(records, options, !flags.json)
    : await withCatalog(command, (catalog) => catalog.ingest(records, options));
  if (rejects !== undefined) closeSync(rejects);

  summarise(report, flags);
  const { stored, skipped, refused } = report;
  const warnings = report.warnings.reduce((sum, { count }) => sum + count, 0);
  if (flags.json) await print([`${JSON.stringify({ stored, skipped, refused, warnings })}\n`]);
  if (refused > 0) process.exitCode = EXIT.failed;
}

export function addIngest(program: Command): void {
  const command = program
    .command("ingest")
    .description("load images and collections")
    .argument("<path...>", "files, folders, URLs of STAC APIs or catalogs, or - for standard input");
  addInputOptions(command)
    .addOption(
      new Option("--on-conflict <rule>", "what to do with an id that is there already")
        .choices(CONFLICT_RULES)
        .default("update"),
    )
    .option("--rejects <file>", "writes each refused record there, with its cause")
    .option("--dry-run", "shows how the input would be read, and stores nothing")
    .option("--json", "prints the counts as JSON")
    .action(ingest);
}
