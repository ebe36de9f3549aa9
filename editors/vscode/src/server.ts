// Runs the language server, and tells the views when its answers may have changed.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import { withoutLinks } from "./inert";
import { findProgram } from "./program";
import { didUpdate } from "./protocol";

const SERVER_SETTINGS = ["enabled", "base", "lenses", "hover", "indexClones", "severity"];

export const settings = () => vscode.workspace.getConfiguration("treelens");

function serverSettings(): Record<string, unknown> {
  return Object.fromEntries(SERVER_SETTINGS.map((name) => [name, settings().get(name)]));
}

function documentSelector() {
  const languages = settings().get<string[]>("languages", []);
  // VS Code has no TOML language of its own.
  const toml = languages.includes("toml") ? [{ pattern: "**/*.toml" }] : [];
  const filters = [...languages.map((language) => ({ language })), ...toml];
  return filters.map((filter) => ({ scheme: "file", ...filter }));
}

/** Whether the server is told of edits to this document. */
export function isFollowed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(documentSelector(), document) > 0;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

class Client extends lsp.LanguageClient {
  protected override fillInitializeParams(params: lsp.InitializeParams): void {
    super.fillInitializeParams(params);
    params.capabilities.experimental = { treelens: true };
  }
}

export class Server implements vscode.Disposable {
  /** The server's commands that the extension carries out itself, with better views. */
  readonly commands = new Map<string, (...args: never[]) => Promise<void>>();
  readonly log = vscode.window.createOutputChannel("treelens", { log: true });
  /** Why the server is not running, if it should be. */
  failure: string | undefined;

  private client: Client | undefined;
  private lifecycle = Promise.resolve();
  private readonly updated = new vscode.EventEmitter<vscode.Uri[] | undefined>();
  private readonly listeners = vscode.Disposable.from(
    vscode.workspace.onDidChangeConfiguration((event) => this.onSettings(event)),
    vscode.window.onDidChangeWindowState((window) => {
      // A linked worktree keeps its git folder outside the workspace, where nothing is watched.
      if (window.focused) this.notify("workspace/didChangeWatchedFiles", { changes: [] });
    }),
  );

  /** Fires with the open files whose paint may have changed, or with nothing if any may have. */
  readonly onUpdate = this.updated.event;

  constructor(private readonly extension: vscode.Uri) {}

  /** Starts the server, after stopping the one that runs. A failure is shown, not thrown. */
  restart(): Promise<void> {
    this.lifecycle = this.lifecycle.then(async () => {
      await this.stop();
      this.setFailure(undefined);
      if (!settings().get("enabled")) return;
      try {
        this.client = this.createClient();
        await this.client.start();
      } catch (error) {
        this.setFailure(messageOf(error));
        void offerSettings(messageOf(error));
      }
    });
    return this.lifecycle;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => this.log.warn(messageOf(error)));
  }

  /** Null if the server is off or not running. */
  async ask<Params, Result>(
    type: lsp.RequestType<Params, Result, void>,
    params: Params,
    token?: vscode.CancellationToken,
  ): Promise<Result | null> {
    await this.lifecycle;
    if (!this.client?.isRunning() || !settings().get("enabled")) return null;
    const cancellation = token ? [token] : [];
    return this.client.sendRequest<Result>(type.method, params, ...cancellation);
  }

  async setBase(base: string, file: vscode.Uri | undefined): Promise<void> {
    const args = file ? [base, file.toString()] : [base];
    await this.client?.sendRequest(lsp.ExecuteCommandRequest.type, {
      command: "treelens.setBase",
      arguments: args,
    });
  }

  dispose(): void {
    this.listeners.dispose();
    this.updated.dispose();
    this.log.dispose();
  }

  private createClient(): Client {
    const program = { command: findProgram(this.extension), args: ["lsp"] };
    const client = new Client("treelens", "treelens", program, {
      documentSelector: documentSelector(),
      initializationOptions: serverSettings,
      outputChannel: this.log,
      revealOutputChannelOn: lsp.RevealOutputChannelOn.Never,
      middleware: {
        executeCommand: (command, args, next): unknown => {
          const own = this.commands.get(command);
          return own ? own(...(args as never[])) : next(command, args);
        },
      },
    });
    client.onNotification(didUpdate, ({ uris }) => {
      this.updated.fire(uris.map((uri) => vscode.Uri.parse(uri)));
    });
    client.onDidChangeState(({ newState }) => {
      if (client !== this.client) return;
      this.setFailure(newState === lsp.State.Stopped ? "The treelens server stopped." : undefined);
    });
    return client;
  }

  private setFailure(failure: string | undefined): void {
    this.failure = failure;
    void vscode.commands.executeCommand("setContext", "treelens.stopped", failure !== undefined);
    this.updated.fire(undefined);
  }

  private notify(method: string, params: object): void {
    if (!this.client?.isRunning()) return;
    this.client
      .sendNotification(method, params)
      .catch((error: unknown) => this.log.warn(messageOf(error)));
  }

  private onSettings(event: vscode.ConfigurationChangeEvent): void {
    const changed = (name: string) => event.affectsConfiguration(`treelens.${name}`);
    if (
      changed("path") ||
      changed("languages") ||
      (changed("enabled") && !this.client?.isRunning())
    ) {
      void this.restart();
    } else if (SERVER_SETTINGS.some(changed)) {
      this.notify("workspace/didChangeConfiguration", { settings: { treelens: serverSettings() } });
      this.updated.fire(undefined);
    }
  }
}

async function offerSettings(message: string): Promise<void> {
  if (await vscode.window.showErrorMessage(withoutLinks(message), "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "treelens.path");
  }
}
