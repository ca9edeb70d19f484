// Runs the tests of the folder above in Chromium.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { serve } from "../../../../page/serve.js";
import { launch } from "./chromium.js";

const server = await serve(join(import.meta.dirname, "../../../.."), 0);
const browser = await launch();
after(() => Promise.all([browser.close(), server.close()]));

async function runInPage(file) {
  await import(`../${file}`);
  const { tests } = await import("./node.js");
  const failures = [];
  for (const { name, run } of tests) {
    try {
      await run();
    } catch (error) {
      failures.push(`${name}: ${error.stack}`);
    }
  }
  return { count: tests.length, failures };
}

const files = readdirSync(join(import.meta.dirname, ".."));
for (const file of files.filter((name) => name.endsWith(".test.js"))) {
  test(`${file} in Chromium`, async () => {
    const page = await browser.newPage();
    await page.goto(`${server.url}bindings/javascript/test/browser/`, { timeout: 0 });
    const { count, failures } = await page.evaluate(runInPage, file);
    assert.deepEqual(failures, []);
    assert.ok(count > 0);
    await page.close();
  });
}
