// @ts-check
// The server's answers, and the one way to ask for them. Times are in seconds from the plan's start, and dates are
// ISO text on the plant's wall clock.

/**
 * @typedef {{faults: [place: string, text: string][]}} Refusal
 * @typedef {object} BoardStatus
 * @property {number} revision
 * @property {boolean} isOpen
 * @property {?number} searchingFor
 * @property {string[]} onTrial
 * @property {?string} undoable
 * @property {?string} unreadFile
 * @property {?Refusal} faults
 * @property {?string} unsaved
 *
 * @typedef {{orders: number, late: number, lateness: number, weighted: number, setups: number, end: string, isOptimal: boolean}} Figures
 * @typedef {{name: string, end: number, due: ?number, lateness: ?number, priority: number}} OrderLine
 * @typedef {{operation: string, machine: ?string, start: ?number}} Pin
 * @typedef {object} PlanView
 * @property {object} chart
 * @property {string} title
 * @property {string} size
 * @property {?string} now
 * @property {string[]} notes
 * @property {string[]} changes
 * @property {Figures} figures
 * @property {OrderLine[]} orders
 * @property {Pin[]} pins
 * @property {[operation: string, machines: string[]][]} eligible
 * @property {string[]} machines
 * @property {string[]} resources
 * @property {string[]} products
 *
 * @typedef {{name: string, delay: ?number, wasLate: boolean, isLate: boolean}} MovedOrder
 * @typedef {{figures: Figures, moved: number, orders: MovedOrder[]}} Comparison
 * @typedef {{work: number, setup: number, closed: number, causes: {kind: string, description: string, time: number}[], held_by: string[]}} TimeSpent
 * @typedef {{late_by: number, spent: TimeSpent, alone: {verdict: string, late_by?: number}}} LateOrder
 * @typedef {{days: string[], lanes: {name: string, days: [busy: number, open: number][]}[]}} DailyLoad
 *
 * @typedef {object} Bar what the board reads of the chart's bars
 * @property {number} kind
 * @property {number} lane
 * @property {string} label
 * @property {number} start
 * @property {number} end
 * @property {number} top
 * @property {number} height
 * @property {number[]} groups
 * @typedef {{name: string, top: number, height: number, downtime: number[][]}} Lane
 */

const TOKEN = new URLSearchParams(location.search).get("token") ?? "";

/** What the server would not do, and why. */
class Refused extends Error {
  /** @param {Refusal} refusal */
  constructor(refusal) {
    super(refusal.faults[0]?.[1]);
    this.faults = refusal.faults;
  }
}

/** @type {(route: string, query?: Record<string, string>, options?: RequestInit) => Promise<Response>} */
const request = async (route, query = {}, options = {}) => {
  const response = await fetch(`/${route}?${new URLSearchParams({ token: TOKEN, ...query })}`, options);
  if (response.ok) return response;
  if (response.headers.get("content-type") === "application/json") throw new Refused(await response.json());
  throw new Refused({ faults: [["", response.status === 413 ? "it is larger than the board takes" : await response.text()]] });
};

/** @type {<T>(route: string, query?: Record<string, string>) => Promise<T>} */
const ask = async (route, query) => (await request(route, query)).json();

/** @type {<T>(command: string, fields?: object) => Promise<T>} */
const send = async (command, fields = {}) => {
  const body = JSON.stringify({ command, ...fields });
  return (await request("command", {}, { method: "POST", headers: { "content-type": "application/json" }, body })).json();
};
