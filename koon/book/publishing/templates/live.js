// The book's own buttons in JupyterLite. overrides.json puts them in the toolbar.
while (!window.jupyterapp) await new Promise((resume) => setTimeout(resume, 50));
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

// An exercise runs its own set-up, so that its starter cell works at the first try.
await restored;
if (new URLSearchParams(location.search).get("path")?.startsWith("exercises/")) {
  while (!shell.currentWidget?.sessionContext) await new Promise((resume) => setTimeout(resume, 50));
  const { content, context, sessionContext } = shell.currentWidget;
  await Promise.all([context.ready, sessionContext.ready]);
  const tagged = (tag) => (cell) => cell.model.getMetadata("tags")?.includes(tag);
  for (const cell of content.widgets.filter(tagged("setup"))) {
    content.activeCellIndex = content.widgets.indexOf(cell);
    commands.execute("notebook:run-cell");
  }
  content.activeCellIndex = content.widgets.findIndex(tagged("starter"));
  document.documentElement.dataset.setUp = "";
}
