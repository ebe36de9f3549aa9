// Starts real VS Code (code-server, in Chromium) on a repository of the sample project.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { type Browser, chromium, type Page } from "playwright-core";

export const PATIENCE_MS = 1000 * Number(process.env.TEST_PATIENCE_SECONDS ?? 120);

const extension = path.dirname(import.meta.dirname);

const QUIET_SETTINGS = {
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "editor.occurrencesHighlight": "off",
  "editor.quickSuggestions": { other: "off" },
  "editor.stickyScroll.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "workbench.editor.enablePreview": false,
  "workbench.enableExperiments": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

export function launchChromium(): Promise<Browser> {
  return chromium.launch({
    executablePath: process.env.CHROMIUM,
    timeout: PATIENCE_MS,
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--disable-lcd-text",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}

export class Repository {
  readonly folder: string;

  constructor(parent: string) {
    this.folder = path.join(fs.mkdtempSync(path.join(parent, "work-")), "shop");
    this.copySample("base");
    this.git("init", "--initial-branch=main");
    this.git("add", ".");
    this.git("commit", "--message=Start");
  }

  copySample(version: "base" | "edited"): void {
    fs.cpSync(path.join(extension, "..", "sample", version), this.folder, { recursive: true });
  }

  /** Commits the edited sample and a new file on `topic`, and goes back to `main`. */
  commitOnTopic(): void {
    this.git("switch", "--create", "topic");
    this.copySample("edited");
    fs.writeFileSync(path.join(this.folder, "tax.py"), "RATE = 0.2\n");
    this.git("add", ".");
    this.git("commit", "--message=Report refunds");
    this.git("switch", "main");
  }

  git(...args: string[]): string {
    const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
    const env = { ...process.env, GIT_CONFIG_GLOBAL: os.devNull };
    const options = { cwd: this.folder, env, stdio: "pipe", encoding: "utf8" } as const;
    return execFileSync("git", [...author, ...args], options);
  }
}

export class Workbench {
  readonly state = fs.mkdtempSync(path.join(os.tmpdir(), "treelens-vscode-"));
  private readonly cleanUps: (() => unknown)[] = [];
  private address = "";
  private browser: Browser | undefined;

  /** Installs treelens.vsix as a user would, and serves the editor on a loopback port. */
  async start(): Promise<void> {
    const env = {
      ...process.env,
      EXTENSIONS_GALLERY: "{}",
      XDG_CONFIG_HOME: this.state,
      XDG_DATA_HOME: this.state,
    };
    const data = ["--user-data-dir", path.join(this.state, "data")];
    const vsix = path.join(extension, "treelens.vsix");
    execFileSync("code-server", [...data, "--install-extension", vsix], { env, stdio: "pipe" });

    const flags = ["--bind-addr=127.0.0.1:0", "--auth=none", "--disable-proxy"];
    flags.push("--disable-telemetry", "--disable-update-check");
    const server = spawn("code-server", [...data, ...flags], {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    const closed = once(server, "close");
    // Its own process group, so that the extension hosts and their servers end with it.
    const kill = () =>
      server.pid && server.exitCode === null && process.kill(-server.pid, "SIGKILL");
    const interrupt = () => process.exit(130);
    process.once("exit", kill).once("SIGINT", interrupt).once("SIGTERM", interrupt);
    this.cleanUps.push(async () => {
      process.off("exit", kill);
      kill();
      await closed;
    });
    this.address = await new Promise((resolve, reject) => {
      void closed.then(() => reject(new Error("code-server ended before it listened")));
      createInterface(server.stdout).on("line", (line) => {
        const address = /HTTP server listening on (\S+)/.exec(line)?.[1];
        if (address) resolve(address);
      });
    });

    const browser = await launchChromium();
    this.browser = browser;
    this.cleanUps.unshift(() => browser.close());
  }

  /** Opens a new window on the repository, with these user settings. */
  async open(
    repository: { folder: string },
    settings: object = {},
    viewport = { width: 1280, height: 1000 },
    deviceScaleFactor = 1,
  ): Promise<Page> {
    if (!this.browser) throw new Error("the workbench has not started");
    const all = { ...QUIET_SETTINGS, "security.workspace.trust.enabled": false, ...settings };
    // A remote window reads treelens.path from the machine's settings alone.
    for (const scope of ["User", "Machine"]) {
      const folder = path.join(this.state, "data", scope);
      fs.mkdirSync(folder, { recursive: true });
      fs.writeFileSync(path.join(folder, "settings.json"), JSON.stringify(all));
    }
    const permissions = ["clipboard-read", "clipboard-write"];
    const page = await this.browser.newPage({ viewport, deviceScaleFactor, permissions });
    page.setDefaultTimeout(PATIENCE_MS);
    await page.goto(`${this.address}?folder=${encodeURIComponent(repository.folder)}`);
    return page;
  }

  async stop(): Promise<void> {
    for (const cleanUp of this.cleanUps) await cleanUp();
    fs.rmSync(this.state, { recursive: true, force: true, maxRetries: 5 });
  }
}
