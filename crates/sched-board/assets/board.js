// @ts-check
// Keeps the page as the server has it. The server holds every change, so a reload of the page loses none.

/** Milliseconds between two looks at the server, during a search and otherwise. */
const [SEARCH_POLLING, IDLE_POLLING] = [200, 1000];

const board = {
  /** Set before any part that needs it is shown. @type {PlanView} */
  plan: /** @type {never} */ (null),
  /** @type {?Comparison} */
  comparison: null,
  /** @type {Map<string, string[]>} */
  eligible: new Map(),
  /** @type {Bar[]} */
  pinnedBars: [],
  /** The order that is looked at. @type {?string} */
  order: null,
  showsBefore: false,
  keepsView: false,
  /** The revision and the side that are drawn. */
  drawn: "",
  /** The saved file that the planner does not want read. */
  declinedFile: "",
  /** @type {?HTMLElement} */
  problem: null,
  alerts: "",
  /** Looks at the server take turns, so that an older answer is never drawn over a newer. */
  queue: Promise.resolve(),
  isSearching: false,
};

const side = () => ({ before: String(board.showsBefore) });

/** @param {string} title @param {Refusal["faults"]} faults */
const alertText = (title, faults) => element("div", {}, element("b", {}, title), faultList(faults));

/** @param {string} title @param {Refusal["faults"]} faults */
function showProblem(title, faults) {
  board.problem?.remove();
  board.problem = element("div", {}, alertText(title, faults), button("Close", () => board.problem?.remove()));
  part("alerts").append(board.problem);
}

/**
 * Does what the planner asked for, and draws the outcome.
 * @param {() => Promise<unknown>} work @param {(faults: Refusal["faults"]) => void} [explain]
 */
async function act(work, explain = (faults) => showProblem("That cannot be done", faults)) {
  if (document.body.ariaBusy === "true") return;
  document.body.ariaBusy = "true";
  board.problem?.remove();
  try {
    await work();
  } catch (error) {
    explain(error instanceof Refused ? error.faults : [["", "the board does not answer"]]);
  }
  await refresh();
  document.body.ariaBusy = "false";
}

/** @param {string} command @param {object} [fields] */
const commanding = (command, fields) => () => {
  board.showsBefore = false;
  return act(() => send(command, fields));
};

/** @param {string} id */
function showView(id) {
  const tabs = /** @type {HTMLElement} */ (part(id).parentElement).querySelectorAll("nav button");
  for (const tab of /** @type {NodeListOf<HTMLElement>} */ (tabs)) {
    tab.ariaPressed = String(tab.dataset.shows === id);
    part(tab.dataset.shows ?? "").hidden = tab.dataset.shows !== id;
  }
  if (id === "chart-view") gantt.draw();
  if (id === "load-view") showLoad();
}

/** @param {Pick<BoardStatus, "faults" | "unreadFile" | "unsaved">} status @param {boolean} isLost */
function showAlerts({ faults, unreadFile, unsaved }, isLost) {
  const offered = unreadFile !== board.declinedFile && unreadFile;
  const key = JSON.stringify([faults, offered, unsaved, isLost]);
  if (key === board.alerts) return;
  board.alerts = key;
  const decline = () => {
    board.declinedFile = unreadFile ?? "";
    refresh();
  };
  // Its faults come with the next look at the server.
  const reload = () => act(() => send("reload"), () => {});
  const offer = element("p", {}, "The workbook was saved since the board read it. Reloading keeps the changes that were made here.");
  fill(part("alerts"), [
    isLost && element("div", {}, element("p", {}, "The board has stopped. Start sched serve again, and open the address that it prints; no change is lost.")),
    unsaved !== null && element("div", {}, alertText("The changes are not stored, so download the workbook and the plan", [["", unsaved]])),
    offered && element("div", { className: "offer" }, offer, button("Not now", decline), button("Reload", reload, { className: "primary" })),
    faults && element("div", {}, alertText("The workbook cannot be planned. Correct it and save it, and it is offered here again.", faults.faults)),
    board.problem?.isConnected ? board.problem : null,
  ]);
}

/** @param {BoardStatus} status */
function showStatus({ isOpen, searchingFor, undoable }) {
  const hadFocus = ["stop", "optimise", "steady"].some((id) => part(id) === document.activeElement);
  const wasSearching = board.isSearching;
  board.isSearching = searchingFor !== null;
  part("welcome").hidden = isOpen;
  for (const own of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-needs-plan]"))) own.hidden = !isOpen;
  part("searching").textContent = searchingFor === null ? "" : `Improving the plan… ${Math.floor(searchingFor)} s`;
  part("stop").hidden = !board.isSearching;
  for (const id of ["optimise", "steady"]) part(id).hidden = board.isSearching;
  if (hadFocus && wasSearching !== board.isSearching) part(board.isSearching ? "stop" : "optimise").focus();
  Object.assign(part("undo"), { disabled: undoable === null, title: undoable === null ? "" : `Take back (Ctrl + Z): ${undoable}` });
}

/** @param {string[]} onTrial */
async function showPlan(onTrial) {
  /** @type {{plan: PlanView, comparison: ?Comparison}} */
  const { plan, comparison } = await ask("plan", side());
  Object.assign(board, { plan, comparison, eligible: new Map(plan.eligible), pinnedBars: [] });
  document.title = `${plan.title} – planning board`;
  part("title").textContent = plan.title;
  part("size").textContent = plan.size.replace(/,.*/, "");
  showPage(plan.chart, board.keepsView);
  showFigures();
  showComparison(onTrial);
  const pinned = new Set(plan.pins.map((pin) => pin.operation));
  Object.assign(board, { keepsView: true, pinnedBars: workBars().filter((bar) => pinned.has(bar.label)) });
  gantt.overlay = drawOverlay;
  showPins();
  fill(part("notes-view"), [plan.notes.length ? list(plan.notes) : element("p", {}, "Nothing was assumed or left out.")]);
  for (const [id, label, { length }] of /** @type {const} */ ([["pins", "Pins", plan.pins], ["notes", "Notes", plan.notes]])) {
    fill(/** @type {Element} */ (document.querySelector(`[data-shows=${id}-view]`)), [length ? `${label} (${length})` : label]);
  }
  await Promise.all([showOrders(), part("load-view").hidden || showLoad()]);
}

async function look() {
  try {
    /** @type {BoardStatus} */
    const status = await ask("status");
    board.showsBefore &&= status.onTrial.length > 0;
    showAlerts(status, false);
    showStatus(status);
    const wanted = `${status.revision} ${board.showsBefore}`;
    // A plan that arrives during a drag waits, or the bar would move under the pointer.
    if (!status.isOpen || wanted === board.drawn || drag) return;
    await showPlan(status.onTrial);
    board.drawn = wanted;
  } catch (error) {
    showAlerts({ faults: null, unreadFile: null, unsaved: null }, true);
    if (!(error instanceof Refused) && !String(error).includes("fetch")) reportError(error);
  }
}

function refresh() {
  board.queue = board.queue.then(look);
  return board.queue;
}

async function poll() {
  await refresh();
  setTimeout(poll, board.isSearching ? SEARCH_POLLING : IDLE_POLLING);
}

/** @param {string} id @param {[text: string, action: () => unknown, more?: string][]} entries */
function fillMenu(id, entries) {
  const entry = (/** @type {(typeof entries)[number]} */ [text, action, more]) => {
    const choose = () => {
      part(id).hidePopover();
      action();
    };
    return element("button", { type: "button", onclick: choose }, text, !!more && element("small", {}, more));
  };
  fill(part(id), entries.map(entry));
}

for (const id of ["stop", "keep", "undo", "discard", "template"]) part(id).onclick = commanding(id);
part("optimise").onclick = commanding("optimise", { is_steady: false });
part("steady").onclick = commanding("optimise", { is_steady: true });
part("before").onclick = () => act(async () => Object.assign(board, { showsBefore: !board.showsBefore }));
for (const tab of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("nav button"))) {
  tab.onclick = () => showView(tab.dataset.shows ?? "");
}
fillMenu("questions", QUESTIONS);
fillMenu("downloads", DOWNLOADS.map(([file, ending, text, more]) => [text, () => act(() => download(file, ending)), more]));
window.addEventListener("keydown", (event) => {
  const isTyping = event.target instanceof HTMLInputElement || /** @type {HTMLDialogElement} */ (part("dialog")).open;
  if ((event.ctrlKey || event.metaKey) && event.key === "z" && !isTyping) part("undo").click();
});
new ResizeObserver(() => gantt?.draw()).observe(scroller);
listenForFiles();
poll();
