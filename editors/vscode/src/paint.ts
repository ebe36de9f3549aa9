// Decorates every visible editor: files, and the base on the left of a diff editor.

import * as vscode from "vscode";
import { coalesce } from "./coalesce";
import {
  documentParams,
  fileOf,
  gapOf,
  rangeOf,
  sameUri,
  shortLabel,
  sideOf,
  uriOf,
} from "./places";
import { type Change, type Kind, KINDS, requests, type Span, type Spans } from "./protocol";
import { isFollowed, messageOf, type Server } from "./server";
import { comparisonIn } from "./versions";

export const colour = (kind: Kind, part: "Background" | "Foreground") =>
  new vscode.ThemeColor(`treelens.${kind}${part}`);

function decorationTypes(kind: Kind) {
  const common = {
    // Text typed at the edge of a change is not part of it until the server says so.
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    overviewRulerLane: vscode.OverviewRulerLane.Center,
    overviewRulerColor: colour(kind, "Background"),
  };
  return {
    span: vscode.window.createTextEditorDecorationType({
      ...common,
      backgroundColor: colour(kind, "Background"),
    }),
    // In git's diff editor, red and green muddy a tint, so there a word is boxed and a block barred.
    outline: vscode.window.createTextEditorDecorationType({
      rangeBehavior: common.rangeBehavior,
      borderColor: colour(kind, "Foreground"),
      borderStyle: "solid",
      ...(kind === "rename" || kind === "update"
        ? { borderWidth: "1px", borderRadius: "2px" }
        : { borderWidth: "0 0 0 3px", isWholeLine: true }),
    }),
    gap: vscode.window.createTextEditorDecorationType({
      ...common,
      borderColor: colour(kind, "Foreground"),
      borderStyle: "solid",
      borderWidth: "0 0 0 2px",
    }),
  };
}

/** The sides of a diff editor have no column of their own. */
const isInDiff = (editor: vscode.TextEditor) => editor.viewColumn === undefined;

/**
 * Turns off the diff editor's own green or red in the editor that bears it, as that would make moved
 * code look inserted. No API does this, so it is a nested style rule after a harmless property.
 * If VS Code ever drops the rule, its colours are simply back under ours.
 */
function withoutOwnColours(change: "inserted" | "removed", sign: "insert" | "delete") {
  const colours = [
    `diffEditor-${change}TextBackground`,
    `diffEditor-${change}LineBackground`,
    `diffEditor-${change}TextBorder`,
    `diffEditorGutter-${change}LineBackground`,
  ];
  const cleared = colours.map((name) => `--vscode-${name}: transparent;`).join(" ");
  const rule = `.monaco-editor:has(&) { ${cleared} .${sign}-sign { visibility: hidden; } }`;
  return vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    outline: `none; ${rule}`,
  });
}

function isInComparison(editor: vscode.TextEditor): boolean {
  const comparisons = vscode.window.tabGroups.all.flatMap((it) => comparisonIn(it.activeTab) ?? []);
  const sides = comparisons.flatMap(({ original, modified }) => [original, modified]);
  return isInDiff(editor) && sides.some((side) => sameUri(side, editor.document.uri));
}

function noteAt(document: vscode.TextDocument, line: number, contentText: string) {
  const { end } = document.lineAt(Math.min(line, document.lineCount - 1)).range;
  return { range: new vscode.Range(end, end), renderOptions: { after: { contentText } } };
}

const ROUTES: Partial<Record<Kind, { old?: string; new?: string }>> = {
  move: { old: "moved to", new: "moved from" },
  copy: { new: "copied from" },
  glue: { old: "merged into" },
};

/** A comparison has no lenses, so there a note says where each block came from or went. */
function routes(document: vscode.TextDocument, { side, answer }: Painting) {
  return answer.changes.flatMap((change) => {
    const [here, there] = side === "old" ? [change.old, change.new] : [change.new, change.old];
    const words = ROUTES[change.kind]?.[side];
    if (!words || !here || !there || !sameUri(uriOf(here), document.uri)) return [];
    const { start, end } = here.range;
    const isBlock = start.line < end.line || here.uri !== there.uri;
    return isBlock ? noteAt(document, start.line, `${words} ${shortLabel(there)}`) : [];
  });
}

/** A note at the end of each line where whole lines were deleted. Moves have their lenses. */
function notes(document: vscode.TextDocument, changes: Change[]): vscode.DecorationOptions[] {
  const messages = new Map<number, string[]>();
  for (const change of changes) {
    const gap = gapOf(change, document.uri);
    if (!gap || change.kind !== "delete") continue;
    const line = document.lineAt(document.validatePosition(gap));
    // The last lines of a block leave their gap at the end of the line above.
    const fromBelow =
      gap.isEqual(line.range.end) && (change.old?.range.start.character ?? 0) < gap.character;
    // Backspacing within a line should not set off a note.
    if (gap.character > line.firstNonWhitespaceCharacterIndex && !fromBelow) continue;
    messages.set(line.lineNumber, [...(messages.get(line.lineNumber) ?? []), change.message]);
  }
  return [...messages].map(([line, [first = "", ...rest]]) =>
    noteAt(document, line, rest.length > 0 ? `${first} (and ${rest.length} more)` : first),
  );
}

/** What there is to show in one document. */
export interface Painting {
  side: "old" | "new";
  spans: Span[];
  answer: Spans;
}

export async function paintingOf(
  server: Server,
  document: vscode.TextDocument,
): Promise<Painting | undefined> {
  const file = fileOf(document.uri);
  const [side, isFile] = [sideOf(document.uri), document.uri.scheme === "file"] as const;
  if (!file || (isFile && !isFollowed(document))) return undefined;
  if (side === "old") {
    // Git's diff editor may show any revision, and ours may be about to be read again.
    const base = await server.ask(requests.baseText, documentParams(file));
    const unify = (text: string) => text.replaceAll("\r\n", "\n");
    if (!base || unify(base.text) !== unify(document.getText())) return undefined;
  }
  const answer = await server.ask(requests.spans, documentParams(file));
  // The spans of a range fit only a file that has the text of its tip.
  if (isFile && answer?.readOnly && answer.version === null) return undefined;
  return answer ? { side, spans: answer[side], answer } : undefined;
}

export class Painter implements vscode.Disposable {
  private readonly types = KINDS.map((kind) => ({ kind, ...decorationTypes(kind) }));
  private readonly note = vscode.window.createTextEditorDecorationType({
    after: {
      color: new vscode.ThemeColor("editorCodeLens.foreground"),
      fontStyle: "italic",
      margin: "0 0 0 1.5em",
    },
  });
  private readonly plain = {
    old: withoutOwnColours("removed", "delete"),
    new: withoutOwnColours("inserted", "insert"),
  };
  private readonly refreshers = new WeakMap<vscode.TextDocument, () => void>();
  private readonly answers = new WeakMap<vscode.TextDocument, Spans | undefined>();
  private readonly painted = new vscode.EventEmitter<void>();
  private readonly listeners: vscode.Disposable;

  readonly onPaint = this.painted.event;

  constructor(private readonly server: Server) {
    this.listeners = vscode.Disposable.from(
      server.onUpdate((files) => this.refresh(files)),
      vscode.window.onDidChangeVisibleTextEditors(() => this.refresh()),
      vscode.window.tabGroups.onDidChangeTabs(() => this.refresh()),
      vscode.workspace.onDidChangeTextDocument(({ document: { uri } }) => {
        // The server knows when a file changes, but not when a version from git is read again.
        if (uri.scheme !== "file" && fileOf(uri)) this.refresh();
      }),
    );
  }

  /** The answer that the document was last painted from. */
  answerFor(document: vscode.TextDocument): Spans | undefined {
    return this.answers.get(document);
  }

  dispose(): void {
    const types = this.types.flatMap(({ span, outline, gap }) => [span, outline, gap]);
    types.push(this.plain.old, this.plain.new);
    vscode.Disposable.from(this.listeners, this.painted, this.note, ...types).dispose();
  }

  private refresh(files?: vscode.Uri[]): void {
    for (const { document } of vscode.window.visibleTextEditors) {
      const file = fileOf(document.uri);
      // The server names only the files that are open.
      const isDue =
        !files || document.uri.scheme !== "file" || files.some((it) => sameUri(it, document.uri));
      if (file && isDue) this.refresher(document)();
    }
  }

  private refresher(document: vscode.TextDocument): () => void {
    const refresh =
      this.refreshers.get(document) ??
      coalesce(
        async () => {
          const { version } = document;
          const painting = await paintingOf(this.server, document);
          if (version === document.version) this.draw(document, painting);
          else refresh();
        },
        (error) => this.server.log.warn(messageOf(error)),
      );
    this.refreshers.set(document, refresh);
    return refresh;
  }

  private draw(document: vscode.TextDocument, painting: Painting | undefined): void {
    const spans = painting?.spans ?? [];
    const changes = painting?.side === "new" ? painting.answer.changes : [];
    for (const editor of vscode.window.visibleTextEditors) {
      if (editor.document !== document) continue;
      // With no change to paint, as in a conflict, the diff editor's own colours are all there is.
      const compared =
        isInComparison(editor) && painting?.answer.changes.length ? painting : undefined;
      const whole = new vscode.Range(0, 0, document.lineCount, 0);
      editor.setDecorations(this.plain[sideOf(document.uri)], compared ? [whole] : []);
      for (const { kind, span, outline, gap } of this.types) {
        const ranges = spans.filter((it) => it.kind === kind).map((it) => rangeOf(it.range));
        const gaps = changes
          .filter((it) => it.kind === kind)
          .flatMap((it) => gapOf(it, document.uri) ?? []);
        editor.setDecorations(span, ranges);
        const outlined = kind !== "insert" && kind !== "delete" && isInDiff(editor) && !compared;
        editor.setDecorations(outline, outlined ? ranges : []);
        editor.setDecorations(
          gap,
          gaps.map((it) => new vscode.Range(it, it)),
        );
      }
      editor.setDecorations(
        this.note,
        compared ? routes(document, compared) : notes(document, changes),
      );
    }
    this.answers.set(document, painting?.answer);
    this.painted.fire();
  }
}
