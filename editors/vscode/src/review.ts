// Works through a review: its list, the steps across files, and the marks on what is seen.

import path from "node:path";
import * as vscode from "vscode";
import type { Changes } from "./changes";
import { say, show } from "./navigate";
import { outline } from "./outline";
import { fileOf, isVersion, sameUri, sideOf, uriOf } from "./places";
import { type Place, type Repository, requests, type Target } from "./protocol";
import type { Server } from "./server";
import { type Content, parent, Tree } from "./tree";
import { comparisonIn } from "./versions";

function cursor(): (Place & { uri: string }) | undefined {
  const editor = vscode.window.activeTextEditor;
  const uri = editor && fileOf(editor.document.uri)?.toString();
  if (!editor || !uri) return undefined;
  const position = { line: editor.selection.active.line, character: 0 };
  return { uri, textDocument: { uri }, position, side: sideOf(editor.document.uri) };
}

export class Review implements vscode.Disposable {
  private readonly tree: Tree;
  private readonly tick = vscode.window.createTextEditorDecorationType({
    after: {
      contentText: "✓",
      color: new vscode.ThemeColor("testing.iconPassed"),
      margin: "0 0 0 1em",
    },
  });
  private readonly listeners: vscode.Disposable;
  private steps = Promise.resolve();

  constructor(
    private readonly server: Server,
    private readonly changes: Changes,
    onError: (error: unknown) => void,
  ) {
    this.tree = new Tree("treelens.changes", changes, (it) => this.content(it), onError);
    const follow = () => {
      void vscode.commands.executeCommand("setContext", "treelens.isReviewing", this.isUnderWay());
      if (this.isUnderWay() !== (changes.repositories !== undefined)) changes.refresh();
      this.drawTicks();
    };
    this.listeners = vscode.Disposable.from(
      changes.onChange(() => this.drawTicks()),
      vscode.window.onDidChangeVisibleTextEditors(follow),
      vscode.window.tabGroups.onDidChangeTabs(follow),
      this.tree.view.onDidChangeVisibility(follow),
      this.tree.view.onDidChangeCheckboxState(({ items }) => {
        for (const [{ marks }, state] of items) {
          const seen = state === vscode.TreeItemCheckboxState.Checked;
          if (marks) server.ask(requests.seen, { ...marks, seen }).catch(onError);
        }
      }),
    );
    changes.addViewer(() => this.isUnderWay() || server.range !== undefined);
    follow();
  }

  /** Whether the list or a comparison is in view. Next and previous then go across files. */
  isUnderWay(): boolean {
    const uri = vscode.window.activeTextEditor?.document.uri;
    const comparison = comparisonIn(vscode.window.tabGroups.activeTabGroup.activeTab);
    return this.tree.view.visible || comparison !== undefined || (!!uri && isVersion(uri));
  }

  /** Shows the list, and the first thing that is left to read. */
  async begin(): Promise<void> {
    await vscode.commands.executeCommand("treelens.changes.focus");
    const progress = { location: { viewId: "treelens.changes" } };
    await vscode.window.withProgress(progress, () => this.goOn(false, undefined));
  }

  /** Goes to the next (1) or previous (-1) line with something left to read, in any file. */
  step(direction: 1 | -1): Promise<void> {
    return this.inTurn(() => this.goOn(direction < 0, cursor()));
  }

  /** Marks the cursor's line or its file as seen, or takes that back. */
  async toggle(grain: "line" | "file"): Promise<void> {
    const here = cursor();
    if (!here) throw new Error("open a changed file first.");
    const marked = await this.server.ask(
      requests.seen,
      grain === "line" ? here : { uri: here.uri },
    );
    if (marked) say(marked.message);
  }

  markAndStep(): Promise<void> {
    return this.inTurn(async () => {
      const here = cursor();
      if (here) await this.server.ask(requests.seen, { ...here, seen: true });
      await this.goOn(false, here);
    });
  }

  open(target: Target): Promise<void> {
    return show(this.server, target, "compared");
  }

  dispose(): void {
    vscode.Disposable.from(this.listeners, this.tree, this.tick).dispose();
  }

  /** A key that is pressed again must start from where the last press ends. */
  private inTurn(step: () => Promise<void>): Promise<void> {
    const done = this.steps.then(step);
    this.steps = done.catch(() => undefined);
    return done;
  }

  private async goOn(backward: boolean, from: Place | undefined): Promise<void> {
    const step = await this.server.ask(requests.step, { ...from, backward });
    if (step) say(step.message);
    if (!step?.target) return;
    await this.open(step.target);
    void this.tree.select((row) => row.id === step.id);
  }

  private content(repositories: Repository[]): Content {
    const changed = repositories.filter((repository) => repository.files.length > 0);
    const rows = changed.flatMap((repository) => {
      if (changed.length === 1) return outline(repository);
      const label = path.basename(vscode.Uri.parse(repository.uri).fsPath);
      const heading = { id: repository.uri, label, description: repository.base };
      return { ...heading, ...parent(outline(repository), true) };
    });
    const findings = repositories.flatMap((repository) => repository.findings).length;
    const risks = repositories.flatMap((repository) => repository.risks).length;
    const notes = [
      changed.length === 1 && changed[0]?.base,
      risks > 0 && `${risks} risk${risks === 1 ? "" : "s"}`,
      rows.length > 0 && this.changes.progress(),
      repositories.some((repository) => repository.pending)
        ? "findings to come"
        : findings > 0 && `${findings} finding${findings === 1 ? "" : "s"}`,
    ];
    const left = repositories.reduce((all, repository) => all + repository.left, 0);
    this.tree.view.badge = { value: this.server.range ? left : 0, tooltip: `${left} left to read` };
    const errors = repositories.flatMap((repository) => repository.error ?? []).join("\n");
    return { rows, message: errors || undefined, description: notes.filter(Boolean).join(" · ") };
  }

  /** Ticks each line on which all that starts is seen. */
  private drawTicks(): void {
    const repositories = this.changes.repositories ?? [];
    const files = repositories.flatMap((repository) => repository.files);
    const groups = repositories
      .flatMap((repository) => repository.groups)
      .flatMap(({ folded, target, seen }) => (folded && target ? { target, seen } : []));
    for (const editor of vscode.window.visibleTextEditors) {
      const { document } = editor;
      const isHere = ({ target }: { target: Target }) => sameUri(uriOf(target), document.uri);
      const items = [...(files.find(isHere)?.items ?? []), ...groups.filter(isHere)];
      const lines = (seen: boolean) =>
        new Set(items.filter((it) => it.seen === seen).map((it) => it.target.range.start.line));
      const unseen = lines(false);
      const ends = [...lines(true)]
        .filter((line) => !unseen.has(line))
        .map((line) => document.lineAt(Math.min(line, document.lineCount - 1)).range.end);
      editor.setDecorations(
        this.tick,
        ends.map((end) => new vscode.Range(end, end)),
      );
    }
  }
}
