// A field's data-key is its path in JSON, within its need if it is in one.

export function inputsOf(field) {
  return field.matches("fieldset") ? [...field.querySelectorAll("input, select")] : [field];
}

export function fieldsOf(scope) {
  return [...scope.querySelectorAll("[data-key]")].filter(field => field.closest(".need, form") === scope);
}

export function isChanged(field) {
  return inputsOf(field).some(input => input.matches("select")
    ? !input.selectedOptions[0].defaultSelected
    : input.value !== input.defaultValue || input.checked !== input.defaultChecked);
}

export const labelOf = field => field.closest(".field").firstElementChild.textContent;

/**
 * A form's named fields, as a query takes them.
 * @param {HTMLFormElement} form
 */
export const textsOf = form => [...new FormData(form)].map(([name, value]) => [name, `${value}`]);

function clock(text) {
  const [hours, minutes = "00"] = text.trim().split(/[:.]/);
  return hours ? `${hours}:${minutes}` : null;
}

const unlessEmpty = list => (list.length > 0 ? list : undefined);
const ticked = boxes => boxes.filter(box => box.checked).map(box => box.value);

/** How the inputs of each kind of field make its value. */
const KINDS = {
  days: boxes => (boxes.every(box => box.checked) ? undefined : ticked(boxes)),
  ids: boxes => unlessEmpty(ticked(boxes)),
  names: ([{ value }]) => unlessEmpty(value.split(",").map(name => name.trim()).filter(Boolean)),
  clock: ([{ value }]) => clock(value) ?? undefined,
  link: ([kind, number]) => (kind.value ? { [kind.value]: Number(number.value) - 1 } : undefined),
  window: inputs => {
    const [from, to] = inputs.map(input => clock(input.value));
    return from || to ? [from ?? inputs[0].placeholder, to] : undefined;
  },
  gap: inputs => {
    const [least, most] = inputs.map(input => (input.value === "" ? null : input.valueAsNumber));
    return (least ?? most) === null ? undefined : [least ?? lengthOfEarlier(inputs[0].closest(".need")), most];
  },
};

function lengthOfEarlier(need) {
  const number = need.querySelector("[data-kind=link] input").valueAsNumber;
  return need.parentElement.children[number - 1]?.querySelector("[data-key=minutes]").valueAsNumber ?? 0;
}

/** Undefined for a field that is left open. */
function valueOf(field) {
  if (field.dataset.kind) return KINDS[field.dataset.kind](inputsOf(field));
  if (field.value.trim() === "") return undefined;
  return field.type === "number" ? field.valueAsNumber : field.matches("select") ? field.value : field.value.trim();
}

/** Fields that were not touched keep what the original has, and so does anything that the form does not show. */
function read(scope, original) {
  const result = structuredClone(original ?? {});
  for (const field of fieldsOf(scope).filter(field => !original || isChanged(field))) {
    const [key, inner] = field.dataset.key.split(".");
    if (key === "link") Object.assign(result, { with: undefined, after: undefined }, valueOf(field));
    else result[key] = inner ? { ...result[key], [inner]: valueOf(field) } : valueOf(field);
    if (inner && Object.values(result[key]).every(value => value === undefined)) delete result[key];
  }
  if (result.after === undefined) delete result.gap;
  return result;
}

export function readForm(form, original) {
  const result = read(form, original);
  const needs = [...form.querySelectorAll(".need")];
  if (needs.length > 0) result.needs = needs.map(need => read(need, original?.needs[need.dataset.index]));
  return result;
}

function fieldAt(form, path) {
  const [, need, key] = path.match(/^(?:(?:patients|operators)\[\d+\]\.)?(?:needs\[(\d+)\]\.)?([\w.]*)/);
  const scope = need ? form.querySelectorAll(".need")[need] : form;
  const shown = key === "with" || key === "after" ? "link" : key;
  return scope && fieldsOf(scope).find(field => `${field.dataset.key}.`.startsWith(`${shown}.`));
}

export function clearProblem(form) {
  form.querySelector(".problem").replaceChildren();
  for (const input of form.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
}

/** Lists every fault under the form by the label of its field, and marks those fields. */
export function showProblem(form, { message, faults = [] }) {
  clearProblem(form);
  const lines = faults.map(fault => {
    const field = fieldAt(form, fault.field ?? "");
    for (const input of field ? inputsOf(field) : []) input.setAttribute("aria-invalid", true);
    field?.closest("details")?.setAttribute("open", "");
    const label = field ? labelOf(field) : fault.field;
    return label ? `${label}: ${fault.message}` : fault.message;
  });
  form.querySelector(".problem").append(...(lines.length > 0 ? lines : message.split("\n"))
    .map(line => Object.assign(document.createElement("p"), { textContent: line })));
}
