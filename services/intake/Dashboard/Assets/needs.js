// A form's lists of needs and of shifts. A link names another need by its number, which changes when an earlier one
// is removed.

const changed = element => element.dispatchEvent(new Event("input", { bubbles: true }));
const linkOf = need => [...need.querySelectorAll("[data-kind=link] :is(select, input)")];

export function addNeed({ form }) {
  const needs = form.querySelector(".needs");
  needs.append(needs.nextElementSibling.content.cloneNode(true));
  needs.lastElementChild.querySelector("input").focus();
  changed(needs);
}

export function removeNeed(button) {
  const needs = button.closest(".needs");
  const removed = [...needs.children].indexOf(button.closest(".need")) + 1;
  button.closest(".need").remove();
  for (const [kind, number] of [...needs.children].map(linkOf)) {
    if (number.valueAsNumber === removed) [kind.value, number.value] = ["", 1];
    else if (number.valueAsNumber > removed) number.stepDown();
  }
  needs.querySelector("input").focus();
  changed(needs);
}

export function addShift(button) {
  const roster = button.closest(".roster");
  roster.querySelector("ol").append(roster.querySelector("template").content.cloneNode(true));
  roster.dataset.rows = "changed";
  roster.querySelector("li:last-child input").focus();
}

export function removeShift(button) {
  const roster = button.closest(".roster");
  button.closest("li").remove();
  roster.dataset.rows = "changed";
  roster.querySelector("input").focus();
}

/** A linked need has as many visits as the one that it goes with. */
export function followLink({ target }) {
  if (!target.closest("[data-kind=link]")) return;
  const need = target.closest(".need");
  const [kind, number] = linkOf(need);
  const visitsOf = each => each?.querySelector("[data-key=visits]");
  const other = visitsOf(need.parentElement.children[number.valueAsNumber - 1]);
  if (kind.value && other) visitsOf(need).value = other.value;
}
