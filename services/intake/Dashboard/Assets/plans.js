import { call, Refusal } from "./api.js";
import { readForm } from "./fields.js";
import { leaveFor } from "./notice.js";

/** Each takes its form, and gives what to do when the form is sent. */
export const planForms = { preview, apply, tour };

function preview(form) {
  return async () => {
    const body = { reassign: form.elements.reassign.value === "true", seconds: Number(form.elements.seconds.value) };
    const bar = Object.assign(form.querySelector("progress"), { hidden: false, max: body.seconds, value: 0 });
    const ticking = setInterval(() => (bar.value += 0.1), 100);
    try {
      const { id } = await call("POST", "previews", { body });
      const asked = { preview: id, reassign: `${body.reassign}`, seconds: `${body.seconds}` };
      await leaveFor(`?${new URLSearchParams(asked)}`);
    } finally {
      clearInterval(ticking);
      bar.hidden = true;
    }
  };
}

function apply(form) {
  return async () => {
    await call("POST", "replan", { body: { preview: form.dataset.preview, rebase: "rebase" in form.dataset } });
    await leaveFor(form.dataset.next, "The replan is sent to the planner.");
  };
}

function tour(form) {
  const { operator, weekday } = form.dataset;
  const written = day => [day.getFullYear(), day.getMonth() + 1, day.getDate()]
    .map(part => `${part}`.padStart(2, "0")).join("-");

  // The plan's weekdays count from Monday, and the browser's from Sunday.
  const latest = new Date();
  const today = written(latest);
  latest.setDate(latest.getDate() - (latest.getDay() + 6 - Number(weekday)) % 7);
  const { date: planned } = form.dataset;
  Object.assign(form.querySelector("[type=date]"), { value: planned ?? written(latest), max: planned ?? today });

  return async () => {
    const stops = [...form.querySelectorAll("li :checked")].map(({ value, dataset }) =>
      ({ patient: value, location: JSON.parse(dataset.location), skill: Number(dataset.skill) }));
    if (stops.length === 0) throw new Refusal("Tick at least one visit.");
    const { date, travelMinutes } = readForm(form);
    const body = { id: `${operator}-${date}`, operator, date, stops, travelMinutes };
    const { repeated } = await call("POST", "tours", { body });
    if (repeated) throw new Refusal(`A round of ${date} is already reported, and only the first report counts.`);
    const thanks = `Thank you. The round of ${date} is reported.`;
    const note = Object.assign(document.createElement("p"), { textContent: thanks, tabIndex: -1 });
    form.removeAttribute("data-live");
    form.replaceChildren(form.firstElementChild, note);
    note.focus();
  };
}
