import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

/** Starts the Chromium on the path, or the one that `CHROMIUM` names. */
export function launch() {
  const onPath = () =>
    execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath(), timeout: 0 });
}
