import { call, create, Refusal, segment } from "./api.js";
import { changeShown, shownPerson } from "./conflicts.js";
import { readForm } from "./fields.js";
import { leaveFor } from "./notice.js";
import { Options } from "./options.js";

const TYPING_MILLISECONDS = 250;
const EVERY_OPERATOR = 50;
const ERASURE_SECONDS = 20;

/** Each takes its form, and gives what to do when the form is sent. */
export const peopleForms = { admit, edit, move, handOver, pin, remove, erase };

function admit(form) {
  const options = new Options(form);
  const button = form.querySelector(".primary");
  const trialId = `trial-${Math.random().toString(36).slice(2)}`;
  let timer;
  let pending;

  // The name and the id make no difference to a recommendation, and may come last.
  const matters = input => !input.matches("[data-key=name], [data-key=id], [data-pin], [name=option]");
  const recommend = () => {
    timer = undefined;
    pending = [...form.querySelectorAll("input")].filter(matters).every(input => input.validity.valid)
      ? options.load({ ...readForm(form), id: trialId, name: undefined })
      : options.clear();
  };
  form.addEventListener("input", ({ target }) => {
    if (!matters(target)) return;
    clearTimeout(timer);
    timer = setTimeout(recommend, TYPING_MILLISECONDS);
  });
  form.querySelector("[data-options]").addEventListener("change", () => {
    document.querySelector("tour-map").showOperator(options.chosen?.operator ?? "");
    form.querySelector("[data-pin]").disabled = !options.chosen;
    button.textContent = form.querySelector("[data-options] .bad") ? "Admit as unassigned" : "Admit";
  });

  return async () => {
    // A choice made for other needs or another place is never sent.
    const before = options.chosen;
    if (timer) {
      clearTimeout(timer);
      recommend();
    }
    await pending;
    const { chosen } = options;
    if (before && JSON.stringify([before.operator, before.days]) !== JSON.stringify([chosen?.operator, chosen?.days])) {
      throw new Refusal("The recommendations have changed. Look at them, then admit.");
    }

    const patient = readForm(form);
    if (chosen && form.querySelector("[data-pin]").checked) patient.operator = chosen.operator;
    await create(
      "patients", patient, chosen ? `?${new URLSearchParams({ operator: chosen.operator, days: chosen.days })}` : "");
    await leaveFor(form.dataset.next + encodeURIComponent(patient.id), "The patient is admitted.");
  };
}

function edit(form) {
  const { collection, next = location.href } = form.dataset;
  return async () => {
    const original = form.dataset.original && shownPerson();
    const person = readForm(form, original);
    if (original) await changeShown("PUT", `${collection}/${segment(original.id)}`, person);
    else await create(collection, person);
    await leaveFor(next, "Saved.");
  };
}

function move(form) {
  const options = new Options(form);
  const path = `patients/${segment(form.dataset.id)}`;
  form.addEventListener("change", () => (form.querySelector(".primary").disabled = !options.chosen));
  form.closest("dialog").addEventListener("opened", () => {
    options.clear();
    const without = document.querySelector("[data-carer]")?.getAttribute("data-carer");
    options.load({ ...shownPerson(), operator: undefined }, { without, most: EVERY_OPERATOR });
  });
  return async () => {
    const { operator, days } = options.chosen;
    await changeShown("POST", `${path}/move`, { operator, days });
    await leaveFor(location.href, "The move is sent to the planner.");
  };
}

function handOver(form) {
  return async () => {
    const { need, operator } = readForm(form);
    await changeShown("POST", `patients/${segment(form.dataset.id)}/move`, { need: Number(need), operator });
    await leaveFor(location.href, "The move is sent to the planner.");
  };
}

function pin(form) {
  const { id, operator } = form.dataset;
  return async () => {
    await changeShown("PUT", `patients/${segment(id)}`, { ...shownPerson(), operator });
    await leaveFor(location.href, operator ? "Pinned. No replan will move this patient." : "Unpinned.");
  };
}

function remove(form) {
  const { collection, id, next, done } = form.dataset;
  return async () => {
    await changeShown("DELETE", `${collection}/${segment(id)}`);
    await leaveFor(next, done);
  };
}

function erase(form) {
  const { id, next, done } = form.dataset;
  return async () => {
    const { revision, found } = await changeShown("POST", `patients/${segment(id)}/erase`);
    const { complete } = await call("GET", `erasures/${revision}?wait=${ERASURE_SECONDS}`);
    await leaveFor(next, !found ? "No record held this id."
      : complete ? done
      : "The erasure is recorded, and goes on by itself until every service has done its part.");
  };
}
