// @ts-check
// The "what if" forms. Each makes a change on trial, or says in place why it cannot.

/** @type {(label: string, control: HTMLElement) => HTMLElement} */
const field = (label, control) => element("label", { className: "field" }, element("span", {}, label), control);

/** @type {(label: string, name: string, type: string, value: string, required?: boolean) => HTMLElement} */
const input = (label, name, type, value, required = true) =>
  field(label, element("input", { name, type, value, required, ...(type === "number" && { min: "0", step: "any" }) }));

/** @type {(label: string, name: string, choices: string[], chosen?: string) => HTMLElement} */
const choice = (label, name, choices, chosen) =>
  field(label, element("select", { name }, ...choices.map((own) => new Option(own, own, false, own === chosen))));

/** @param {string} title @param {Child[]} children */
function showDialog(title, children) {
  const dialog = /** @type {HTMLDialogElement} */ (part("dialog"));
  dialog.replaceChildren();
  fill(dialog, [element("h2", { id: "dialog-title" }, title), ...children]);
  if (!dialog.open) dialog.showModal();
  /** @type {?HTMLElement} */ (dialog.querySelector("select, input, .primary"))?.focus();
}

const closeDialog = () => /** @type {HTMLDialogElement} */ (part("dialog")).close();

/**
 * `submit` may put its answer into the dialog, which otherwise closes.
 * @type {(title: string, fields: Child[], verb: string, submit: (text: (name: string) => string, all: FormData) => Promise<unknown>) => void}
 */
const showForm = (title, fields, verb, submit) => {
  const [problem, go] = [element("div", { role: "alert" }), element("button", { className: "primary" }, verb)];
  const form = element("form", {}, ...fields, problem, element("div", { className: "actions" }, button("Cancel", closeDialog), go));
  form.onsubmit = async (event) => {
    event.preventDefault();
    const all = new FormData(form);
    const work = async () => {
      await submit((name) => String(all.get(name) ?? ""), all);
      if (form.isConnected) closeDialog();
    };
    await act(work, (faults) => fill(problem, [faultList(faults)]));
  };
  showDialog(title, [form]);
};

/** @param {object[]} changes */
const change = (...changes) => send("change", { changes });

/** The first minute at which something can still start. */
const earliest = () => (board.plan.now ?? dateAt(0)).slice(0, 16);

/** @param {string} date @param {number} seconds */
const later = (date, seconds) => dateAt(timeOf(date) + seconds).slice(0, 16);

/** @param {string} prefix */
function freeOrderName(prefix) {
  let number = 1;
  while (board.plan.orders.some((order) => order.name === `${prefix}-${number}`)) number++;
  return `${prefix}-${number}`;
}

function askBreakdown() {
  const fields = [
    choice("What is down", "machine", [...board.plan.machines, ...board.plan.resources]),
    input("From", "from", "datetime-local", earliest()),
    input("Until", "to", "datetime-local", later(earliest(), 8 * HOUR)),
    input("Reason", "reason", "text", "Breakdown", false),
  ];
  showForm("A breakdown", fields, "Try it", (text) =>
    change({ kind: "breakdown", machine: text("machine"), from: text("from"), to: text("to"), reason: text("reason") || null }),
  );
}

function askOvertime() {
  const box = (/** @type {string} */ value) => element("label", {}, element("input", { type: "checkbox", name: "machines", value }), value);
  const names = [...board.plan.machines, ...board.plan.resources];
  const fields = [
    input("Day", "day", "date", earliest().slice(0, 10)),
    input("From", "from", "time", "16:00"),
    input("Until", "to", "time", "20:00"),
    element("fieldset", {}, element("legend", {}, "Machines, and the people that they need"), ...names.map(box)),
  ];
  showForm("Overtime", fields, "Try it", (text, all) =>
    change({ kind: "overtime", machines: all.getAll("machines"), day: text("day"), from: text("from"), to: text("to") }),
  );
}

/** @param {string} prefix */
const orderFields = (prefix) => [
  choice("Product", "product", board.plan.products),
  input("Quantity", "quantity", "number", "10"),
  input("Order", "order", "text", freeOrderName(prefix)),
];

/** @param {(name: string) => string} text */
const orderOf = (text) => ({ order: text("order").trim(), product: text("product"), quantity: Number(text("quantity")) });

function askRushOrder() {
  const highest = board.plan.orders.reduce((most, order) => Math.max(most, order.priority), 1);
  const fields = [
    ...orderFields("RUSH"),
    input("Due", "due", "date", later(earliest(), 3 * DAY).slice(0, 10)),
    input("Priority", "priority", "number", String(highest + 1)),
  ];
  showForm("A rush order", fields, "Try it", async (text) => {
    await change({ kind: "new_order", ...orderOf(text), due: text("due"), priority: Number(text("priority")) });
    // Mending alone only finds it a place. Its priority takes a search.
    await send("optimise", { is_steady: true });
  });
}

function askDelivery() {
  const ways = ["as soon as possible", "without making other orders late"];
  showForm("When could we deliver this?", [...orderFields("QUOTE"), choice("Make it", "way", ways)], "Find the date", async (text) => {
    const order = orderOf(text);
    /** @type {{end: string, comparison: Comparison}} */
    const { end, comparison } = await send("quote", { ...order, is_urgent: text("way") === ways[0] });
    const delayed = comparison.orders.filter((own) => (own.delay ?? 0) > 0);
    const drop = () => act(() => send("undo")).then(closeDialog);
    showDialog(`Ready on ${dateText(end)}`, [
      element("p", {}, `${order.quantity} ${order.product}, as ${order.order}. It would delay ${delayed.length ? counted(delayed.length, "order") : "no order"}.`),
      delayed.length > 0 && movedOrders(delayed),
      element("div", { className: "actions" }, button("Forget it", drop), button("Show the plan", closeDialog, { className: "primary" })),
    ]);
  });
}

/** @param {string} [chosen] */
function askOrderChange(chosen) {
  const line = (/** @type {string} */ name) => board.plan.orders.find((order) => order.name === name) ?? board.plan.orders[0];
  const values = (/** @type {OrderLine} */ { due, priority }) => ({ due: due === null ? "" : dueDay(due), priority: String(priority) });
  const [picker, rest] = [choice("Order", "order", [...new Set(board.plan.orders.map((order) => order.name))], chosen), element("div")];
  const show = (/** @type {string} */ name) => {
    const { due, priority } = values(line(name));
    fill(rest, [input("Due", "due", "date", due, false), input("Priority", "priority", "number", priority)]);
  };
  picker.onchange = (event) => show(/** @type {HTMLSelectElement} */ (event.target).value);
  show(chosen ?? "");
  showForm("Another due date or priority", [picker, rest], "Try it", async (text) => {
    const old = values(line(text("order")));
    const [due, priority] = [text("due") !== old.due && text("due"), text("priority") !== old.priority && Number(text("priority"))];
    if (due || priority !== false) await change({ kind: "order", order: text("order"), due: due || null, priority: priority === false ? null : priority });
  });
}

/** @param {Bar} [chosen] */
function askProgress(chosen) {
  const operation = element("input", { name: "operation", required: true, value: chosen?.label ?? "" });
  const [names, rest] = [element("datalist", { id: "operations" }), element("div")];
  for (const [name] of board.plan.eligible) names.append(new Option(name));
  operation.setAttribute("list", names.id);
  const show = () => {
    const bar = workBars().find((own) => own.label === operation.value);
    const [start, end] = [bar?.start, bar?.end].map((time) => (time === undefined ? earliest() : dateAt(time).slice(0, 16)));
    fill(rest, [
      choice("Machine", "machine", board.plan.machines, bar && gantt.lanes[bar.lane].name),
      input("Started", "start", "datetime-local", start),
      input("Ended, if it has", "end", "datetime-local", "", false),
      input("Or units done", "done", "number", "", false),
      input("It is now", "now", "datetime-local", end > earliest() ? end : earliest()),
    ]);
  };
  operation.onchange = show;
  show();
  showForm("Progress from the floor", [field("Operation", operation), names, rest], "Report it", (text) => {
    const [end, done] = [text("end") || null, text("done") ? Math.floor(Number(text("done"))) : null];
    const report = { operation: text("operation"), machine: text("machine"), start: text("start"), end, done };
    return change({ kind: "now", now: text("now") }, { kind: "progress", ...report });
  });
}

function askNow() {
  const fields = [
    element("p", {}, "What the plan has started by then stays, and nothing else starts earlier. Leave it empty if nothing has started."),
    input("It is now", "now", "datetime-local", earliest(), false),
  ];
  showForm("Time has passed", fields, "Try it", (text) => change({ kind: "now", now: text("now") || null }));
}

/** What dragging does, for the keyboard. @param {Bar} bar */
function askMove(bar) {
  const fields = [
    choice("Machine", "machine", board.eligible.get(bar.label) ?? [], gantt.lanes[bar.lane].name),
    input("Start, or any time", "start", "datetime-local", dateAt(Math.ceil(bar.start / 60) * 60).slice(0, 16), false),
  ];
  showForm(`Pin ${bar.label}`, fields, "Pin it", (text) =>
    change({ kind: "pin", operation: bar.label, machine: text("machine"), start: text("start") || null }),
  );
}

/** @type {[string, () => void][]} */
const QUESTIONS = [
  ["A breakdown", askBreakdown],
  ["Overtime", askOvertime],
  ["A rush order", askRushOrder],
  ["When could we deliver this?", askDelivery],
  ["Another due date or priority", () => askOrderChange(board.order ?? undefined)],
  ["Progress from the floor", () => askProgress()],
  ["Time has passed", askNow],
];
