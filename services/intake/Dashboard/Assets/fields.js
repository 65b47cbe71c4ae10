// A field's data-key is its path in JSON, within its need if it is in one.

export function inputsOf(field) {
  return field.matches("fieldset") ? [...field.querySelectorAll("input, select")] : [field];
}

export function fieldsOf(scope) {
  return [...scope.querySelectorAll("[data-key]")].filter(field => field.closest(".need, form") === scope);
}

export function isChanged(field) {
  if (field.dataset.rows === "changed") return true;
  return inputsOf(field).some(input => input.matches("select")
    ? !input.selectedOptions[0].defaultSelected
    : input.value !== input.defaultValue || input.checked !== input.defaultChecked);
}

export const labelOf = field => (field.closest(".field")?.firstElementChild ?? field.parentElement).textContent;

/**
 * A form's named fields, as a query takes them.
 * @param {HTMLFormElement} form
 */
export const textsOf = form => [...new FormData(form)].map(([name, value]) => [name, `${value}`]);

function clock(text) {
  const [hours, minutes = "00"] = text.trim().split(/[:.]/);
  return hours ? `${hours}:${minutes}` : null;
}

/** A typed time as minutes after midnight; undefined for none. */
export const minutesOf = text => clock(text)?.split(":").reduce((sum, part) => 60 * sum + Number(part), 0);

const unlessEmpty = list => (list.length > 0 ? list : undefined);
const ticked = boxes => boxes.filter(box => box.checked).map(box => box.value);

/** How the inputs of each kind of field make its value. */
const KINDS = {
  days: boxes => (boxes.every(box => box.checked) ? undefined : ticked(boxes)),
  ids: boxes => unlessEmpty(ticked(boxes)),
  names: ([{ value }]) => unlessEmpty(value.split(",").map(name => name.trim()).filter(Boolean)),
  clock: ([{ value }]) => clock(value) ?? undefined,
  flag: ([{ checked }]) => checked || undefined,
  number: ([{ value }]) => (value ? Number(value) : undefined),
  hours: ([{ value }]) => (value ? Math.round(60 * value) : undefined),
  windows: ([{ value }]) =>
    unlessEmpty(value.split(",").filter(span => span.trim()).map(span => span.split(/[-–]/).map(clock))),
  shifts: inputs => [...new Set(inputs.map(input => input.closest("li")))].map(shiftIn),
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

function shiftIn(row) {
  const part = name => row.querySelector(`[data-part=${name}]`)?.value || undefined;
  const [capacity, everyWeeks] = [part("capacity"), part("everyWeeks")].map(text => text && Number(text));
  const days = ticked([...row.querySelectorAll("[type=checkbox]")]);
  const hours = [clock(part("from") ?? ""), clock(part("until") ?? "")];
  return { days, hours, capacity, everyWeeks, starts: part("starts"), ends: part("ends") };
}

/** Sets a value at a path, and drops the objects that this leaves empty. */
function put(object, path, value) {
  const [key, ...rest] = path;
  const inner = rest.length > 0 ? put({ ...object[key] }, rest, value) : value;
  if (inner === undefined || (rest.length > 0 && Object.keys(inner).length === 0)) delete object[key];
  else object[key] = inner;
  return object;
}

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
    const { key } = field.dataset;
    if (key === "link") Object.assign(result, { with: undefined, after: undefined }, valueOf(field));
    else put(result, key.split("."), valueOf(field));
    if (key === "shifts") Object.assign(result, { days: undefined, shift: undefined });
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
  const [, need, key] = path.match(/^(?:(?:patients|operators)\[\d+\]\.|absence\.)?(?:needs\[(\d+)\]\.)?([\w.]*)/);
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
    const field = /shifts\[/.test(fault.field) ? null : fieldAt(form, fault.field ?? "");
    for (const input of field ? inputsOf(field) : []) input.setAttribute("aria-invalid", true);
    field?.closest("details")?.setAttribute("open", "");
    const shift = fault.field?.match(/shifts\[(\d+)\]/)?.[1];
    const label = shift ? `Shift ${Number(shift) + 1}` : field ? labelOf(field) : fault.field;
    return label ? `${label}: ${fault.message}` : fault.message;
  });
  form.querySelector(".problem").append(...(lines.length > 0 ? lines : message.split("\n"))
    .map(line => Object.assign(document.createElement("p"), { textContent: line })));
}
