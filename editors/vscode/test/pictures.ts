// Photographs the terminal's diff, and both editors in light and dark, into a folder.

import { execFileSync } from "node:child_process";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type { Terminal } from "@xterm/xterm";
import type { Page } from "playwright-core";
import { eventually, Window } from "./window.ts";
import { launchChromium, Repository, Workbench } from "./workbench.ts";

type Theme = "light" | "dark";

const SCALE = 2;
const DIFF_COLUMNS = 104;
const NVIM_SIZE = { cols: 168, rows: 42 };

const folder = process.argv[2] ?? ".";
const workbench = new Workbench();

function editedRepository(): Repository {
  const repository = new Repository(workbench.state);
  repository.copySample("edited");
  return repository;
}

async function widenSideBar(page: Page, pixels: number): Promise<void> {
  const bar = await page.locator(".part.sidebar").boundingBox();
  if (!bar) throw new Error("the side bar is hidden");
  const y = bar.y + bar.height / 4;
  await page.mouse.move(bar.x + bar.width + 1, y);
  await page.mouse.down();
  await page.mouse.move(bar.x + bar.width + pixels, y);
  await page.mouse.up();
  await page.mouse.move(0, 0);
}

async function photographVsCode(theme: Theme): Promise<void> {
  const settings = {
    "workbench.colorTheme": theme === "dark" ? "Dark Modern" : "Light Modern",
    "editor.fontSize": 13,
    "editor.renderLineHighlight": "none",
    "breadcrumbs.enabled": false,
  };
  const page = await workbench.open(
    editedRepository(),
    settings,
    { width: 1240, height: 880 },
    SCALE,
  );
  const window = new Window(page);
  await window.openFile("report.py");
  await window.openSideView();
  await eventually(window.sideView, /clones of/);
  await eventually(window.lenses, /clone/);
  await eventually(window.paint, /rename: revenue/);
  await window.editor().locator(".squiggly-warning").first().waitFor({ state: "attached" });
  await widenSideBar(page, 170);
  await page.locator(".activitybar .progress-badge").waitFor({ state: "hidden" });
  await page.screenshot({ path: path.join(folder, `vscode-${theme}.png`), animations: "disabled" });
  await page.context().close();
}

/** Neovim's screen, with its colours as escape sequences. */
async function captureNeovim(theme: Theme): Promise<string> {
  const socket = path.join(workbench.state, `tmux-${theme}`);
  const tmux = (...args: string[]) =>
    execFileSync("tmux", ["-u", "-f", "/dev/null", "-S", socket, ...args], { encoding: "utf8" });
  const screen = () => Promise.resolve(tmux("capture-pane", "-p"));
  const plugin = path.join(import.meta.dirname, "..", "..", "nvim");
  const init = [
    `set runtimepath^=${plugin} background=${theme} termguicolors number noswapfile`,
    String.raw`let &statusline = ' %t %{&modifiable ? "" : "in " .. b:treelens_base}'`,
    "lua vim.lsp.config('treelens', { cmd = { vim.env.TREELENS, 'lsp' } })",
  ];
  const size = ["-x", String(NVIM_SIZE.cols), "-y", String(NVIM_SIZE.rows)];
  const nvim = ["nvim", "--clean", ...init.flatMap((line) => ["--cmd", line]), "report.py"];
  tmux("new-session", "-d", ...size, "-c", editedRepository().folder, ...nvim);
  try {
    await eventually(screen, /W .*clone/);
    tmux("send-keys", ":Treelens split", "Enter");
    await eventually(screen, /def total/);
    return tmux("capture-pane", "-p", "-e", "-N");
  } finally {
    tmux("kill-server");
  }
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

async function photographTerminal(
  name: string,
  output: string,
  cols: number,
  margin: number,
): Promise<void> {
  const screen = output.replace(/\n$/, "");
  const size = { cols, rows: screen.split("\n").length };
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({
      viewport: { width: 1600, height: 1000 },
      deviceScaleFactor: SCALE,
    });
    const resolve = (name: string) => fileURLToPath(import.meta.resolve(`@xterm/xterm/${name}`));
    await page.addStyleTag({ path: resolve("css/xterm.css") });
    await page.addScriptTag({ path: resolve("lib/xterm.js") });
    await page.evaluate(
      async ({ screen, size }) => {
        const xterm = globalThis as unknown as { Terminal: typeof Terminal };
        const font = { fontFamily: "DejaVu Sans Mono, monospace", fontSize: 13, lineHeight: 1.15 };
        const terminal = new xterm.Terminal({
          ...size,
          ...font,
          convertEol: true,
          theme: { background: "#16181d", foreground: "#dfe2e8" },
        });
        terminal.open(document.body);
        await new Promise<void>((done) => terminal.write(screen, done));
      },
      { screen, size },
    );
    await page.locator(".xterm-rows span").first().waitFor();
    const terminal = page.locator(".xterm");
    await page.addStyleTag({
      content: `.xterm { width: fit-content; border: ${margin}px solid #16181d }`,
    });
    await terminal.screenshot({ path: path.join(folder, `${name}.png`) });
  } finally {
    await browser.close();
  }
}

try {
  await photographTerminal("terminal", captureDiff(), DIFF_COLUMNS, 12);
  await workbench.start();
  for (const theme of ["light", "dark"] as const) {
    await photographVsCode(theme);
    await photographTerminal(`nvim-${theme}`, await captureNeovim(theme), NVIM_SIZE.cols, 0);
  }
} finally {
  await workbench.stop();
}
