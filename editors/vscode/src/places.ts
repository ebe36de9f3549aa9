// Converts the server's files, ranges and targets to the editor's.

import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient";
import type { Change, Document, Target } from "./protocol";

export const BASE_SCHEME = "treelens-base";

/** The read-only document that holds a file's text in the base. */
export const baseOf = (file: vscode.Uri) => file.with({ scheme: BASE_SCHEME });

/** The file that a document shows, on either side of our diff editor or of git's. */
export function fileOf(uri: vscode.Uri): vscode.Uri | undefined {
  const known = ["file", "git", BASE_SCHEME].includes(uri.scheme);
  return known ? uri.with({ scheme: "file", query: "", fragment: "" }) : undefined;
}

export function activeFile(): vscode.Uri | undefined {
  const editor = vscode.window.activeTextEditor;
  return editor && fileOf(editor.document.uri);
}

export const sameUri = (a: vscode.Uri, b: vscode.Uri) => a.toString() === b.toString();

export const documentParams = (file: vscode.Uri): Document => ({
  textDocument: { uri: file.toString() },
});

export function rangeOf({ start, end }: lsp.Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** Where the change took code away from this file, if it did. */
export function gapOf(change: Change, file: vscode.Uri): vscode.Position | undefined {
  const removes = ["delete", "move", "glue"].includes(change.kind);
  const here = change.anchor && sameUri(vscode.Uri.parse(change.anchor.uri), file);
  return removes && here && change.anchor ? rangeOf(change.anchor.range).start : undefined;
}

/** The place that stands for a change in a list: in today's text, unless its file is gone. */
export function placeOf(change: Change): Target | null {
  return (change.kind === "glue" ? null : change.new) ?? change.anchor ?? change.old;
}
