// Photographs the terminal's diff, and both editors in light and dark, into a folder.

import { execFileSync } from "node:child_process";
import path from "node:path";
import { captureNeovim, photographTerminal, SCALE, type Step, type Theme } from "./terminal.ts";
import { eventually, Window } from "./window.ts";
import { Repository, Workbench } from "./workbench.ts";

const DIFF_COLUMNS = 138;

const folder = process.argv[2] ?? ".";
const workbench = new Workbench();

const picture = (name: string) => path.join(folder, `${name}.png`);

function edited(): Repository {
  const repository = new Repository(workbench.state);
  repository.copySample("edited");
  return repository;
}

function withBranch(): Repository {
  const repository = new Repository(workbench.state);
  repository.commitOnTopic();
  return repository;
}

async function inVsCode(
  name: string,
  theme: Theme,
  repository: Repository,
  width: number,
  arrange: (window: Window) => Promise<void>,
): Promise<void> {
  const settings = {
    "workbench.colorTheme": theme === "dark" ? "Dark Modern" : "Light Modern",
    "editor.fontSize": 13,
    "editor.renderLineHighlight": "none",
    "breadcrumbs.enabled": false,
  };
  const page = await workbench.open(repository, settings, { width, height: 880 }, SCALE);
  const window = new Window(page);
  await arrange(window);
  await eventually(window.sideView, /renamed copy/);
  await eventually(window.paint, /rename: revenue/);
  await window.widenSideBar(150);
  await eventually(() => page.locator(".activitybar .progress-badge:visible").count(), 0);
  await page.screenshot({ path: picture(`${name}-${theme}`), animations: "disabled" });
  await page.context().close();
}

async function photographVsCode(theme: Theme): Promise<void> {
  await inVsCode("vscode", theme, edited(), 1240, async (window) => {
    await window.openFile("report.py");
    await window.openSideView();
    await eventually(window.sideView, /clones of/);
    await eventually(window.lenses, /clone/);
    await window.editor().locator(".squiggly-warning").first().waitFor({ state: "attached" });
  });
  await inVsCode("vscode-review", theme, withBranch(), 1760, async (window) => {
    await window.review("topic");
    await eventually(window.here, /Ln 6,/);
    await window.press("Alt+F6", 2);
    await eventually(window.here, /Ln 27/);
    await window.press("Alt+Enter");
    await eventually(window.notes, /✓/);
  });
}

async function photographNeovim(theme: Theme): Promise<void> {
  const take = async (name: string, repository: Repository, cols: number, steps: Step[]) => {
    const screen = await captureNeovim(repository.folder, theme, { cols, rows: 42 }, steps);
    await photographTerminal(picture(`${name}-${theme}`), screen, cols, 0);
  };
  await take("nvim", edited(), 168, [
    [[":edit report.py", "Enter"], /W .*clone/],
    [[":Treelens split", "Enter"], /def total/],
  ]);
  await take("nvim-review", withBranch(), 208, [
    [[":Treelens review topic", "Enter"], /Findings 1[^]*in the base/],
    [["2]c", "Enter"], /5 of 6 left/],
  ]);
}

/** The short review of the example, under the command that prints it. */
function captureDiff(): string {
  const command = ["diff", "old", "new"];
  const look = ["--format=inline", "--color=always", "--theme=dark", `--width=${DIFF_COLUMNS}`];
  const output = execFileSync(process.env.TREELENS ?? "treelens", [...command, ...look], {
    cwd: path.join(import.meta.dirname, "..", "..", "..", "examples", "store"),
    env: { ...process.env, COLORTERM: "truecolor" },
    encoding: "utf8",
  });
  return `$ treelens ${command.join(" ")}\n${output}`;
}

try {
  await photographTerminal(picture("terminal"), captureDiff(), DIFF_COLUMNS, 12);
  await workbench.start();
  for (const theme of ["light", "dark"] as const) {
    await photographNeovim(theme);
    await photographVsCode(theme);
  }
} finally {
  await workbench.stop();
}
