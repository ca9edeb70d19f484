// Uses the page in Chromium as a visitor would. It leaves screenshots in target/screenshots.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { launch } from "../../bindings/javascript/test/browser/chromium.js";
import { serve } from "../serve.js";

const target = process.env.CARGO_TARGET_DIR ?? join(import.meta.dirname, "../../target");
const server = await serve(join(target, "page"), 0);
const browser = await launch();
after(() => Promise.all([browser.close(), server.close()]));

const DESKTOP = { viewport: { width: 1200, height: 800 } };
const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };

/** A test on a fresh page, which must log no error and load nothing from elsewhere. */
function visit(name, device, use) {
  test(name, async () => {
    const page = await browser.newPage(device);
    page.setDefaultTimeout(300_000);
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => faults.push(message.text()));
    page.on("request", (sent) => sent.url().startsWith(server.url) || faults.push(sent.url()));
    await page.goto(server.url);
    await page.locator("#results").waitFor();
    await use(page);
    assert.deepEqual(faults, []);
    await page.close();
  });
}

const texts = (page, selector) => page.locator(selector).allTextContents();
const summary = (page) => page.locator("#summary").textContent();
const nextFrame = (page) => page.evaluate(() => new Promise(requestAnimationFrame));
const photograph = (page, name) =>
  page.screenshot({ path: join(target, "screenshots", `${name}.png`), fullPage: true });
const scrollsSideways = (page) =>
  page.evaluate(() => document.documentElement.scrollWidth > document.documentElement.clientWidth);

/** Puts each value into the field with that id in one piece, as pasting does. */
async function paste(page, values) {
  for (const [id, value] of Object.entries(values)) {
    await page.locator(`#${id}`).evaluate((field, value) => {
      field.value = value;
      field.dispatchEvent(new Event("input", { bubbles: true }));
    }, value);
  }
  await nextFrame(page);
}

function cells(page, table) {
  const read = (rows) =>
    rows.map((row) => [...row.cells].map((cell) => cell.textContent).join(" "));
  return page.locator(`${table} tbody tr`).evaluateAll(read);
}

function nodesOf(page, selector) {
  return page.locator(selector).evaluateAll((all) => all.map((part) => Number(part.dataset.node)));
}

visit("it opens on the reference example, and steps through it", DESKTOP, async (page) => {
  assert.equal(await summary(page), "7 matches of 7 patterns");
  const found = ["0 1 “a”", "0 2 “ab”", "1 3 “bc”", "2 3 “c”", "3 4 “c”", "4 5 “a”", "4 6 “ab”"];
  assert.deepEqual(await cells(page, "#matches"), found);
  const rows = await cells(page, "#tables");
  assert.equal(rows.length, 11);
  assert.deepEqual([rows[0], rows[6]], ["1 2 4 9 1 ·", "7 8 · · 9 “bc” “c”"]);
  assert.equal(await page.locator("#trie .node").count(), 11);

  for (let step = 0; step < 3; step++) await page.getByRole("button", { name: "Step" }).click();
  const story =
    "Node 3 has no child for it, so follow fail to 4. Go from 4 to 7. Ending here: “bc” “c”.";
  assert.deepEqual(await texts(page, "#story"), [`Read “c”. ${story}`]);
  // Each is marked in the picture, and in the table.
  assert.deepEqual(await nodesOf(page, ".node.current"), [7, 7]);
  assert.deepEqual(await nodesOf(page, ".edge.taken"), [7, 7]);
  assert.deepEqual(await nodesOf(page, ".link.taken"), [3, 3]);
  assert.deepEqual(await texts(page, "#tape .spelled"), ["b", "c"]);
  await photograph(page, "desktop");
});

visit("it works by keyboard alone, and marks matches as they are typed", DESKTOP, async (page) => {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    await nextFrame(page);
  };
  const tabTo = async (selector) => {
    for (let tabs = 0; (await page.locator(`${selector}:focus`).count()) === 0; tabs++) {
      assert.ok(tabs < 40, `Tab does not reach ${selector}`);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo("#patterns");
  await press("Control+a", ..."he", "Enter", ..."she");
  await tabTo("#text");
  await press("Control+a", ..."ushe");
  assert.deepEqual(await texts(page, "mark"), ["s", "he"]);
  assert.deepEqual(await texts(page, "mark.overlap"), ["he"]);
  await tabTo("[name=ignore]");
  await press("Enter");
  await tabTo("[name=wholeWords]");
  await press("Space");
  assert.equal(await summary(page), "0 matches of 2 patterns");
  await tabTo("#next");
  await press(...Array(6).fill("Enter"));
  assert.match((await texts(page, "#story"))[0], /Ending here: “she” “he”\. The text ends\.$/);
  await tabTo("#position");
  await press("Home");
  assert.deepEqual(await nodesOf(page, "#trie .node.current"), [1]);
});

visit("each rule has a switch", DESKTOP, async (page) => {
  const rules = [
    ["leftmost", "longest", "a\nab", "ab", ["ab"]],
    ["leftmost", "first", "a\nab", "ab", ["a"]],
    ["fold", "ascii", "a\né", "A É", ["A"]],
    ["fold", "unicode", "a\né", "A É", ["A", "É"]],
    ["ignore", ".", "ab", "a.b", ["a.b"]],
    ["wholeWords", true, "a", "a ab", ["a"]],
    ["wholeLines", true, "a", "a\na b", ["a"]],
    ["wholeHosts", true, "a.b", "x.a.b x-a.b", ["a.b"]],
    ["atStart", true, "a\nb", "ab", ["a"]],
    ["atEnd", true, "a\nb", "ab", ["b"]],
    ["anySpace", true, "a b", "a\n b", ["a\n b"]],
    ["normalize", true, "v", "😀ｖ", ["ｖ"]],
    ["ignoreAccents", true, "e", "é", ["é"]],
  ];
  assert.equal(await page.locator("#rules [name]").count(), new Set(rules.map(([it]) => it)).size);
  for (const [name, value, patterns, text, marked] of rules) {
    const control = page.locator(`[name=${name}]`);
    const set = async (isOn) => {
      if (value === true) await control.setChecked(isOn);
      else await control[name === "ignore" ? "fill" : "selectOption"](isOn ? value : "");
      await nextFrame(page);
      return texts(page, "mark");
    };
    await paste(page, { patterns, text });
    assert.deepEqual(await set(true), marked, name);
    assert.notDeepEqual(await set(false), marked, name);
  }
});

visit("an exception drops the matches within it", DESKTOP, async (page) => {
  await paste(page, { patterns: "rat", exceptions: "pirate", text: "a pirate's rat" });
  assert.deepEqual(await cells(page, "#matches"), ["11 14 “rat”"]);
});

visit("what is typed stays text", DESKTOP, async (page) => {
  const markup = "<b id=bold>&amp;</b>";
  await paste(page, { patterns: markup, text: `<i>${markup}` });
  await page.locator("#position").press("End");
  assert.deepEqual(await texts(page, "#marked"), [`<i>${markup}`]);
  assert.deepEqual(await cells(page, "#matches"), [`3 23 “${markup}”`]);
  assert.ok((await texts(page, "#story"))[0].includes(markup));
  assert.equal(await page.locator("b, i").count(), 0);
});

visit("a refusal names the line, and an empty form is no fault", DESKTOP, async (page) => {
  await page.locator("[name=ignore]").fill(".");
  await paste(page, { patterns: "a\n\n..." });
  assert.match(await summary(page), /^Line 3 of the patterns: empty pattern.*ignored$/);
  assert.equal(await page.locator("#marked").isVisible(), false);
  await paste(page, { patterns: "a", exceptions: "." });
  assert.match(await summary(page), /^Line 1 of the exceptions: empty pattern/);
  await paste(page, { patterns: "", exceptions: "", text: "" });
  assert.equal(await summary(page), "0 matches of 0 patterns");
});

visit("100,000 words work, without the picture", DESKTOP, async (page) => {
  const words = Array.from({ length: 100_000 }, (_, number) => `#${number.toString(36)}.`);
  await paste(page, { patterns: words.join("\n"), text: `a ${words[99_999]} b` });
  assert.equal(await summary(page), "1 match of 100,000 patterns");
  assert.deepEqual(await texts(page, "mark"), [words[99_999]]);
  assert.equal(await page.locator("#trie").isVisible(), false);

  await paste(page, { text: words.slice(0, 30_000).join(" ") });
  assert.equal(await summary(page), "30,000 matches of 100,000 patterns");
  assert.deepEqual(await texts(page, "mark"), words.slice(0, 2000));
  assert.match((await texts(page, "#cut"))[0], /start of the text.*first 200 matches/);
});

visit("it fits a phone", PHONE, async (page) => {
  for (let step = 0; step < 4; step++) await page.getByRole("button", { name: "Step" }).tap();
  assert.deepEqual(await nodesOf(page, "#trie .link.taken"), [7, 9]);
  assert.equal(await scrollsSideways(page), false);
  await photograph(page, "phone");

  await page.emulateMedia({ colorScheme: "dark" });
  const long = "supercalifragilisticexpialidocious";
  await paste(page, { patterns: `${long}\n垃圾\nif`, text: `垃圾 ${long.repeat(5)}` });
  await page.locator("#position").fill("25");
  assert.equal(await scrollsSideways(page), false);
  await photograph(page, "phone-dark");
});
