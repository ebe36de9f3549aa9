// Converts the server's files, ranges and targets to the editor's.

import path from "node:path";
import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient";
import type { Change, Document, Target } from "./protocol";

export const BASE_SCHEME = "treelens-base";
export const TIP_SCHEME = "treelens-tip";

/** The read-only document that holds a file's text in the base. */
export const baseOf = (file: vscode.Uri) => file.with({ scheme: BASE_SCHEME });

/** Whether a document holds a file as git has it: in the base, or at the tip of a range. */
export const isVersion = (uri: vscode.Uri) => [BASE_SCHEME, TIP_SCHEME].includes(uri.scheme);

export const sideOf = (uri: vscode.Uri) =>
  ["file", TIP_SCHEME].includes(uri.scheme) ? "new" : "old";

/** The document that holds a target, or the other side of its file. */
export function uriOf(target: Target, side = target.side): vscode.Uri {
  const file = vscode.Uri.parse(target.uri);
  if (side === "old") return baseOf(file);
  return target.readOnly ? file.with({ scheme: TIP_SCHEME }) : file;
}

/** Such as "io.py:12". */
export const shortLabel = ({ uri, range }: Target) =>
  `${path.basename(vscode.Uri.parse(uri).fsPath)}:${range.start.line + 1}`;

/** The file that a document shows, on either side of our diff editor or of git's. */
export function fileOf(uri: vscode.Uri): vscode.Uri | undefined {
  const known = ["file", "git"].includes(uri.scheme) || isVersion(uri);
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

/** Where the change took code away from this document, if it did. */
export function gapOf(change: Change, document: vscode.Uri): vscode.Position | undefined {
  const removes = ["delete", "move", "glue"].includes(change.kind);
  const here = change.anchor && sameUri(uriOf(change.anchor), document);
  return removes && here && change.anchor ? rangeOf(change.anchor.range).start : undefined;
}
