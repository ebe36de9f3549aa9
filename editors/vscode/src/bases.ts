// The pickers of what is compared: a base for the working tree, or a branch or commit to review.

import * as vscode from "vscode";
import { withoutIcons } from "./inert";
import { activeFile, documentParams } from "./places";
import { requests, type Reviewable } from "./protocol";
import type { Server } from "./server";

interface Choice extends vscode.QuickPickItem {
  base: string;
}

function choice(name: string, description: string, base = name): Choice {
  return { base, label: withoutIcons(name), description: withoutIcons(description) };
}

/** Offers `items`, and whatever else the user types. */
async function pick(
  texts: { title: string; placeholder: string },
  items: Choice[],
  typed: (name: string) => Choice,
): Promise<string | undefined> {
  const picker = Object.assign(vscode.window.createQuickPick<Choice>(), texts, { items });
  picker.matchOnDescription = true;
  picker.onDidChangeValue((value) => {
    const name = value.trim();
    const isNew = name && items.every((item) => item.label !== name);
    picker.items = isNew ? [...items, typed(name)] : items;
  });
  const base = await new Promise<string | undefined>((resolve) => {
    picker.onDidAccept(() => resolve(picker.selectedItems[0]?.base));
    picker.onDidHide(() => resolve(undefined));
    picker.show();
  });
  picker.dispose();
  return base;
}

function describe(base: string): string {
  if (base === "HEAD") return "the last commit";
  if (base === "index") return "what is staged";
  return base.endsWith("...") ? `where HEAD left ${base.slice(0, -3)}` : "";
}

export async function pickBase(server: Server): Promise<void> {
  const file = activeFile();
  const bases = (await server.ask(requests.bases, file ? documentParams(file) : {}))?.bases ?? [];
  const base = await pick(
    { title: "Compare with", placeholder: "Pick a base, or type a revision" },
    bases.map((name) => choice(name, describe(name))),
    (name) => choice(name, "as typed"),
  );
  if (base) await server.setBase(base, file);
}

/** Says whether the user chose something to review. */
export async function pickReview(server: Server): Promise<boolean> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  const pickFolder = async () =>
    folders.length > 1 ? await vscode.window.showWorkspaceFolderPick() : folders[0];
  const place = (folders.length === 1 ? undefined : activeFile()) ?? (await pickFolder())?.uri;
  if (!place) return false;
  const reviews = (await server.ask(requests.bases, documentParams(place)))?.reviews ?? [];
  const section = (label: string, kind: Reviewable["kind"]): Choice[] => [
    { label, base: "", kind: vscode.QuickPickItemKind.Separator },
    ...reviews
      .filter((it) => it.kind === kind)
      .map((it) => choice(it.name, it.subject ?? it.base, it.base)),
  ];
  const base = await pick(
    { title: "Review", placeholder: "Pick a branch or a commit, or type a range such as A..B" },
    [...section("branches", "branch"), ...section("commits", "commit")],
    (name) =>
      /\.\.|\^[!@-]\d*$/.test(name) ? choice(name, "range") : choice(name, "commit", `${name}^!`),
  );
  if (base) await server.beginRange(base, place);
  return base !== undefined;
}
