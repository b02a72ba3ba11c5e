// @ts-check
// Elements, and times as a planner says them. Text only ever becomes a text node, never markup.

/** @typedef {Node | string | null | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<Omit<HTMLElementTagNameMap[Tag], "style" | "innerHTML" | "outerHTML">>} properties
 * @param {Child[]} children
 */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  fill(made, children);
  return /** @type {HTMLElementTagNameMap[Tag]} */ (made);
}

/** Replaces the children, and gives the focus back to the button of the same name. @param {Element} parent @param {Child[]} children */
function fill(parent, children) {
  const name = (/** @type {Element} */ own) => own.ariaLabel ?? own.textContent;
  const focused = document.activeElement && parent.contains(document.activeElement) ? name(document.activeElement) : null;
  parent.replaceChildren();
  for (const child of children) if (child) parent.append(child);
  if (focused !== null) [...parent.querySelectorAll("button")].find((own) => name(own) === focused)?.focus({ preventScroll: true });
}

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(text: string, action: () => unknown, properties?: {className?: string, ariaLabel?: string}) => HTMLButtonElement} */
const button = (text, action, properties = {}) => element("button", { type: "button", onclick: action, ...properties }, text);

/** @type {(text: string, action: () => unknown, ariaLabel?: string) => HTMLButtonElement} */
const link = (text, action, ariaLabel) => button(text, action, { className: "link", ...(ariaLabel && { ariaLabel }) });

/** @type {(className: string, ...children: Child[]) => HTMLElement} */
const cell = (className, ...children) => element("td", { className }, ...children);

/** @type {(headings: string[], rows: HTMLElement[][]) => HTMLElement} */
const table = (headings, rows) => {
  const heading = (/** @type {string} */ text, /** @type {number} */ column) =>
    element("th", { className: rows[0]?.[column]?.classList.contains("number") ? "number" : "" }, text);
  const body = element("tbody");
  for (const cells of rows) body.append(element("tr", {}, ...cells));
  return element("table", {}, element("thead", {}, element("tr", {}, ...headings.map(heading))), body);
};

/** @param {string[]} texts */
const list = (texts) => element("ul", {}, ...texts.map((text) => element("li", {}, text)));

/** @param {Refusal["faults"]} faults */
const faultList = (faults) =>
  element("ul", {}, ...faults.map(([place, text]) => element("li", {}, place && element("b", {}, `${place}: `), text)));

/** @param {number} count @param {string} noun */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} time */
const dateAt = (time) => new Date(Math.round(clock.origin + time) * 1000).toISOString().slice(0, 19);

/** @param {string} date */
const timeOf = (date) => Date.parse(`${date}Z`) / 1000 - clock.origin;

/** `Mon 4 Jan`, of a date or a day. @param {string} date */
const dayText = (date) => new Date(date.slice(0, 10)).toUTCString().replace(/, 0?(\d+ \w+).*/, " $1");

/** `Mon 4 Jan 07:30`. @param {string} date */
const dateText = (date) => `${dayText(date)} ${date.slice(11, 16)}`;

/** The day of a due time. One at midnight belongs to the day that then ends. @param {number} due */
const dueDay = (due) => dateAt(due - 1).slice(0, 10);

/** @param {number} due */
const dueText = (due) => (dateAt(due).endsWith("00:00:00") ? dayText(dueDay(due)) : dateText(dateAt(due)));

/** @param {number} seconds */
function spanText(seconds) {
  const [size, unit] = seconds >= 72 * HOUR ? [DAY, "d"] : seconds >= HOUR ? [HOUR, "h"] : seconds >= 60 ? [60, "min"] : [1, "s"];
  return seconds === 0 ? "none" : `${Number((seconds / size).toFixed(size > 60 ? 1 : 0))} ${unit}`;
}
