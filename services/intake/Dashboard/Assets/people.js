import { call, create, Refusal, segment } from "./api.js";
import { changeShown, shownPerson } from "./conflicts.js";
import { randomId } from "./elements.js";
import { readForm } from "./fields.js";
import { endLink } from "./links.js";
import { leaveFor } from "./notice.js";
import { Options } from "./options.js";
import { forgetChanges, leaveUndoably, restoring } from "./undo.js";

const TYPING_MILLISECONDS = 250;
const EVERY_OPERATOR = 50;
const ERASURE_SECONDS = 20;

/** Each takes its form, and gives what to do when the form is sent. */
export const peopleForms = { admit, edit, move, handOver, pin, remove, erase };

const usualCarer = () => document.querySelector("[data-carer]")?.getAttribute("data-carer");

/** Sends a move of the page's patient. It is undone by a move back to the carer whom they had. */
async function moveShown(id, body, former) {
  const path = `patients/${segment(id)}`;
  await changeShown("POST", `${path}/move`, body);
  const text = "The move is sent to the planner.";
  const back = { method: "POST", path: `${path}/move`, body: { need: body.need, operator: former }, guard: path };
  await (former ? leaveUndoably(location.href, text, [back]) : leaveFor(location.href, text));
}

function admit(form) {
  const newId = `p-${randomId(4)}`;
  const options = new Options(form);
  const button = form.querySelector(".primary");
  const trialId = `trial-${Math.random().toString(36).slice(2)}`;
  let timer;
  let pending;

  // These make no difference to a recommendation, and may come last. An address counts through its position.
  const idle = ["name", "id", "phone", "notes", "address"].map(key => `[data-key=${key}]`);
  const matters = input => !input.matches(`${idle}, [data-pin], [name=option]`);
  const recommend = () => {
    timer = undefined;
    pending = [...form.querySelectorAll("input")].filter(matters).every(input => input.validity.valid)
      ? options.load({ ...readForm(form), id: trialId, name: undefined, address: undefined })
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

    const patient = { id: newId, ...readForm(form) };
    if (chosen && form.querySelector("[data-pin]").checked) patient.operator = chosen.operator;
    await create(
      "patients", patient, chosen ? `?${new URLSearchParams({ operator: chosen.operator, days: chosen.days })}` : "");
    await leaveUndoably(form.dataset.next + encodeURIComponent(patient.id), "The patient is admitted.",
      [restoring(`patients/${segment(patient.id)}`)]);
  };
}

function edit(form) {
  const { collection, next = location.href } = form.dataset;
  const newId = `s-${randomId(4)}`;
  return async () => {
    const original = form.dataset.original && shownPerson();
    const person = original ? readForm(form, original) : { id: newId, ...readForm(form) };
    const path = `${collection}/${segment(person.id)}`;
    if (original) await changeShown("PUT", path, person);
    else await create(collection, person);
    await leaveUndoably(next, "Saved.", [restoring(path, original)]);
  };
}

function move(form) {
  const options = new Options(form);
  form.addEventListener("change", () => (form.querySelector(".primary").disabled = !options.chosen));
  form.closest("dialog").addEventListener("opened", () => {
    options.clear();
    options.load({ ...shownPerson(), operator: undefined }, { without: usualCarer(), most: EVERY_OPERATOR });
  });
  return async () => {
    const { operator, days } = options.chosen;
    await moveShown(form.dataset.id, { operator, days }, usualCarer());
  };
}

function handOver(form) {
  return async () => {
    const { need, operator } = readForm(form);
    const { former } = form.querySelector("[data-key=need]").selectedOptions[0].dataset;
    await moveShown(form.dataset.id, { need: Number(need), operator }, former);
  };
}

function pin(form) {
  const { id, operator } = form.dataset;
  return async () => {
    const [path, before] = [`patients/${segment(id)}`, shownPerson()];
    await changeShown("PUT", path, { ...before, operator });
    const text = operator ? "Pinned. No replan will move this patient." : "Unpinned.";
    await leaveUndoably(location.href, text, [restoring(path, before)]);
  };
}

function remove(form) {
  const { collection, id, next, done, usual, keyName } = form.dataset;
  const path = `${collection}/${segment(id)}`;
  return async () => {
    // Their absences go with them, and so do patients' wishes about a carer.
    const { absences = [], patients } = await call("GET", document.body.dataset.api);
    const isStaff = collection === "operators";
    const own = absences.filter(absence => (isStaff ? absence.operator : absence.patient) === id);
    const wishing = patients.filter(({ prefers = [], refuses = [] }) =>
      isStaff && [...prefers, ...refuses].includes(id));
    await changeShown("DELETE", path);
    if (keyName) await endLink(keyName);
    await leaveUndoably(next, done, [
      { ...restoring(path, shownPerson()), path: usual ? `${path}?${new URLSearchParams({ operator: usual })}` : path },
      ...own.map(body => ({ method: "PUT", path: `${path}/absences/${body.from}`, body })),
      ...wishing.map(patient => restoring(`patients/${segment(patient.id)}`, patient)),
    ]);
  };
}

function erase(form) {
  const { id, next, done } = form.dataset;
  return async () => {
    const { revision, found } = await changeShown("POST", `patients/${segment(id)}/erase`);
    forgetChanges();
    sessionStorage.removeItem("proposal");
    const { complete } = await call("GET", `erasures/${revision}?wait=${ERASURE_SECONDS}`);
    await leaveFor(next, !found ? "No record held this id."
      : complete ? done
      : "The erasure is recorded, and goes on by itself until every service has done its part.");
  };
}
