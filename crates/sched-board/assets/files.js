// @ts-check
// Opening a workbook, and downloading.

/** The server's name, the end of the file's name, and two lines for the menu. */
const DOWNLOADS = [
  ["plan", "-plan.xlsx", "The plan", "Every operation, as a workbook"],
  ["dispatch_lists", "-dispatch.html", "Dispatch lists", "A page for each machine, to print"],
  ["report", "-report.html", "The report", "The chart and all tables, in one page"],
  ["workbook", "-changed.xlsx", "The workbook with the changes", "A new file, to go on from with the plan"],
];

/** @param {string} file @param {string} ending */
async function download(file, ending) {
  const href = URL.createObjectURL(await (await request("download", { file, ...side() })).blob());
  element("a", { href, download: board.plan.title.replace(/(-changed)?\.\w+$/, "") + ending }).click();
  // The browser has the file long before this.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {File | undefined} file */
function openFile(file) {
  if (!file) return;
  const upload = async () => {
    await request("workbook", { name: file.name }, { method: "POST", body: file });
    board.order = null;
    board.keepsView = false;
  };
  return act(upload, (faults) => showProblem(`${file.name} cannot be opened`, faults));
}

function listenForFiles() {
  const picker = /** @type {HTMLInputElement} */ (part("file"));
  part("open").onclick = () => picker.click();
  picker.onchange = async () => {
    await openFile(picker.files?.[0]);
    picker.value = "";
  };
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    window.addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") openFile(event.dataTransfer?.files[0]);
    });
  }
}
