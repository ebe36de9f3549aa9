// Finds the treelens program: the setting, else the bundled one, else PATH.

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import * as vscode from "vscode";

const NAME = process.platform === "win32" ? "treelens.exe" : "treelens";

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

function onPath(name: string): string | undefined {
  // A relative entry would run whatever the current folder holds.
  const folders = (process.env.PATH ?? "")
    .split(path.delimiter)
    .filter((it) => path.isAbsolute(it));
  return folders.map((folder) => path.join(folder, name)).find(isProgram);
}

function fromSetting(setting: string): string | undefined {
  const workspace = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? os.homedir();
  const expanded = setting.replace(/^~(?=[/\\])/, () => os.homedir());
  const names = process.platform === "win32" ? [expanded, `${expanded}.exe`] : [expanded];
  return /[/\\]/.test(setting)
    ? names.map((name) => path.resolve(workspace, name)).find(isProgram)
    : names.map(onPath).find(Boolean);
}

/** Throws an error that says how to get the program if there is none. */
export function findProgram(extension: vscode.Uri): string {
  const setting = vscode.workspace.getConfiguration("treelens").get("path", "").trim();
  const bundled = path.join(extension.fsPath, "bin", NAME);
  const program = setting ? fromSetting(setting) : isProgram(bundled) ? bundled : onPath(NAME);
  if (program) return program;
  const cause = setting
    ? `treelens.path is "${setting}", which is not a program.`
    : "The treelens program is not on PATH.";
  throw new Error(
    `${cause} Run "cargo install --locked --path ." in the treelens repository, or set treelens.path to a build.`,
  );
}
