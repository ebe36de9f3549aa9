// Runs Neovim in a terminal, and photographs what a terminal shows.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type { Terminal } from "@xterm/xterm";
import { eventually } from "./window.ts";
import { launchChromium } from "./workbench.ts";

export type Theme = "light" | "dark";

export const SCALE = 2;

/** Keys to type, and what the screen shows once they have taken effect. */
export type Step = [keys: string[], shown: RegExp];

/** Neovim's screen after the steps, with its colours as escape sequences. */
export async function captureNeovim(
  folder: string,
  theme: Theme,
  size: { cols: number; rows: number },
  steps: Step[],
): Promise<string> {
  const state = fs.mkdtempSync(path.join(os.tmpdir(), "treelens-tmux-"));
  const socket = path.join(state, "socket");
  const tmux = (...args: string[]) =>
    execFileSync("tmux", ["-u", "-f", "/dev/null", "-S", socket, ...args], { encoding: "utf8" });
  const screen = () => Promise.resolve(tmux("capture-pane", "-p"));
  const plugin = path.join(import.meta.dirname, "..", "..", "nvim");
  const init = [
    `set runtimepath^=${plugin} background=${theme} termguicolors number noswapfile showtabline=0`,
    String.raw`let &statusline = ' %t %{bufname() =~# "^treelens:" ? "in the base" : ""}'`,
    "lua vim.lsp.config('treelens', { cmd = { vim.env.TREELENS, 'lsp' } })",
  ];
  const nvim = ["nvim", "--clean", ...init.flatMap((line) => ["--cmd", line])];
  tmux(
    "new-session",
    "-d",
    "-x",
    String(size.cols),
    "-y",
    String(size.rows),
    "-c",
    folder,
    ...nvim,
  );
  try {
    await eventually(screen, /NVIM/);
    for (const [keys, shown] of steps) {
      tmux("send-keys", ...keys);
      await eventually(screen, shown);
    }
    return tmux("capture-pane", "-p", "-e", "-N");
  } finally {
    tmux("kill-server");
    fs.rmSync(state, { recursive: true });
  }
}

export async function photographTerminal(
  file: string,
  output: string,
  cols: number,
  margin: number,
): Promise<void> {
  const screen = output.replace(/\n$/, "");
  const size = { cols, rows: screen.split("\n").length };
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({
      viewport: { width: 2000, height: 1000 },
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
    await terminal.screenshot({ path: file });
  } finally {
    await browser.close();
  }
}
