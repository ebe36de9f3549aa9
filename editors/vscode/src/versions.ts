// Serves files as git has them, in the base and at the tip of a range, and compares the two sides.

import path from "node:path";
import * as vscode from "vscode";
import { BASE_SCHEME, baseOf, documentParams, fileOf, isVersion, TIP_SCHEME } from "./places";
import { requests } from "./protocol";
import type { Server } from "./server";

export function serveVersions(server: Server): vscode.Disposable {
  const changed = new vscode.EventEmitter<vscode.Uri>();
  const serve = (scheme: string, request: typeof requests.baseText) =>
    vscode.workspace.registerTextDocumentContentProvider(scheme, {
      onDidChange: changed.event,
      async provideTextDocumentContent(uri, token) {
        const params = documentParams(fileOf(uri) ?? uri);
        return (await server.ask(request, params, token))?.text ?? "";
      },
    });
  // A review leaves many of these open, so the hidden ones wait until they are shown.
  const readAgain = () => {
    for (const { document } of vscode.window.visibleTextEditors) {
      if (isVersion(document.uri)) changed.fire(document.uri);
    }
  };
  return vscode.Disposable.from(
    changed,
    serve(BASE_SCHEME, requests.baseText),
    serve(TIP_SCHEME, requests.newText),
    server.onUpdate(readAgain),
    vscode.window.onDidChangeVisibleTextEditors(readAgain),
  );
}

/** Opens the base beside a file, which stays editable, or beside its version at the tip. */
export async function compare(newer: vscode.Uri, selection: vscode.Range): Promise<void> {
  const title = `${path.basename(newer.fsPath)} (base ↔ ${isVersion(newer) ? "tip" : "now"})`;
  await vscode.commands.executeCommand("vscode.diff", baseOf(newer), newer, title, { selection });
}

/** The two sides of a tab that is one of our comparisons. */
export function comparisonIn(tab: vscode.Tab | undefined): vscode.TabInputTextDiff | undefined {
  const input = tab?.input;
  const isOurs = input instanceof vscode.TabInputTextDiff && input.original.scheme === BASE_SCHEME;
  return isOurs ? input : undefined;
}

/** Closes every tab that shows nothing but versions from git. */
export async function closeVersions(): Promise<void> {
  const showsVersion = (tab: vscode.Tab) => {
    const text = tab.input instanceof vscode.TabInputText ? tab.input.uri : undefined;
    const shown = comparisonIn(tab)?.modified ?? text;
    return shown !== undefined && isVersion(shown);
  };
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  await vscode.window.tabGroups.close(tabs.filter(showsVersion));
}
