import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

/** WebGL in software, which is the same on every machine. */
const SOFTWARE_GL = ["--use-gl=angle", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"];

const INSTALLED = [
  ...(process.env.PATH ?? "").split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name))),
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
  "C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe",
];

/** The build inside @sparticuz/chromium, with the libraries and fonts that a bare Linux lacks. */
async function packaged(): Promise<string> {
  if (process.platform !== "linux" || process.arch !== "x64")
    throw new Error("No Chromium was found. Install Chrome or Chromium, or name one in TEST_CHROMIUM.");
  // The package unpacks its libraries only where it takes itself to be on AWS Lambda.
  process.env.AWS_EXECUTION_ENV = "AWS_Lambda_nodejs20.x";
  return (await import("@sparticuz/chromium")).default.executablePath();
}

/** Starts the Chromium that `TEST_CHROMIUM` names, or else an installed one, or else the one from npm. */
export async function launchChromium(args: string[] = SOFTWARE_GL): Promise<Browser> {
  const executablePath = process.env.TEST_CHROMIUM || INSTALLED.find(existsSync) || (await packaged());
  return chromium.launch({ executablePath, args });
}
