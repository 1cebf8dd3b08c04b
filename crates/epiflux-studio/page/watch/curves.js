// The card with the curves and the figures.

import { Chart } from "../chart/chart.js";
import { chartKey } from "../chart/marks.js";
import { Cell, watch } from "../core/cell.js";
import { fill, html, icon } from "../core/dom.js";
import { fault, pin, pinned, run } from "../core/session.js";
import { number, percent } from "../core/words.js";
import { cases } from "../data/cases.js";
import { countsPicture, reproductionPicture } from "./drawings.js";
import { curves, isNarrowed, measure, pinnedCurves, reproduction, switched, switchNarrowing } from "./ensemble.js";
import { shot } from "./player.js";

const MEASURES = /** @type {const} */ ([
  ["counts", "Counts", "Agents in each state"],
  ["entries", "Incidence", "Entries to each state, in each step"],
  ["r", "R", "How many each day's cases went on to infect, on average"],
]);

export function curvesCard() {
  const [chart, isLog] = [new Chart("Curves over time"), new Cell(false)];
  const [about, key, figures] = [html("span"), html("div", { class: "key" }), html("dl", { class: "figures" })];
  const progress = html("progress", { "aria-label": "Replicates done" });
  const choices = MEASURES.map(([name, label]) => {
    const button = html("button", { click: () => measure.set(name) }, label);
    watch([measure], () => button.setAttribute("aria-pressed", String(measure.value === name)));
    return button;
  });
  const log = html("button", { class: "quiet", click: () => isLog.set(!isLog.value) }, "Log scale");
  const pinning = html(
    "button",
    { class: "quiet", title: "Keep this run to compare with", click: () => pin(pinned.value ? null : run.value) },
    icon("pin"),
    "Pin",
  );
  const narrowing = html("button", { class: "link", click: switchNarrowing });
  const card = html(
    "section",
    { class: "curves card", "aria-label": "Curves" },
    html(
      "header",
      {},
      html("div", { class: "segments", role: "group", "aria-label": "Measure" }, ...choices),
      log,
      pinning,
    ),
    progress,
    html("p", { class: "caption" }, about, narrowing),
    chart.element,
    key,
    figures,
  );
  watch([isLog], () => log.setAttribute("aria-pressed", String(isLog.value)));
  watch([isNarrowed, measure], () => {
    narrowing.textContent = isNarrowed.value[measure.value] ? "Show all states" : "Show only the outbreak";
    narrowing.hidden = measure.value === "r";
  });
  watch([pinned], () => pinning.setAttribute("aria-pressed", String(pinned.value !== null)));
  watch([shot], () => chart.showNow(shot.value ? shot.value.frame.step * shot.value.run.model.dt : Number.NaN));
  watch([curves], () => fill(figures, ...(curves.value ? figuresOf(curves.value.run.model, curves.value.answer) : [])));
  watch([curves, reproduction, pinnedCurves, measure, isLog, switched, isNarrowed, cases], () => {
    const [kind, counts, r] = [measure.value, curves.value, reproduction.value];
    const picture =
      kind === "r"
        ? r && reproductionPicture(r.run, r.answer, isLog.value)
        : counts && countsPicture(counts.run, counts.answer, kind, isLog.value);
    chart.draw(picture?.drawing ?? null);
    fill(key, ...chartKey(picture?.key ?? []));
    const isCut = kind === "r" && r?.answer.isCutShort;
    const whyNone = kind === "r" && r?.answer.whyNone;
    fill(
      about,
      whyNone ? `In this scenario ${whyNone}.` : MEASURES.find(([name]) => name === kind)?.[2],
      isCut && ". The last days are left out: their cases had not finished.",
    );
  });
  watch([run, fault, curves, reproduction, measure], () => {
    const held = measure.value === "r" ? reproduction.value : curves.value;
    const share = held && held.run === run.value ? held.answer.done / held.answer.total : 0;
    progress.value = share;
    card.classList.toggle("stale", share === 0 && !fault.value);
    card.setAttribute("aria-busy", String(share < 1 && !fault.value));
  });
  return card;
}

/** @param {Model} model @param {Curves} answer */
function figuresOf(model, { figures, done }) {
  /** @type {[string, Figure, (value: number) => string][]} */
  const rows = [
    ["Attack rate", figures.attackRate, percent],
    ["Peak infectious", figures.peak, number],
    [model.dt === 1 ? "Peak day" : "Peak step", figures.peakStep, number],
  ];
  if (model.states.some((state) => state.dead)) rows.push(["Deaths", figures.deaths, number]);
  const sides = ["This run", ...(done > 1 ? ["Mean", "90% of runs"] : [])].map((words, row) =>
    html("dd", { class: row === 0 && "own" }, words),
  );
  const columns = rows.map(([name, { run: own, mean, low, high }, write]) =>
    html(
      "div",
      {},
      html("dt", {}, name),
      html("dd", { class: "own", title: "In this run" }, write(own)),
      done > 1 && html("dd", { title: "The mean of all runs" }, write(mean)),
      done > 1 &&
        html(
          "dd",
          { title: "9 runs out of 10 lie in this range" },
          low === high ? write(low) : `${write(low)} – ${write(high)}`,
        ),
    ),
  );
  return [html("div", { class: "sides", "aria-hidden": "true" }, html("dt", {}, "\u00a0"), ...sides), ...columns];
}
