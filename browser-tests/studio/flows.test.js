// Comparing, sweeping, editing, bringing data, and taking results away.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { epiflux } from "../support.js";
import {
  addFile,
  button,
  download,
  folder,
  goTo,
  open,
  run,
  shows,
  showsCounts,
  table,
  type,
  until,
} from "./support.js";

const SMALL = "scenario=sir&set=num_agents=600&replicates=20";
const LINKS = "source,target\nann,bo\nbo,cy\ncy,di\n";

/** @param {Record<string, string>[]} rows @param {(row: Record<string, string>) => number} read */
const mean = (rows, read) => rows.reduce((sum, row) => sum + read(row), 0) / rows.length;
/** As the page writes it. @param {number} value */
const written = (value) => (value >= 100 ? Math.round(value) : Number(value.toPrecision(3)));

/** Runs the command that the page shows, in a shell. @param {import("./support.js").Locator} within */
async function runShown(within) {
  const command = await within.locator(".command code").innerText();
  execSync(`"$EPIFLUX"${command.slice("epiflux".length)}`, {
    cwd: folder,
    env: { ...process.env, EPIFLUX: epiflux },
    stdio: "pipe",
  });
}

test("a comparison says what a change averts, as `compare` does", async (t) => {
  const page = await open(t, `${SMALL}&tab=compare`);
  await page.getByLabel("transmission_prob", { exact: true }).waitFor();
  await button(page, "Pin this run").click();
  await type(page, "transmission_prob", "0.03");
  await shows(page.locator(".changes"), /^transmission_prob 0.05 → 0.03$/);
  const pairs = table("compare sir --set num_agents=600 --vs transmission_prob=0.03 --replicates 20 --out -");
  const averted = (/** @type {Record<string, string>} */ pair) =>
    Number(pair.infections_base) - Number(pair.infections_alt);
  const centre = mean(pairs, averted);
  // Student's t for 19 degrees of freedom.
  const margin = 1.729 * Math.sqrt(mean(pairs, (pair) => (averted(pair) - centre) ** 2) / 19);
  const verdict = new RegExp(
    `^${written(centre)} infections averted 90% interval ${written(centre - margin)} to ${written(centre + margin)} .* 20 pairs`,
  );
  await shows(page.getByRole("region", { name: "Infections" }), verdict);
  await page.reload();
  await shows(page.getByRole("region", { name: "Infections" }), verdict);
  await type(page, "transmission_prob", "0.2");
  await shows(page.getByRole("region", { name: "Infections" }), /more infections/);
});

test("a sweep finds a threshold, fills a phase diagram with the means of its command, and leads to a point", async (t) => {
  const page = await open(t, "scenario=sir&set=num_agents=300&tab=sweep");
  await until(() => page.getByRole("combobox", { name: "Vary" }).inputValue(), "transmission_prob");
  await button(page, "Run the sweep").click();
  const result = page.getByRole("region", { name: "Result of the sweep" });
  await shows(result, /The mean passes \d+% at transmission_prob = 0\.0[23]\d* .* 105 runs/);

  await page.getByRole("combobox", { name: "And" }).selectOption("recovery_prob");
  for (const [axis, count] of [
    ["Vary", "5"],
    ["And", "3"],
  ])
    await page.getByRole("group", { name: axis }).getByLabel("Values").fill(count);
  await button(page, "Run the sweep").click();
  await shows(result, / 75 runs\./);
  assert.equal(await result.locator(".cell:not(.empty)").count(), 15);
  await runShown(result);
  const rows = readFileSync(join(folder, "sweep.csv"), "utf8")
    .split("\n")
    .filter((line) => line.startsWith("0.05,0.15,"));
  const attackRate = mean(
    rows.map((line) => ({ rate: line.split(",")[3] })),
    ({ rate }) => Number(rate),
  );
  const map = page.getByRole("group", { name: /^Phase diagram/ });
  for (const key of ["ArrowRight", "ArrowRight", "ArrowRight", "ArrowUp"]) await map.press(key);
  await shows(
    map.getByRole("status"),
    new RegExp(`^Attack rate: ${written(100 * attackRate)}% transmission_prob 0.05 recovery_prob 0.15`),
  );
  await page.keyboard.press("Enter");
  await page.getByRole("tabpanel", { name: "Watch" }).waitFor();
  assert.equal(await page.getByLabel("recovery_prob", { exact: true }).inputValue(), "0.15");
});

test("an edit shows its error at its line, keeps the last good run, and outlasts a reload", async (t) => {
  const [page, text] = [await open(t, `${SMALL}&tab=edit&step=30`), run("new sir")];
  const area = page.getByLabel("Scenario text");
  await page.getByRole("img", { name: "States and transitions: S to I, I to R" }).waitFor();
  const waning = `${text}\n[[transitions]]\nfrom = "R"\nto = "S"\nchance = 0.1\n`;
  const broken = waning.replace("chance = 0.1", "chanse = 0.1");
  await area.fill(broken);
  await shows(
    page.getByRole("list", { name: "Errors and warnings" }),
    new RegExp(`chanse.* Line ${broken.trim().split("\n").length} Did you mean .chance.`),
  );
  assert.equal(await page.locator(".copy .error").innerText(), "chanse = 0.1");
  await goTo(page, "Watch");
  await shows(page.getByRole("alert"), /chanse.* The last good run is still shown/);
  await showsCounts(page, table("run sir --set num_agents=600 --out -")[30]);

  await page.getByRole("button", { name: /^Show line/ }).click();
  await page.keyboard.type("chance = 0.1");
  await page.reload();
  await page.getByRole("img", { name: "States and transitions: S to I, I to R, R to S" }).waitFor();
  assert.equal(await area.inputValue(), waning);
  await goTo(page, "Watch");
  writeFileSync(join(folder, "waning.toml"), waning);
  await showsCounts(page, table("run waning.toml --set num_agents=600 --out -")[30]);

  await goTo(page, "Edit");
  await area.fill(waning.replace("10_000", "700"));
  await page.getByText("The setting of num_agents was dropped").waitFor();
  await shows(page.locator(".description"), /^700 agents/);
  await button(page, "Discard edits").click();
  await button(page, "Discard").click();
  await until(() => area.inputValue(), text);
});

test("a dropped network runs under its own ids, and case counts lie over the curves", async (t) => {
  const page = await open(t, "scenario=sir&set=num_agents=50&set=initial_infected=1&step=0");
  await shows(page.locator(".stage .note"), /^50 agents/);
  await page.evaluate((links) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([links], "class 3b.csv"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, LINKS);
  await shows(page.locator(".stage .note"), /^4 agents/);
  await page.reload();
  await shows(page.locator(".stage .note"), /^4 agents/);
  await page.getByRole("application").press("Enter");
  await shows(page.getByRole("complementary", { name: "Inspector" }), /^Agent (ann|bo|cy|di) /);

  await addFile(page, "cases.csv", "date;in bed\n28.02.2020;3\n01.03.2020;7\n13.03.2020;2\n");
  await shows(page.locator(".curves .key"), /in bed/);
  const chart = page.getByRole("group", { name: /^Curves over time/ });
  for (const key of ["Home", "ArrowRight", "ArrowRight"]) await chart.press(key);
  await shows(chart.getByRole("status"), /^Day 2 .* in bed 7$/);

  await addFile(page, "either.csv", "date,ill,well\n2020-03-01,3,9\n2020-03-02,5,7\n2020-03-03,4,8\n");
  await shows(page.getByRole("dialog"), /What is either.csv\? Draw it over the curves .* Set network to it/);
  await page.getByRole("button", { name: /Draw it over the curves/ }).click();
  await shows(page.locator(".curves .key"), / ill$/);

  await addFile(page, "photo.png", Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"));
  await shows(page.getByRole("dialog"), /photo.png is not a network, a map or case counts As a network: photo.png/);
});

test("what is taken away is what the command line gives, byte for byte", async (t) => {
  const page = await open(
    t,
    `${SMALL}&set=network=barabasi_albert(3)&after=9:recovery_prob=0.5&seed=5&steps=40&step=0`,
  );
  await shows(page.locator(".now"), /^Day 0/);
  await button(page, "Take away").click();
  await runShown(page.getByRole("dialog"));
  const counts = await download(page, /^Counts/);
  assert.equal(counts.name, "sir.csv");
  assert.equal(counts.bytes.toString().split("\n").length, 1 + 20 * 41 + 1);
  assert.ok(counts.bytes.equals(readFileSync(join(folder, "sir.csv"))));

  const same =
    "run sir --set num_agents=600 --set network=barabasi_albert(3) --set-after 9:recovery_prob=0.5 --steps 40 --seed 5 --replicates 20";
  for (const [label, flag] of /** @type {[RegExp, string][]} */ ([
    [/\(SVG/, "--plot"],
    [/\(PNG/, "--plot"],
    [/^Report/, "--report"],
  ])) {
    const { name, bytes } = await download(page, label);
    run(`${same} ${flag} ${name}`);
    assert.ok(bytes.equals(readFileSync(join(folder, name))), name);
  }
  const scenario = await download(page, /^Scenario/);
  writeFileSync(join(folder, scenario.name), scenario.bytes);
  assert.match(scenario.bytes.toString(), /value = 600, .*# everyone starts in the first state/s);
  assert.equal(
    run("run sir.toml --set-after 9:recovery_prob=0.5 --seed 5 --replicates 20 --out -"),
    counts.bytes.toString(),
  );
});

test("the report of several layers and policies is the command line's", async (t) => {
  const page = await open(t, "scenario=city-covid&set=num_agents=1000&set=test_prob=0.3&steps=40&replicates=3&step=0");
  await shows(page.locator(".now"), /^Day 0/);
  await button(page, "Take away").click();
  const { name, bytes } = await download(page, /^Report/);
  run(`run city-covid --set num_agents=1000 --set test_prob=0.3 --steps 40 --seed 1 --replicates 3 --report ${name}`);
  assert.equal(bytes.toString(), readFileSync(join(folder, name), "utf8"));
  assert.match(bytes.toString(), /Layers and policies.*Infections in.* tests, /s);
});

test("an example's command runs on the scenario that is saved with it", async (t) => {
  const page = await open(t, "scenario=example/school-closure&replicates=2&step=0");
  await shows(page.locator(".now"), /^Day 0/);
  await button(page, "Take away").click();
  await shows(page.getByRole("dialog"), /It needs school-closure.toml/);
  const scenario = await download(page, /^Scenario/);
  writeFileSync(join(folder, scenario.name), scenario.bytes);
  await runShown(page.getByRole("dialog"));
  assert.ok((await download(page, /^Counts/)).bytes.equals(readFileSync(join(folder, "school-closure.csv"))));
});
