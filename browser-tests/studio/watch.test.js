// The gallery, the controls and the curves.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { addFile, button, goTo, open, run, shows, showsCounts, table, type, until } from "./support.js";

const SMALL = "scenario=sir&set=num_agents=800&replicates=21";
const SMALL_RUN = "run sir --set num_agents=800 --out -";

test("the gallery has every preset and example, and one click starts an outbreak", async (t) => {
  const page = await open(t, "");
  const presets = run("presets")
    .trim()
    .split("\n")
    .map((line) => line.trim().split(" ")[0]);
  const examples = readdirSync(new URL("../../examples", import.meta.url)).flatMap(
    (name) => name.match(/(.*)\.toml$/)?.[1] ?? [],
  );
  await until(async () => (await page.locator(".cards code").allInnerTexts()).sort(), [...presets, ...examples].sort());
  const card = page.getByRole("link", { name: /SIR on a contact network/ });
  await shows(card, /the classic outbreak.* 10,000 agents/);
  await until(() => card.locator("polygon").count(), 3);
  await card.click();
  await shows(page.locator(".now"), /^Day ([3-9]|\d\d+) of 150/);
  await page.goBack();
  await page.getByRole("heading", { name: "Presets" }).waitFor();
});

test("playing, stepping and scrubbing show the command line's first replicate", async (t) => {
  const [page, rows] = [await open(t, `${SMALL}&step=20`), table(SMALL_RUN)];
  await showsCounts(page, rows[20]);
  await button(page, "One step").click();
  await showsCounts(page, rows[21]);
  for (const step of [60, 9]) {
    await page.getByLabel("Timeline").fill(String(step));
    await showsCounts(page, rows[step]);
  }
  await page.keyboard.press(",");
  await showsCounts(page, rows[8]);
  await page.getByLabel("Timeline").fill("130");
  await page.getByLabel("Speed").selectOption("50");
  await button(page, "Play").click();
  await shows(page.locator(".now"), /^Day 150/);
  await button(page, "Play").waitFor();
  await button(page, "Back to the start").click();
  await showsCounts(page, rows[0]);
});

test("each kind of control changes the run, and the address keeps it through a reload", async (t) => {
  const page = await open(t, "scenario=lattice-sirs&replicates=2&step=15");
  await page.getByText("Mean chance that a contact infects").waitFor();
  await page.getByLabel("topology", { exact: true }).selectOption("lattice8");
  await page.getByRole("switch", { name: "wrap" }).click();
  await type(page, "gamma", "0.2");
  await type(page, "Seed", "7");
  await page.getByLabel("beta slider").press("End");
  const settings = "--set topology=lattice8 --set wrap=false --set beta=1 --seed 7";
  await page.reload();
  await showsCounts(page, table(`run lattice-sirs ${settings} --set gamma=0.2 --out -`)[15]);
  assert.equal(await page.getByLabel("beta", { exact: true }).inputValue(), "1");
  await button(page, "Reset gamma").click();
  await showsCounts(page, table(`run lattice-sirs ${settings} --out -`)[15]);
  await until(async () => page.url(), /set=topology=lattice8&set=wrap=false&set=beta=1&seed=7/);
});

test("the curves give the run, the median and the band under the pointer, and follow a slider", async (t) => {
  const page = await open(t, `${SMALL}&step=0`);
  const chart = page.getByRole("group", { name: /^Curves over time/ });
  /** @param {string} column @param {string} settings */
  const onDay30 = (column, settings = "") => {
    const all = table(`${SMALL_RUN} --replicates 21${settings}`)
      .filter(({ step }) => step === "30")
      .map((row) => Number(row[column]));
    const sorted = [...all].sort((one, other) => one - other);
    return new RegExp(`^Day 30 .* I ${all[0]} ${sorted[10]} ${sorted[1]} – ${sorted[19]}\\b`);
  };
  const readDay30 = async () => {
    for (const key of ["Home", "PageUp", "PageUp", "PageUp"]) await chart.press(key);
  };
  await shows(page.locator(".curves .key"), /90% of 21 runs/);
  await readDay30();
  await shows(chart.getByRole("status"), onDay30("I"));
  await page.keyboard.press("Enter");
  await shows(page.locator(".now"), /^Day 30/);

  await page.getByLabel("transmission_prob slider").fill("75");
  const value = await page.getByLabel("transmission_prob", { exact: true }).inputValue();
  assert.notEqual(value, "0.05");
  await readDay30();
  await shows(chart.getByRole("status"), onDay30("I", ` --set transmission_prob=${value}`));
  await button(page, "Incidence").click();
  await readDay30();
  await shows(chart.getByRole("status"), onDay30("new_I", ` --set transmission_prob=${value}`));

  await button(page, "Counts").click();
  await button(page, "Log scale").click();
  assert.deepEqual((await chart.locator("text").allTextContents()).slice(0, 4), ["1", "10", "100", "1,000"]);
  await page.getByRole("button", { name: /^S susceptible/ }).click();
  await chart.hover();
  await shows(chart.getByRole("status"), /^Day \d+ This run Median 90% of runs I .* R /);
});

test("R over time is the command line's", async (t) => {
  const page = await open(t, `${SMALL}&step=0`);
  await button(page, "R").click();
  await shows(page.locator(".curves .key"), /All cases of 21 runs/);
  const [first] = table("run sir --set num_agents=800 --replicates 21 --out r.csv --rt -");
  const chart = page.getByRole("group", { name: /^Curves over time/ });
  await chart.press("Home");
  await shows(
    chart.getByRole("status"),
    new RegExp(`^Day 0 .* All runs ${Number(Number(first.r).toPrecision(3))} .* 210$`),
  );
});

test("the days of a policy are shaded", async (t) => {
  const page = await open(
    t,
    "scenario=city-covid&set=num_agents=1500&set=lockdown_start=41&steps=80&replicates=1&step=0",
  );
  await until(() => page.locator(".lane").allTextContents(), ["lockdown"]);
  const [shade, axis] = await Promise.all([".shade", ".curves .axis"].map((part) => page.locator(part).boundingBox()));
  assert.ok(
    shade &&
      axis &&
      Math.abs(shade.x - (axis.x + axis.width / 2)) < 1.5 &&
      Math.abs(shade.width - axis.width / 2) < 1.5,
  );
});

test("a branch keeps the past, changes the future, and is compared with what would have been", async (t) => {
  const page = await open(t, `${SMALL}&step=20`);
  await page.getByRole("switch", { name: "Branch after day 20" }).click();
  assert.ok(await page.getByLabel("num_agents", { exact: true }).isDisabled());
  await type(page, "transmission_prob", "0");
  await shows(page.getByRole("list", { name: "Branches" }), /transmission_prob = 0 after day 20/);
  await shows(page.locator(".curves .key"), /Pinned run/);
  const [plain, branched] = [table(SMALL_RUN), table(`${SMALL_RUN} --set-after 20:transmission_prob=0`)];
  await showsCounts(page, plain[20]);
  await page.getByLabel("Timeline").fill("50");
  await showsCounts(page, branched[50]);
  assert.ok(branched[50].S === plain[20].S && plain[50].S !== plain[20].S);
  await goTo(page, "Compare");
  await shows(
    page.getByRole("region", { name: "Infections" }),
    /infections averted .* Fewer in 21 and more in 0 of 21 pairs/,
  );
});

test("what would be wrong is said: an R with no infectors, and a use that a branch does not reach", async (t) => {
  const page = await open(t, "");
  await page.getByRole("heading", { name: "Presets" }).waitFor();
  const text = `steps = 40
    parameters.days = 5
    population.size = 300
    disease = { states = ["S", "I", "R"], infectious = ["I"], start.I = 10 }
    transitions = [{ from = "S", to = "I", rate = "0.4 * I / N" }, { from = "I", to = "R", after = "days" }]`;
  await addFile(page, "by-rate.toml", text);
  await button(page, "R").click();
  await shows(page.locator(".curves"), /cases cause infections without a contact/);
  await page.getByLabel("Timeline").fill("10");
  await page.getByRole("switch", { name: "Branch after day 10" }).click();
  await type(page, "days", "3");
  await shows(page.locator("body"), /a duration under way keeps its length/);
});

test("every control has a name and is reached by the keyboard, in the dark too, and a tablet needs no sideways scroll", async (t) => {
  const page = await open(t, `${SMALL}&step=5`, { viewport: { width: 768, height: 1024 }, colorScheme: "dark" });
  await shows(page.locator(".now"), /^Day 5/);
  const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  assert.equal(await paper(), "rgb(17, 18, 22)");
  await button(page, "Dark colours").press("Enter");
  assert.equal(await paper(), "rgb(244, 243, 239)");
  await page.getByRole("tab", { name: "Watch" }).focus();
  for (const name of ["Watch", "Compare", "Sweep", "Edit"]) {
    await page.getByRole("tabpanel", { name }).waitFor();
    assert.doesNotMatch(
      await page.locator("body").ariaSnapshot(),
      /- (button|slider|textbox|combobox|switch|link)( \[|:|$)/m,
    );
    assert.ok(
      await page.evaluate(() =>
        [...document.querySelectorAll("html, main, aside")].every((part) => part.scrollWidth <= part.clientWidth),
      ),
    );
    await page.keyboard.press("ArrowRight");
  }
  const unreached = new Set(
    await page.evaluate(() =>
      [...document.querySelectorAll("button, input, select, .screen, .chart")].flatMap((part, index) => {
        part.setAttribute("data-index", String(index));
        return part.checkVisibility() && !part.matches(":disabled, [role=tab]") ? [String(index)] : [];
      }),
    ),
  );
  for (let presses = unreached.size + 8; presses > 0; presses--) {
    await page.keyboard.press("Tab");
    unreached.delete(await page.evaluate(() => document.activeElement?.getAttribute("data-index") ?? ""));
  }
  assert.deepEqual([...unreached], []);
});
