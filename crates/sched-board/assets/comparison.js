// @ts-check
// The plan's figures, and how they and the orders differ from the plan that was last kept.

const MOST_MOVED_ORDERS = 200;

/** @param {number} difference @param {(size: number) => string} text */
function differenceMark(difference, text) {
  const className = difference > 0 ? "worse" : "better";
  return Math.abs(difference) >= 0.5 && element("small", { className }, `${difference > 0 ? "+" : "−"}${text(Math.abs(difference))}`);
}

function showFigures() {
  const own = board.plan.figures;
  const old = (!board.showsBefore && board.comparison?.figures) || own;
  const isWeighted = [own, old].some(({ weighted, lateness }) => Math.abs(weighted - lateness) >= 1);
  /** @type {(label: string, ...value: Child[]) => HTMLElement} */
  const figure = (label, ...value) => element("div", {}, element("dt", {}, label), element("dd", {}, ...value));
  /** @type {(label: string, name: "lateness" | "weighted" | "setups") => HTMLElement} */
  const length = (label, name) => figure(label, spanText(own[name]), differenceMark(own[name] - old[name], spanText));
  const late = element("span", { className: own.late ? "worse" : "better" }, `${own.late} of ${own.orders}`);
  fill(part("figures"), [
    figure("Late orders", late, differenceMark(own.late - old.late, String)),
    length("Lateness", "lateness"),
    isWeighted && length("By priority", "weighted"),
    figure("Last end", dateText(own.end), differenceMark(timeOf(own.end) - timeOf(old.end), spanText)),
    length("Setups", "setups"),
    own.isOptimal && figure("Proved", "the best plan"),
  ]);
}

/** @param {MovedOrder[]} orders */
function movedOrders(orders) {
  const row = (/** @type {MovedOrder} */ { name, delay, wasLate, isLate }) => {
    const moved = delay === null ? "new" : delay === 0 ? "" : `${spanText(Math.abs(delay))} ${delay > 0 ? "later" : "sooner"}`;
    const state = isLate ? (wasLate ? "still late" : "now late") : wasLate ? "now on time" : "on time";
    return [cell("", name), cell("number", moved), cell(isLate ? "number worse" : wasLate ? "number better" : "number", state)];
  };
  const more = orders.length - MOST_MOVED_ORDERS;
  return element("div", {}, table(["Order", "Ends", ""], orders.slice(0, MOST_MOVED_ORDERS).map(row)), more > 0 && `and ${more} more`);
}

/** @param {string[]} onTrial */
function showComparison(onTrial) {
  const { comparison, plan } = board;
  part("trial").hidden = !comparison;
  part("before").ariaPressed = String(board.showsBefore);
  if (comparison) {
    const count = (/** @type {number} */ sign) => comparison.orders.filter(({ delay }) => Math.sign(delay ?? 0) === sign).length;
    const queues = comparison.moved ? `${counted(comparison.moved, "operation")} moved` : "same order of work";
    const effect = `${counted(count(1), "order")} later, ${count(-1)} sooner; ${queues}`;
    const steps = board.showsBefore ? "This is the plan before the changes" : [...onTrial].reverse().join(", after: ");
    fill(part("trial-text"), [element("b", { title: steps }, steps), link(effect, () => showView("changes-view"))]);
  }
  fill(part("changes-view"), [
    comparison && element("h3", {}, "On trial"),
    comparison && list(onTrial),
    comparison && (comparison.orders.length ? movedOrders(comparison.orders) : element("p", {}, "No order ends at another time.")),
    element("h3", {}, `All changes to ${plan.title}`),
    plan.changes.length ? list(plan.changes) : element("p", {}, "None yet."),
  ]);
}
