// Builds treelens.vsix with the program inside: the one in $TREELENS, or else a release build.
// $VSIX_TARGET, such as darwin-arm64, names the platform that $TREELENS is for, if not this one.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

const extension = path.dirname(import.meta.dirname);
const repository = path.join(extension, "..", "..");

function buildProgram() {
  const flags = ["--release", "--locked", "--message-format=json-render-diagnostics"];
  const messages = execFileSync("cargo", ["build", ...flags], {
    cwd: repository,
    encoding: "utf8",
    maxBuffer: Infinity,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const artifacts = messages.trim().split("\n");
  return artifacts.map((line) => JSON.parse(line).executable).findLast(Boolean);
}

/** The licences of the packages in the bundle, which must travel with it. */
function notices(inputs) {
  const folders = inputs.flatMap(
    (input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? [],
  );
  return [...new Set(folders)].flatMap((folder) =>
    fs
      .readdirSync(folder)
      .filter((name) => /^licen[cs]e/i.test(name))
      .map(
        (name) => `${path.basename(folder)}\n\n${fs.readFileSync(path.join(folder, name), "utf8")}`,
      ),
  );
}

const host = `${process.platform}-${process.arch}`;
const target = process.env.VSIX_TARGET || host;
if (target !== host && !process.env.TREELENS) {
  throw new Error(`set TREELENS to a program that was built for ${target}`);
}
const program = path.resolve(process.env.TREELENS || buildProgram());
process.chdir(extension);
fs.rmSync("bin", { recursive: true, force: true });
fs.mkdirSync("bin");
const bundled = target.startsWith("win32") ? "bin/treelens.exe" : "bin/treelens";
fs.copyFileSync(program, bundled);
// A program that came out of a CI artifact has lost its mode.
fs.chmodSync(bundled, 0o755);
fs.copyFileSync(path.join(repository, "LICENSE"), "LICENSE");

const { metafile } = await build({
  entryPoints: ["src/extension.ts"],
  outfile: "dist/extension.cjs",
  bundle: true,
  minify: true,
  metafile: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
});
fs.writeFileSync("dist/NOTICES.txt", notices(Object.keys(metafile.inputs)).join("\n\n"));

await createVSIX({
  packagePath: "treelens.vsix",
  target,
  dependencies: false,
  allowMissingRepository: true,
});
