// The book's own buttons in JupyterLite. overrides.json puts them in the toolbar.
// That also sets a save every second, with a margin so that two saves are not taken for a conflict.
const WIDGET = "application/vnd.jupyter.widget-view+json";

async function until(ready) {
  while (!ready()) await new Promise((resume) => setTimeout(resume, 50));
}

await until(() => window.jupyterapp);
const { commands, serviceManager, shell, restored } = window.jupyterapp;
const here = (path) => new URL(path, import.meta.url);

commands.addCommand("koon:run-all", {
  label: "Run all",
  execute: () => commands.execute("notebook:run-all-cells"),
});

commands.addCommand("koon:download", {
  label: "Download",
  async execute() {
    await shell.currentWidget.context.save();
    await commands.execute("docmanager:download");
  },
});

commands.addCommand("koon:files", {
  label: "Files",
  caption: "Upload a table or a notebook, or fetch a result",
  execute: () => void window.open(here("tree/index.html")),
});

commands.addCommand("koon:book", {
  label: "Book",
  caption: "The book's pages, with its manual",
  execute: () => void window.open(here("../index.html")),
});

commands.addCommand("koon:reset", {
  label: "Reset",
  caption: "Go back to the book's version of this notebook",
  async execute() {
    const { context } = shell.currentWidget;
    const path = context.path.split("/").map(encodeURIComponent).join("/");
    const original = await fetch(here(`files/${path}`), { cache: "no-cache" });
    if (!original.ok) return alert("This notebook is not one of the book's, so it has no original.");
    if (!confirm("Discard your changes to this notebook, and go back to the book's version?")) return;
    const content = await original.json();
    await serviceManager.contents.save(context.path, { type: "notebook", format: "json", content });
    await context.revert();
    location.reload(); // a new kernel, with none of the old names
  },
});

// The kernel is new, so a saved notebook's run numbers and live sliders no longer hold.
function forgetEarlierRun(notebook) {
  for (const cell of [...notebook.model.cells].filter((cell) => cell.executionCount)) {
    cell.executionCount = null;
    const outputs = cell.outputs.toJSON();
    const sliders = outputs.filter((output) => output.data?.[WIDGET]);
    for (const { data } of sliders) {
      delete data[WIDGET];
      data["text/html"] = `<p><i>Run the notebook to get the sliders.</i></p>${data["text/html"] ?? ""}`;
    }
    if (sliders.length) cell.outputs.fromJSON(outputs);
  }
}

// An exercise runs its own set-up, so that its starter cell works at the first try.
function runSetUp(notebook) {
  const tagged = (tag) => (cell) => cell.model.getMetadata("tags")?.includes(tag);
  for (const cell of notebook.widgets.filter(tagged("setup"))) {
    notebook.activeCellIndex = notebook.widgets.indexOf(cell);
    commands.execute("notebook:run-cell");
  }
  notebook.activeCellIndex = notebook.widgets.findIndex(tagged("starter"));
  document.documentElement.dataset.setUp = "";
}

await restored;
if (new URLSearchParams(location.search).get("path")?.endsWith(".ipynb")) {
  await until(() => shell.currentWidget?.sessionContext);
  const { content, context, sessionContext } = shell.currentWidget;
  await context.ready;
  forgetEarlierRun(content);
  await sessionContext.ready;
  if (context.path.startsWith("exercises/")) runSetUp(content);
}
