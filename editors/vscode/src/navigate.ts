// Moves the cursor: to a target, to the next or previous change, to a change's other end.

import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient";
import { withoutIcons } from "./inert";
import { paintingOf } from "./paint";
import { documentParams, gapOf, isVersion, rangeOf, sameUri, uriOf } from "./places";
import { type Change, requests, type Target } from "./protocol";
import type { Server } from "./server";
import { compare } from "./versions";

export const percent = (similarity: number) => `${Math.floor(similarity * 100)}%`;

export function say(message: string): void {
  vscode.window.setStatusBarMessage(withoutIcons(message), 4000);
}

function moveTo(editor: vscode.TextEditor, range: vscode.Range): void {
  editor.selection = new vscode.Selection(range.start, range.start);
  editor.revealRange(
    new vscode.Range(range.start, range.start),
    vscode.TextEditorRevealType.InCenterIfOutsideViewport,
  );
}

function activeDiff(): vscode.TabInputTextDiff | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  return input instanceof vscode.TabInputTextDiff ? input : undefined;
}

const exists = (file: vscode.Uri) =>
  vscode.workspace.fs.stat(file).then(
    () => true,
    () => false,
  );

/** Whether a target's file has two sides to compare. */
async function hasTwoSides(server: Server, target: Target): Promise<boolean> {
  const file = vscode.Uri.parse(target.uri);
  if (target.deleted) return false;
  if (target.side === "old") return target.readOnly ?? (await exists(file));
  return Boolean((await server.ask(requests.baseText, documentParams(file)))?.text);
}

/** Goes to a target. One in the base, or in a range, is always compared if it can be. */
export async function show(
  server: Server,
  target: Target,
  how: "alone" | "compared" = "alone",
): Promise<void> {
  const [uri, file] = [uriOf(target), uriOf(target, "new")];
  const range = rangeOf(target.range);
  if ((how === "compared" || isVersion(uri)) && (await hasTwoSides(server, target))) {
    // Given no selection, the diff editor would scroll to its first difference once it has one.
    const shown = vscode.window.visibleTextEditors.find((it) => sameUri(it.document.uri, file));
    const kept = shown?.selection ?? new vscode.Range(0, 0, 0, 0);
    await compare(file, target.side === "new" ? new vscode.Range(range.start, range.start) : kept);
  }

  const diff = activeDiff();
  const editor = vscode.window.visibleTextEditors.find((it) => sameUri(it.document.uri, uri));
  if (editor && diff && sameUri(diff.modified, file)) {
    const side = target.side === "old" ? "Secondary" : "Primary";
    await vscode.commands.executeCommand(`workbench.action.compareEditor.focus${side}Side`);
    moveTo(editor, range);
  } else {
    moveTo(await vscode.window.showTextDocument(uri), range);
  }
}

async function pick(
  server: Server,
  items: (vscode.QuickPickItem & { target: Target })[],
  title: string,
): Promise<void> {
  const shown = items.map((item) => ({ ...item, label: withoutIcons(item.label) }));
  const item = await vscode.window.showQuickPick(shown, { title });
  if (item) await show(server, item.target);
}

/** Goes to the only target, or to the one that the user picks. */
export async function choose(server: Server, ...targets: Target[]): Promise<void> {
  if (targets.length === 1 && targets[0]) return show(server, targets[0]);
  return pick(
    server,
    targets.map((target) => ({ label: target.label, target })),
    "Go to",
  );
}

export async function findSimilar(server: Server, { uri, range }: lsp.Location): Promise<void> {
  const progress = { location: vscode.ProgressLocation.Window, title: "Finding similar code" };
  const answer = await vscode.window.withProgress(progress, () =>
    server.ask(requests.similar, { textDocument: { uri }, range }),
  );
  const items = (answer?.matches ?? []).map(({ target, similarity }) => ({
    label: target.label,
    description: `${percent(similarity)} alike`,
    target,
  }));
  if (items.length > 0) await pick(server, items, "Similar code");
  else say("No similar code");
}

/** A painted span or a gap. */
interface Stop {
  range: vscode.Range;
  change: Change;
  /** The other end, as seen from here. */
  other: Target | null;
  /** Whether the change starts here. */
  first: boolean;
}

function otherEndOfSpan(change: Change, side: "old" | "new"): Target | null {
  if (side === "old") return change.new ?? change.anchor;
  return change.kind === "move" || change.kind === "copy"
    ? (change.anchor ?? change.old)
    : change.old;
}

async function stopsIn(server: Server, document: vscode.TextDocument): Promise<Stop[]> {
  const painting = await paintingOf(server, document);
  if (!painting) return [];
  const { side, spans, answer } = painting;
  const stops: Stop[] = [];
  const seen = new Set<Change>();
  for (const span of spans) {
    const change = span.change === null ? undefined : answer.changes[span.change];
    if (!change) continue;
    stops.push({
      range: rangeOf(span.range),
      change,
      other: otherEndOfSpan(change, side),
      first: !seen.has(change),
    });
    seen.add(change);
  }
  for (const change of answer.changes) {
    const gap = gapOf(change, document.uri);
    if (!gap) continue;
    const range = document.validateRange(new vscode.Range(gap, gap));
    stops.push({ range, change, other: change.new ?? change.old, first: true });
  }
  return stops.sort((a, b) => a.range.start.compareTo(b.range.start));
}

/** Goes one change forward (1) or back (-1), round the end of the file. */
export async function step(
  server: Server,
  editor: vscode.TextEditor,
  direction: 1 | -1,
): Promise<void> {
  const starts = (await stopsIn(server, editor.document)).filter((stop) => stop.first);
  if (direction < 0) starts.reverse();
  const here = editor.selection.active;
  const reached =
    starts.find((stop) => stop.range.start.compareTo(here) * direction > 0) ?? starts[0];
  if (reached) moveTo(editor, reached.range);
  say(reached?.change.message ?? "No changes in this file");
}

/** Goes to the other end of the change under the cursor, or else of the first on its line. */
export async function otherEnd(server: Server, editor: vscode.TextEditor): Promise<void> {
  const stops = await stopsIn(server, editor.document);
  const here = editor.selection.active;
  const stop =
    stops.findLast(({ range }) => range.contains(here)) ??
    stops.find(({ range }) => range.start.line <= here.line && here.line <= range.end.line);
  if (stop?.other) await show(server, stop.other);
  else say(stop ? "This change has no other end" : "No change here");
}
