// @ts-check
// The list of orders, the latest first; and one order's operations, with why it is late.

/** A longer list waits to be asked for, since it is drawn anew with every plan. */
const FIRST_ORDERS = 200;

/** @param {OrderLine} order */
function latenessCell({ lateness }) {
  return lateness !== null && lateness > 0 ? cell("number overdue", spanText(lateness)) : cell("number");
}

/** @param {number} most @returns {Child[]} */
function orderList(most) {
  const orders = [...board.plan.orders].sort((a, b) => Math.max(b.lateness ?? 0, 0) - Math.max(a.lateness ?? 0, 0) || a.end - b.end);
  const row = (/** @type {OrderLine} */ order) => [
    cell("", link(order.name, () => selectOrder(order.name))),
    cell("date", order.due === null ? "" : dueText(order.due)),
    cell("date", dateText(dateAt(order.end))),
    latenessCell(order),
  ];
  const showAll = () => fill(part("orders-view"), orderList(Infinity));
  return [table(["Order", "Due", "Ends", "Late"], orders.slice(0, most).map(row)), orders.length > most && link(`Show all ${orders.length}`, showAll)];
}

/** @param {LateOrder} late */
function explanation({ late_by, spent, alone }) {
  const holders = spent.held_by.filter((name) => !name.startsWith("("));
  const heldBy = holders.length > 0 && `behind ${holders.slice(0, 4).join(", ")}${holders.length > 4 ? " and others" : ""}`;
  /** @type {[string, number, (string | false)?][]} */
  const parts = [["Work", spent.work], ["Setups", spent.setup], ["Closed hours", spent.closed]];
  spent.causes.slice(0, 5).forEach(({ kind, description, time }, rank) => {
    const text = kind === "downtime" ? description : kind === "wait" ? description.replace("the", "The") : `Waiting for ${description}`;
    parts.splice(rank, 0, [text, time, rank === 0 && heldBy]);
  });
  const rows = parts.filter(([, time]) => time > 0).map(([text, time, note]) => [cell("", text, !!note && element("small", {}, note)), cell("number", spanText(time))]);
  /** @type {Record<string, string>} */
  const verdicts = {
    late: `Even with the plant to itself it would be ${spanText(alone.late_by ?? 0)} late, or more.`,
    probably_late: `Even with the plant to itself it would probably be ${spanText(alone.late_by ?? 0)} late.`,
    on_time: "With the plant to itself it would be on time.",
  };
  return [element("h3", { className: "overdue" }, `Why it is ${spanText(late_by)} late`), table(["Its time went to", ""], rows), element("p", {}, verdicts[alone.verdict] ?? "")];
}

/** @param {string} name @param {LateOrder[]} reasons */
function orderDetail(name, reasons) {
  const lines = board.plan.orders.filter((order) => order.name === name);
  const summary = (/** @type {OrderLine} */ { due, end, priority }) =>
    element("p", {}, `${due === null ? "No due date" : `Due ${dueText(due)}`}, ends ${dateText(dateAt(end))}, priority ${priority}`);
  const row = (/** @type {Bar} */ bar) => [
    cell("", bar.label.replace(`${name}/`, ""), element("small", {}, `${gantt.lanes[bar.lane].name}, ${dateText(dateAt(bar.start))}`)),
    cell("number", board.pinnedBars.includes(bar) ? unpinLink(bar.label) : link("Pin…", () => askMove(bar), `Pin ${bar.label}`)),
    cell("number", link("Report…", () => askProgress(bar), `Report on ${bar.label}`)),
  ];
  const bars = workBars().filter((bar) => orderName(bar) === name);
  return [
    link("‹ All orders", () => selectOrder(null)),
    element("h2", {}, name),
    ...lines.map(summary),
    link("Change its due date or priority…", () => askOrderChange(name)),
    ...reasons.flatMap(explanation),
    element("h3", {}, "Its operations"),
    table([], bars.sort((a, b) => a.start - b.start).map(row)),
  ];
}

/** @param {string} operation */
const unpinLink = (operation) => link("Unpin", () => act(() => change({ kind: "unpin", operation })), `Unpin ${operation}`);

async function showOrders() {
  if (!board.plan.orders.some((order) => order.name === board.order)) board.order = null;
  const name = board.order;
  filter();
  if (name === null) return fill(part("orders-view"), orderList(FIRST_ORDERS));
  gantt.isLit = (/** @type {Bar} */ bar) => orderName(bar) === name;
  gantt.draw();
  /** @type {LateOrder[]} */
  const reasons = await ask("why-late", { name, ...side() });
  if (name === board.order) fill(part("orders-view"), orderDetail(name, reasons));
}

/** @param {?string} name */
async function selectOrder(name) {
  const [view, last] = [part("orders-view"), board.order];
  board.order = name;
  showView(view.id);
  await showOrders();
  view.scrollTop = 0;
  const buttons = [...view.querySelectorAll("button")];
  (buttons.find((own) => name === null && own.textContent === last) ?? buttons[0])?.focus();
}

function showPins() {
  const row = (/** @type {Pin} */ { operation, machine, start }) => [
    cell("", operation, element("small", {}, `${machine ?? "any machine"}, ${start === null ? "any time" : dateText(dateAt(start))}`)),
    cell("number", unpinLink(operation)),
  ];
  const { pins } = board.plan;
  fill(part("pins-view"), [pins.length ? table([], pins.map(row)) : element("p", {}, "Nothing is pinned. Drag an operation to pin it.")]);
}
