// A person's page writes only over the person as it shows them. When a colleague was first, the form of details takes
// up their change around whatever has been typed, and the refusal lists it. Sending again then keeps both.

import { call, expecting, Refusal } from "./api.js";
import { fieldsOf, inputsOf, isChanged, labelOf } from "./fields.js";

/**
 * @param {Document} page
 * @returns {HTMLFormElement | null}
 */
const detailsIn = page => page.querySelector("form[data-original]");

/** @param {HTMLFormElement} form */
const personIn = form => JSON.parse(form.dataset.original);

/**
 * @param {HTMLFormElement} form
 * @returns {HTMLFieldSetElement[]}
 */
const needsIn = form => [...form.querySelectorAll("fieldset")].filter(set => set.matches(".need"));

const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

export const shownPerson = () => personIn(detailsIn(document));

/**
 * Sends a change of the page's person, and gives the answer.
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 */
export async function changeShown(method, path, body) {
  const form = detailsIn(document);
  try {
    return await call(method, path, { body, headers: form ? expecting(form.dataset.tag) : {} });
  } catch (error) {
    if (error.status !== 412) throw error;
  }

  const fresh = await freshDetails();
  if (method === "PUT" && isSame(personIn(fresh), body)) return {};
  const news = [...takeFields(form, fresh, ""), ...takeNeeds(form, fresh)];
  Object.assign(form.dataset, { original: fresh.dataset.original, tag: fresh.dataset.tag });
  document.dispatchEvent(new Event("refreshed"));
  throw new Refusal([
    "Someone else changed this after you opened it, so yours is not done yet.",
    ...(news.length > 0 ? news : ["They changed something that this page does not show."]),
    "The details now hold their change, and all that you typed. Check them, then try again.",
  ].join("\n"), 412);
}

async function freshDetails() {
  const response = await fetch(location.href).catch(() => null);
  const fresh = response && detailsIn(new DOMParser().parseFromString(await response.text(), "text/html"));
  if (fresh) return fresh;
  throw new Refusal(response?.ok || response?.status === 404
    ? "Someone else has removed this person. What you entered is still here, but was not saved."
    : "Someone else changed this, but their change could not be fetched. Try again.", 412);
}

/** A field as the server drew it, in words. */
function drawn(field) {
  const words = inputsOf(field).map(input => {
    if (input.matches("select")) return input.querySelector("[selected]")?.textContent.trim();
    if (input.type === "checkbox") return input.defaultChecked && input.parentElement.textContent.trim();
    return input.defaultValue;
  });
  return words.filter(Boolean).join(", ") || "empty";
}

/**
 * Brings the fields of a form or a need up to date, and tells what differed. What was typed stays.
 * @param {Element} mine
 * @param {Element} theirs
 * @param {string} prefix
 * @returns {string[]}
 */
function takeFields(mine, theirs, prefix) {
  const twins = new Map(fieldsOf(theirs).map(field => [field.dataset.key, field]));
  return fieldsOf(mine).flatMap(field => {
    const twin = twins.get(field.dataset.key);
    if (!twin || drawn(twin) === drawn(field)) return [];
    const line = `${prefix}${labelOf(field)}: was ${drawn(field)}, is now ${drawn(twin)}.`;
    field.closest("details")?.setAttribute("open", "");
    const isTyped = isChanged(field);
    if (isTyped) keepTyped(field, twin);
    field.replaceWith(twin);
    return [isTyped ? `${line} You changed it too, and the form has yours.` : line];
  });
}

function keepTyped(field, twin) {
  if (field.dataset.rows) {
    twin.dataset.rows = "changed";
    return twin.querySelector("ol").replaceWith(field.querySelector("ol"));
  }

  const typed = inputsOf(field);
  for (const [index, input] of inputsOf(twin).entries()) {
    if (input.type === "checkbox") input.checked = typed.some(box => box.checked && box.value === input.value);
    else input.value = typed[index].value;
  }
}

/**
 * For each need as it is now, the index that it had; -1 for a new one. Needs have no ids, so those that are unchanged
 * are paired first, and the rest in their order if as many are left on each side.
 * @param {object[]} before
 * @param {object[]} now
 */
function formerIndices(before, now) {
  const left = [...before.keys()];
  const take = at => (at < 0 ? -1 : left.splice(at, 1)[0]);
  const unchanged = now.map(need => take(left.findIndex(index => isSame(before[index], need))));
  const pairsOff = unchanged.filter(index => index < 0).length === left.length;
  return unchanged.map(index => (index < 0 && pairsOff ? take(0) : index));
}

/**
 * @param {HTMLFormElement} form
 * @param {HTMLFormElement} fresh
 * @returns {string[]}
 */
function takeNeeds(form, fresh) {
  const [before, now] = [personIn(form).needs ?? [], personIn(fresh).needs ?? []];
  const former = formerIndices(before, now);
  const mine = new Set(needsIn(form));
  const own = before.map((_, index) => [...mine].find(need => need.dataset.index === `${index}`));
  const [news, list] = [[], []];

  for (const [index, theirs] of needsIn(fresh).entries()) {
    const need = own[former[index]];
    if (need) {
      news.push(...takeFields(need, theirs, `Need ${index + 1}, `));
      need.dataset.index = `${index}`;
      mine.delete(need);
      list.push(need);
    } else if (!isSame(before[former[index]], now[index])) {
      news.push(`Need ${index + 1} ${former[index] < 0 ? "is new" : "has changed, so it is back in the form"}.`);
      list.push(theirs);
    }
  }
  for (const need of mine) {
    const isKept = !need.dataset.index || fieldsOf(need).some(isChanged);
    if (need.dataset.index) {
      news.push(`The former need ${Number(need.dataset.index) + 1} is gone.`
        + (isKept ? " You changed it, so the form has it as a new one." : ""));
    }
    delete need.dataset.index;
    if (isKept) list.push(need);
  }
  form.querySelector(".needs")?.replaceChildren(...list);
  return news;
}
