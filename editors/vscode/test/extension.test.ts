// Drives the packaged extension in real VS Code, against the binary inside the package.

import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test, type TestContext } from "node:test";
import { eventually, Window } from "./window.ts";
import { Repository, Workbench } from "./workbench.ts";

const workbench = new Workbench();
before(() => workbench.start());
after(() => workbench.stop());

async function openEmpty(
  context: TestContext,
  repository: Repository,
  settings = {},
): Promise<Window> {
  const page = await workbench.open(repository, settings);
  context.after(async () => {
    if ("passed" in context && !context.passed) {
      const picture = path.join(os.tmpdir(), `treelens-${context.name.replace(/\W+/g, "-")}.png`);
      await page.screenshot({ path: picture });
      context.diagnostic(`the window is in ${picture}`);
    }
    await page.context().close();
  });
  return new Window(page);
}

async function open(context: TestContext, repository: Repository, settings = {}): Promise<Window> {
  const window = await openEmpty(context, repository, settings);
  await window.openFile("report.py");
  return window;
}

function edited(): Repository {
  const repository = new Repository(workbench.state);
  repository.copySample("edited");
  return repository;
}

test("a typed rename is painted, diagnosed, given a lens and reverted", async (context) => {
  const settings = { "treelens.diagnostics": "all" };
  const window = await open(context, new Repository(workbench.state), settings);
  await eventually(window.status, "HEAD: no changes");
  await window.goTo(6, 5);
  await window.press("Control+d", 2);
  await window.page.keyboard.type("revenue");
  await eventually(window.paint, ["rename: revenue", "rename: revenue"]);
  await eventually(window.lenses, /renamed from .?total/);
  await eventually(window.status, "HEAD: 1 change");
  await window.press("Control+Shift+m");
  await eventually(window.problems, /renamed function .total. to .revenue./);

  await window.openFile("report.py");
  await window.goTo(6, 6);
  await window.command("Show or Focus Hover");
  await eventually(window.hover, /total\(orders\)/);
  await window.command("treelens: Revert Change");
  await eventually(window.status, "HEAD: no changes");
  await eventually(window.paint, []);
  await window.press("Control+z");
  await eventually(window.paint, ["rename: revenue", "rename: revenue"]);
  assert.deepEqual(await window.notifications(), []);
});

test("a rename that misses a call is a warning, and leads the list", async (context) => {
  const window = await open(context, new Repository(workbench.state));
  await eventually(window.status, "HEAD: no changes");
  await window.goTo(6, 5);
  await window.press("Control+d");
  await window.page.keyboard.type("revenue");
  await window.press("Control+Shift+m");
  await eventually(window.problems, /.total. was the function that is renamed to .revenue./);
  await window.openSideView();
  await eventually(window.sideView, /Risks[^]*report\.py:19/);
});

test("a function moves between unsaved files, and a pasted clone is a warning", async (context) => {
  const window = await open(context, new Repository(workbench.state));
  await window.goTo(10);
  await window.press("Shift+ArrowDown", 6);
  await window.press("Control+x");
  await eventually(window.notes, /deleted function .format_money/);
  await window.openFile("orders.py");
  await window.goTo(20);
  await window.press("Control+v");
  await eventually(window.paint, /^move: def format_money/);

  await window.goTo(21, 6);
  await window.command("treelens: Go to Other End of Change");
  await eventually(window.here, /^report.py/);
  await eventually(window.lenses, /moved to orders.py/);
  await window.command("treelens: Go to Other End of Change");
  await eventually(window.here, "orders.py Ln 20, Col 1");
  await window.followLens("moved from report.py");
  await eventually(window.here, /^report.py/);

  await window.openFile("orders.py");
  await window.goTo(9);
  await window.press("Shift+ArrowDown", 11);
  await window.press("Control+c");
  await window.openFile("report.py");
  await window.goTo(10);
  await window.press("Control+v");
  await eventually(window.paint, /copy: /);
  await window.editor().locator(".squiggly-warning").first().waitFor({ state: "attached" });
  await window.followLens(/clone/);
  await eventually(window.here, "orders.py Ln 9, Col 1");
});

test("the base is picked from the status bar, and follows commits", async (context) => {
  const repository = edited();
  repository.git("switch", "--create", "topic");
  const window = await open(context, repository);
  await eventually(window.paint, /rename: revenue/);
  repository.git("commit", "--all", "--message=Edit");
  await eventually(window.status, "HEAD: no changes");

  await window.page.locator('[id="treelens.treelens.base"]').click();
  await window.choose("main...");
  await eventually(window.status, /^main\.\.\.: \d changes/);
  await eventually(window.paint, /rename: revenue/);

  await window.command("treelens: Pick Base…");
  await eventually(window.choices, /what is staged/);
  await window.choose("nowhere");
  await eventually(window.notifications, /nowhere/);
  assert.match(await window.status(), /^main\.\.\./);

  await window.command("treelens: Turn On or Off");
  await eventually(window.paint, []);
  await eventually(window.lenses, []);
  await window.command("treelens: Turn On or Off");
  await eventually(window.paint, /rename: revenue/);
});

test("changes are reached by keys, the side view and both diff editors", async (context) => {
  const window = await open(context, edited());
  await eventually(window.status, /\d changes/);
  await window.press("Alt+F6");
  await eventually(window.here, "report.py Ln 6, Col 5");
  await window.press("Alt+F6");
  await eventually(window.here, "report.py Ln 10, Col 1");
  await window.press("Shift+Alt+F6");
  await eventually(window.here, "report.py Ln 6, Col 5");

  const oldPaint = ["rename: total", "rename: total", "update: 20"];
  await window.command("Git: Open Changes");
  await eventually(window.basePaint, oldPaint);
  await eventually(window.diffColours, /rgba\([1-9]/);
  await window.command("View: Close Editor");
  await window.command("treelens: Compare with Base");
  await eventually(window.here, /base ↔ now/);
  await eventually(window.basePaint, oldPaint);
  await eventually(window.paint, /move: def best_sellers/);
  await window.command("View: Close Editor");

  await window.goTo(28, 29);
  await window.command("treelens: Go to Other End of Change");
  await window.page.locator(".editor.original .active-line-number", { hasText: "20" }).waitFor();
  await window.command("treelens: Go to Other End of Change");
  await eventually(window.here, "report.py (base ↔ now) Ln 28, Col 29");

  await window.openSideView();
  await eventually(window.sideView, /2 clones of \d+ lines/);
  await window.page
    .locator('.sidebar [aria-label="Refactorings"] .monaco-list-row', { hasText: /best_sellers/ })
    .click();
  await eventually(window.here, /Ln 10, Col 5$/);

  await window.goTo(33, 9);
  await window.command("treelens: Find Similar Code");
  await eventually(window.choices, /^orders.py:9.* alike/);
  await window.press("Enter");
  await eventually(window.here, "orders.py Ln 9, Col 1");
});

test("a branch that is not checked out is walked, marked, and taken up after a restart", async (context) => {
  const repository = new Repository(workbench.state);
  repository.commitOnTopic();
  const window = await openEmpty(context, repository, { "workbench.editor.enablePreview": true });
  const inReport = (place: string) => `report.py (base ↔ tip) ${place}`;
  await window.review("topic");
  await eventually(window.here, inReport("Ln 6, Col 5"));
  await eventually(window.status, "main...topic: 6 of 6 left");
  await eventually(window.paint, /move: def best_sellers/);
  await eventually(window.notes, /moved from orders.py:20/);
  await eventually(window.diffColours, ["rgba(0, 0, 0, 0)"]);
  await eventually(window.sideView, /renamed copy of orders.py/);

  const stops = ["Ln 10, Col 1", "Ln 27, Col 5", "Ln 28, Col 29", "Ln 31, Col 1"].map(inReport);
  for (const place of [...stops, "tax.py Ln 1, Col 1"]) {
    await window.press("Alt+F6");
    await eventually(window.here, place);
  }
  await window.press("Shift+Alt+F6");
  await eventually(window.here, inReport("Ln 31, Col 1"));

  await window
    .row(/renamed function .total/)
    .locator(".monaco-tl-twistie")
    .click();
  await window.row("report.py:26").click();
  await eventually(window.here, inReport("Ln 26, Col 31"));

  await window.press("Alt+F6");
  await eventually(window.here, inReport("Ln 27, Col 5"));
  await window.press("Alt+Enter");
  await eventually(window.here, inReport("Ln 28, Col 29"));
  await eventually(window.notes, /✓/);
  // VS Code drops a click on a row that it is about to draw again.
  await eventually(window.sideView, /report\.py\W*2 left/);
  await window.row("tax.py").getByRole("checkbox").click();
  await eventually(window.status, "main...topic: 4 of 6 left");

  await Promise.all([window.page.waitForEvent("load"), window.command("Developer: Reload Window")]);
  await eventually(window.status, "main...topic: 4 of 6 left");
  // A browser may lose the open tabs in a reload.
  await window.row(/changed .20. to .50./).click();
  await eventually(window.paint, /update: 50/);
  await window.command("treelens: End Review");
  await eventually(window.here, "");
  await eventually(window.sideView, []);
  assert.equal(repository.git("status", "--porcelain", "--branch"), "## main\n");
  assert.deepEqual(await window.notifications(), []);
});

test("one rename is staged out of a mixed edit, which has only its finding as a problem", async (context) => {
  const repository = edited();
  const staged = () => Promise.resolve(repository.git("diff", "--cached").match(/^\+[^+].*/gm));
  const rename = [
    "+def revenue(orders):",
    "+    lines.append(format_money(revenue(orders), currency))",
  ];
  const onDisk = () => fs.readFileSync(path.join(repository.folder, "report.py"), "utf8");
  const [window, before] = [await open(context, repository), onDisk()];
  await eventually(window.paint, /rename: revenue/);
  await window.goTo(6, 6);
  await window.press("Control+k");
  await window.press("Alt+s");
  await eventually(staged, rename);
  assert.equal(onDisk(), before);

  await window.command("treelens: Stage, Unstage or Revert…");
  await window.page
    .locator(".quick-input-list")
    .getByText(/^Unstage: renamed/)
    .first()
    .click();
  await eventually(staged, null);

  await window.openSideView();
  const group = window.row(/renamed function .total/);
  await group.hover();
  await group.getByRole("button", { name: /^Stage Change/ }).click();
  await eventually(staged, rename);

  await window.press("Control+Shift+m");
  await eventually(window.problems, /renamed copy/);
  assert.doesNotMatch(String(await window.problems()), /renamed function|moved/);
  assert.deepEqual(await window.notifications(), []);
});

test("new files are deleted after a question, and come back after a restart", async (context) => {
  const repository = new Repository(workbench.state);
  const location = (name: string) => path.join(repository.folder, name);
  const onDisk = (name: string) => () =>
    Promise.resolve(fs.existsSync(location(name)) && fs.readFileSync(location(name), "utf8"));
  fs.writeFileSync(location("tax.py"), "RATE = 0.2\n");
  fs.writeFileSync(location("fee.py"), "FEE = 3\n");
  const window = await openEmpty(context, repository, { "window.dialogStyle": "custom" });
  await window.openFile("tax.py");
  await window.goTo(2);
  await window.page.keyboard.type("CAP = 9");
  await eventually(window.paint, ["insert: RATE = 0.2", "insert: CAP = 9"]);
  await window.openSideView();
  await eventually(window.sideView, /CAP/);
  const revert = async (name: string, button: string) => {
    await window.row(name).hover();
    await window
      .row(name)
      .getByRole("button", { name: /^Revert Change/ })
      .click();
    await eventually(window.dialog, new RegExp(`Delete the new file ${name}\\?`));
    await window.answer(button);
  };
  await revert("tax.py", "Cancel");
  await revert("fee.py", "Delete");
  await eventually(onDisk("fee.py"), false);
  await eventually(async () => String(await window.sideView()).includes("fee.py"), false);
  assert.equal(await onDisk("tax.py")(), "RATE = 0.2\n");
  await revert("tax.py", "Delete");
  await eventually(onDisk("tax.py"), false);
  await eventually(window.here, "");

  await Promise.all([window.page.waitForEvent("load"), window.command("Developer: Reload Window")]);
  await window.page.locator('[id="status.problems"]').waitFor();
  await window.command("treelens: Restore Deleted File");
  await eventually(window.choices, ["tax.py (revert 2)", "fee.py (revert 1)"]);
  await window.press("Enter");
  await eventually(onDisk("tax.py"), /^RATE = 0.2\n/);
  await eventually(window.sideView, /CAP/);
  await window.command("treelens: Restore Deleted File");
  await eventually(onDisk("fee.py"), "FEE = 3\n");
  await window.command("File: Save All Files");
  await eventually(onDisk("tax.py"), "RATE = 0.2\nCAP = 9");
  assert.deepEqual(await window.notifications(), []);
});

test("the revert key spares an unchanged line, and the menu starts with staging", async (context) => {
  const window = await open(context, edited());
  await eventually(window.paint, /update: 50/);
  await window.goTo(25, 5);
  await window.press("Control+k");
  await window.press("Alt+r");
  await window.page.locator(".statusbar").getByText("Nothing to revert here").waitFor();
  assert.equal(await window.page.locator(".tab.dirty").count(), 0);
  await window.goTo(28, 29);
  await window.command("treelens: Stage, Unstage or Revert…");
  await eventually(window.choices, /^Stage: changed .20. to .50.[^]*Revert: changed/);
});

test("a missing program is reported with the remedy", async (context) => {
  const window = await open(context, edited(), { "treelens.path": "./no-such-treelens" });
  await eventually(window.notifications, /no-such-treelens.*cargo install/);
});

test("nothing runs until the workspace is trusted", async (context) => {
  const window = await open(context, edited(), {
    "security.workspace.trust.enabled": true,
    "security.workspace.trust.startupPrompt": "never",
  });
  await window.page.locator('[id="status.workspaceTrust"]').click();
  const editor = window.page.locator(".workspace-trust-editor");
  await editor.getByText("You are in Restricted Mode").waitFor();
  assert.equal(await window.page.locator('.activitybar a[aria-label^="treelens"]').count(), 0);
  await editor
    .getByRole("button", { name: /^Trust/ })
    .first()
    .click();
  await window.page.locator('.activitybar a[aria-label^="treelens"]').waitFor();
});
