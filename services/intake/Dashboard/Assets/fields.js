// A field's data-key is its path in JSON, within its need if it is in one.

function inputsOf(field) {
  return field.matches("fieldset") ? [...field.querySelectorAll("input")] : [field];
}

function fieldsOf(scope) {
  return [...scope.querySelectorAll("[data-key]")].filter(field => field.closest(".need, form") === scope);
}

function isChanged(field) {
  return inputsOf(field).some(input => input.matches("select")
    ? !input.selectedOptions[0].defaultSelected
    : input.value !== input.defaultValue || input.checked !== input.defaultChecked);
}

function clock(text) {
  const [hours, minutes = "00"] = text.trim().split(/[:.]/);
  return hours ? `${hours}:${minutes}` : null;
}

/** Undefined for a field that is left open. */
function valueOf(field) {
  const inputs = inputsOf(field);
  if (field.dataset.kind === "days") {
    const days = inputs.filter(day => day.checked).map(day => day.value);
    return days.length === inputs.length ? undefined : days;
  }
  if (field.dataset.kind === "window") {
    const [from, to] = inputs.map(input => clock(input.value));
    return from || to ? [from ?? inputs[0].placeholder, to] : undefined;
  }
  if (field.value.trim() === "") return undefined;
  return field.type === "number" ? field.valueAsNumber : field.matches("select") ? field.value : field.value.trim();
}

/** Fields that were not touched keep what the original has, and so does anything that the form does not show. */
function read(scope, original) {
  const result = structuredClone(original ?? {});
  for (const field of fieldsOf(scope).filter(field => !original || isChanged(field))) {
    const [key, inner] = field.dataset.key.split(".");
    result[key] = inner ? { ...result[key], [inner]: valueOf(field) } : valueOf(field);
    if (inner && Object.values(result[key]).every(value => value === undefined)) delete result[key];
  }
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
  return scope && fieldsOf(scope).find(field => `${field.dataset.key}.`.startsWith(`${key}.`));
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
    const label = field?.closest(".field").firstElementChild.textContent ?? fault.field;
    return label ? `${label}: ${fault.message}` : fault.message;
  });
  form.querySelector(".problem").append(...(lines.length > 0 ? lines : [message])
    .map(line => Object.assign(document.createElement("p"), { textContent: line })));
}
