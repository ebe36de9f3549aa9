// Decorates every visible editor: files, and the base on the left of a diff editor.

import * as vscode from "vscode";
import { coalesce } from "./coalesce";
import { BASE_SCHEME, documentParams, fileOf, gapOf, rangeOf, sameUri } from "./places";
import { type Change, type Kind, KINDS, requests, type Span, type Spans } from "./protocol";
import { isFollowed, messageOf, type Server } from "./server";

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
    // The diff editor's own red and green muddy a tint, so there a word is boxed and a block barred.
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
  return [...messages].map(([line, [first = "", ...rest]]) => {
    const { end } = document.lineAt(line).range;
    const contentText = rest.length > 0 ? `${first} (and ${rest.length} more)` : first;
    return { range: new vscode.Range(end, end), renderOptions: { after: { contentText } } };
  });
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
  const side = document.uri.scheme === "file" ? "new" : "old";
  if (!file || (side === "new" && !isFollowed(document))) return undefined;
  if (side === "old") {
    // Git's diff editor may show any revision, and ours may be about to be read again.
    const base = await server.ask(requests.baseText, documentParams(file));
    const unify = (text: string) => text.replaceAll("\r\n", "\n");
    if (!base || unify(base.text) !== unify(document.getText())) return undefined;
  }
  const answer = await server.ask(requests.spans, documentParams(file));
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
  private readonly refreshers = new WeakMap<vscode.TextDocument, () => void>();
  private readonly answers = new WeakMap<vscode.TextDocument, Spans | undefined>();
  private readonly painted = new vscode.EventEmitter<void>();
  private readonly listeners: vscode.Disposable;

  readonly onPaint = this.painted.event;

  constructor(private readonly server: Server) {
    this.listeners = vscode.Disposable.from(
      server.onUpdate((files) => this.refresh(files)),
      vscode.window.onDidChangeVisibleTextEditors(() => this.refresh()),
      vscode.workspace.onDidChangeTextDocument(({ document: { uri } }) => {
        // The server knows when a file changes, but not when an old side is read again.
        if (uri.scheme === BASE_SCHEME || uri.scheme === "git") this.refresh();
      }),
    );
  }

  /** The answer that the document was last painted from. */
  answerFor(document: vscode.TextDocument): Spans | undefined {
    return this.answers.get(document);
  }

  dispose(): void {
    const types = this.types.flatMap(({ span, outline, gap }) => [span, outline, gap]);
    vscode.Disposable.from(this.listeners, this.painted, this.note, ...types).dispose();
  }

  private refresh(files?: vscode.Uri[]): void {
    for (const { document } of vscode.window.visibleTextEditors) {
      const file = fileOf(document.uri);
      if (file && (!files || files.some((it) => sameUri(it, file)))) this.refresher(document)();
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
      for (const { kind, span, outline, gap } of this.types) {
        const ranges = spans.filter((it) => it.kind === kind).map((it) => rangeOf(it.range));
        const gaps = changes
          .filter((it) => it.kind === kind)
          .flatMap((it) => gapOf(it, document.uri) ?? []);
        editor.setDecorations(span, ranges);
        const outlined = kind !== "insert" && kind !== "delete" && isInDiff(editor);
        editor.setDecorations(outline, outlined ? ranges : []);
        editor.setDecorations(
          gap,
          gaps.map((it) => new vscode.Range(it, it)),
        );
      }
      editor.setDecorations(this.note, notes(document, changes));
    }
    this.answers.set(document, painting?.answer);
    this.painted.fire();
  }
}
