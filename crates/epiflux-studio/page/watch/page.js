// Watch: the counts, the live view, the curves and the timeline.

import { watch } from "../core/cell.js";
import { fill, html } from "../core/dom.js";
import { run } from "../core/session.js";
import { colourOf } from "../core/theme.js";
import { counted, number, role, sentence } from "../core/words.js";
import { curvesCard } from "./curves.js";
import { curves, isNarrowed, isShown, measure, startEnsembles, switched, switchState } from "./ensemble.js";
import { shot, startPlayer } from "./player.js";
import { stage } from "./stage.js";
import { transport } from "./transport.js";

export function watchPage() {
  startEnsembles();
  startPlayer();
  return html("div", { class: "watch" }, tally(), warnings(), stage(), curvesCard(), transport());
}

/** The number in each state now. It is the legend too, and switches each state's curve. */
function tally() {
  const element = html("div", {
    class: "tally",
    role: "group",
    "aria-label": "Agents in each state. Each button shows or hides its curve.",
  });
  /** @type {{ button: HTMLElement, count: HTMLElement }[]} */
  let tiles = [];
  let builtFrom = "";
  watch([shot, switched, isNarrowed, measure], () => {
    const { run: shown, frame } = shot.value ?? {};
    const states = shown?.model.states ?? [];
    if (builtFrom !== JSON.stringify(states)) {
      builtFrom = JSON.stringify(states);
      tiles = states.map((state) => {
        const count = html("output", { "aria-live": "off" });
        const name = html(
          "span",
          { class: "name" },
          html("strong", {}, state.name),
          " ",
          html("small", {}, role(state)),
        );
        const attributes = {
          class: "card",
          style: `--colour: ${colourOf(state)}`,
          title: `${state.name}: ${role(state)}`,
          click: () => switchState(state),
        };
        return { count, button: html("button", attributes, name, count) };
      });
      fill(element, ...tiles.map(({ button }) => button));
    }
    if (!frame) return;
    tiles.forEach(({ button, count }, index) => {
      count.textContent = number(frame.counts[index]);
      button.style.setProperty("--share", String(frame.counts[index] / frame.agents));
      button.setAttribute("aria-pressed", String(isShown(states[index])));
    });
  });
  return element;
}

function warnings() {
  const [summary, list] = [html("summary"), html("ul")];
  const element = html("details", { class: "warnings" }, summary, list);
  /** @type {string[]} */
  let idle = [];
  watch([run, curves], () => {
    const stated = run.value?.model.warnings.map(({ message }) => message) ?? [];
    const answer = curves.value?.answer;
    // Only a finished ensemble can tell, and until then the last word stands.
    if (!answer || answer.done === answer.total)
      idle = answer?.policies.filter(({ isIdle }) => isIdle).map(({ name }) => `the policy \`${name}\``) ?? [];
    const unstated = idle.filter((policy) => !stated.some((message) => message.startsWith(policy)));
    const ofRuns = [...unstated.map((policy) => `${policy} fired in no replicate`), ...(answer?.warnings ?? [])];
    const all = [...stated, ...ofRuns].map(sentence);
    element.hidden = all.length === 0;
    fill(summary, html("strong", {}, `${counted(all.length, "warning")}: `), all[0]);
    fill(list, ...all.map((text) => html("li", {}, text)));
  });
  return element;
}
