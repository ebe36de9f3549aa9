// Lays a review out as rows: the risks, the files to read, the folded groups, and the other files.

import path from "node:path";
import * as vscode from "vscode";
import { shortLabel } from "./places";
import type { File, Finding, Group, Item, Repository, Target } from "./protocol";
import { editable, icon, parent, type Row, WARNING } from "./tree";

/** Up to so many things to read fit on a screen, so their files start unfolded. */
const FEW_ITEMS = 25;

const GROUP_ICONS: Record<string, vscode.ThemeIcon> = {
  rename: icon("rename"),
  move: icon("move"),
  repeat: new vscode.ThemeIcon("replace-all"),
  imports: new vscode.ThemeIcon("references"),
  dependencies: new vscode.ThemeIcon("package"),
};

function opening(target: Target): Row {
  return { command: { title: "Compare", command: "treelens.open", arguments: [target] } };
}

function checkable(repository: Repository, ids: string[], isSeen: boolean): Row {
  const { Checked, Unchecked } = vscode.TreeItemCheckboxState;
  const checkboxState = { state: isSeen ? Checked : Unchecked, tooltip: "Seen" };
  return ids.length > 0 ? { checkboxState, marks: { uri: repository.uri, ids } } : {};
}

function itemRow(repository: Repository, file: File, item: Item): Row {
  const { uri, stamp } = repository;
  const { change, message, target } = item;
  const kind = change === null ? undefined : repository.changes[change]?.kind;
  return {
    label: message,
    tooltip: message,
    description: kind && `line ${target.range.start.line + 1}`,
    iconPath: kind ? icon(kind) : new vscode.ThemeIcon("info"),
    ...opening(target),
    ...checkable(repository, [item.id], item.seen),
    ...(change !== null && editable(repository, { uri, stamp, changes: [change] })),
    // What happened to a file stands for all of it only if the file has nothing else to read.
    ...(change === null &&
      file.items.length === 1 &&
      editable(repository, { uri: target.uri, file: true })),
  };
}

function fileRow(repository: Repository, file: File): Row {
  const left = file.items.filter((item) => !item.seen).length;
  const folder = path.dirname(file.path);
  const fate = file.message ?? (file.status === "modified" ? "" : file.status);
  const notes = [left > 0 ? `${left} left` : "", fate, folder === "." ? "" : folder];
  const ids = file.items.map((item) => item.id);
  const items = file.items.map((item) => ({ id: item.id, ...itemRow(repository, file, item) }));
  return {
    id: `${repository.base} ${file.target.uri}`,
    label: path.basename(file.path),
    description: notes.filter(Boolean).join(" · "),
    tooltip: [file.path, fate].filter(Boolean).join(": "),
    // In a scheme of its own, so that git does not colour it by the working tree.
    resourceUri: vscode.Uri.parse(file.target.uri).with({ scheme: "treelens-list" }),
    iconPath: file.conflicted ? WARNING : vscode.ThemeIcon.File,
    ...opening(file.first),
    ...parent(items, repository.total <= FEW_ITEMS),
    ...checkable(repository, ids, left === 0),
    ...editable(repository, { uri: file.target.uri, file: true }),
  };
}

function groupRow(repository: Repository, group: Group, index: number): Row {
  const place = (label: string, target: Target): Row => ({
    label: label || shortLabel(target),
    description: label && shortLabel(target),
    tooltip: `${target.label} ${label}`,
    ...opening(target),
  });
  const children: Row[] = [
    ...group.details.map((detail) => ({
      label: detail.trim(),
      tooltip: detail,
      iconPath: detail.startsWith("!") ? WARNING : undefined,
    })),
    ...group.exceptions.map((target) => ({ ...place("passed over", target), iconPath: WARNING })),
    ...group.places.map(({ text, target }) => place(text, target)),
  ];
  return {
    id: group.id,
    label: group.title,
    description: group.extent,
    tooltip: group.message,
    iconPath: GROUP_ICONS[group.kind] ?? new vscode.ThemeIcon("files"),
    ...parent(children),
    ...checkable(repository, [group.id], group.seen),
    ...editable(repository, { uri: repository.uri, stamp: repository.stamp, group: index }),
  };
}

function riskRow({ kind, message, target, related }: Finding): Row {
  const place = (it: Target): Row => ({ label: shortLabel(it), tooltip: it.label, ...opening(it) });
  return {
    label: shortLabel(target),
    description: message,
    tooltip: `${kind}: ${message}`,
    iconPath: WARNING,
    ...opening(target),
    ...parent(related.map(place)),
  };
}

export function outline(repository: Repository): Row[] {
  const files = (hasItems: boolean) =>
    repository.files
      .filter((file) => file.items.length > 0 === hasItems)
      .map((file) => fileRow(repository, file));
  const toRead = files(true);
  const groups = repository.groups.flatMap((group, index) =>
    group.folded ? groupRow(repository, group, index) : [],
  );
  const section = (label: string, symbol: string, rows: Row[], isOpen: boolean): Row[] => {
    const heading = { label, description: String(rows.length) };
    const row = { id: `${repository.uri} ${label}`, iconPath: new vscode.ThemeIcon(symbol) };
    return rows.length > 0 ? [{ ...heading, ...row, ...parent(rows, isOpen) }] : [];
  };
  return [
    ...section("Risks", "warning", repository.risks.map(riskRow), true),
    ...toRead,
    ...section("Folded", "fold", groups, true),
    ...section("Files with nothing left to read", "files", files(false), toRead.length === 0),
  ];
}
