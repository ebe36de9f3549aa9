// Runs the language server, and tells the views when its answers may have changed.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import { withoutLinks } from "./inert";
import { sameUri } from "./places";
import { findProgram } from "./program";
import { didUpdate } from "./protocol";
import { answer } from "./questions";

const SERVER_SETTINGS = [
  "enabled",
  "base",
  "lenses",
  "hover",
  "indexClones",
  "severity",
  "diagnostics",
  "cloneLenses",
  "untrackedText",
];

/** The key under which a workspace remembers the range that is being reviewed. */
const RANGE = "range.v1";

interface Range {
  base: string;
  /** A file or folder of the repository. */
  uri: string;
}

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

const UNFOLLOWED = "treelens does not follow that file, and cannot keep its text; save it first";

/** Whether an edit deletes a file with unsaved text of which the server has no copy. */
function losesUnseenText(edit: lsp.WorkspaceEdit): boolean {
  const deletions = (edit.documentChanges ?? []).filter((change) => lsp.DeleteFile.is(change));
  return vscode.workspace.textDocuments
    .filter((document) => document.isDirty && !isFollowed(document))
    .some((document) => deletions.some(({ uri }) => sameUri(vscode.Uri.parse(uri), document.uri)));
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
  /** The base that was last picked for the working tree, which a review gives back. */
  private picked: string | undefined;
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

  constructor(private readonly context: vscode.ExtensionContext) {}

  /** The range under review. It outlives the window, as its tabs do. */
  get range(): Range | undefined {
    return this.context.workspaceState.get<Range>(RANGE);
  }

  /** Starts the server, after stopping the one that runs. A failure is shown, not thrown. */
  restart(): Promise<void> {
    this.lifecycle = this.lifecycle.then(async () => {
      await this.stop();
      this.setFailure(undefined);
      if (!settings().get("enabled")) return;
      try {
        this.client = this.createClient();
        await this.client.start();
        await this.resumeRange();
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
    await this.sendBase(base, file?.toString());
    this.picked = base;
    await this.remember(undefined);
  }

  async beginRange(base: string, place: vscode.Uri): Promise<void> {
    await this.sendBase(base, place.toString());
    await this.remember({ base, uri: place.toString() });
  }

  async endRange(): Promise<void> {
    await this.sendBase(this.picked ?? settings().get("base", "HEAD"), this.range?.uri);
    await this.remember(undefined);
  }

  dispose(): void {
    this.listeners.dispose();
    this.updated.dispose();
    this.log.dispose();
  }

  private async sendBase(base: string, uri: string | undefined): Promise<void> {
    const params = { command: "treelens.setBase", arguments: uri ? [base, uri] : [base] };
    await this.client?.sendRequest(lsp.ExecuteCommandRequest.type, params);
  }

  private async remember(range: Range | undefined): Promise<void> {
    await this.context.workspaceState.update(RANGE, range);
    await vscode.commands.executeCommand("setContext", "treelens.hasRange", range !== undefined);
    this.updated.fire(undefined);
  }

  /** A range whose branch is gone is forgotten. */
  private async resumeRange(): Promise<void> {
    const { range } = this;
    if (!range) return;
    await this.sendBase(range.base, range.uri).then(
      () => this.remember(range),
      () => this.remember(undefined),
    );
  }

  private createClient(): Client {
    const program = { command: findProgram(this.context.extensionUri), args: ["lsp"] };
    const client = new Client("treelens", "treelens", program, {
      documentSelector: documentSelector(),
      initializationOptions: serverSettings,
      outputChannel: this.log,
      revealOutputChannelOn: lsp.RevealOutputChannelOn.Never,
      middleware: {
        workspace: {
          handleApplyEdit: (params, next) =>
            losesUnseenText(params.edit)
              ? { applied: false, failureReason: UNFOLLOWED }
              : next(params, new vscode.CancellationTokenSource().token),
        },
        executeCommand: (command, args, next): unknown => {
          const own = this.commands.get(command);
          return own ? own(...(args as never[])) : next(command, args);
        },
      },
    });
    client.onRequest(lsp.ShowMessageRequest.type, answer);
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
