// Judges formats by their own compilers. Usage: formats.js FORMAT FILE...

const fs = require("node:fs");

const LACKS_TOOL = 69;

/** @param {string} name */
function library(name) {
  try {
    return require(name);
  } catch {
    console.error(`${name} is not installed; see tests/meaning/install-formats.sh`);
    process.exit(LACKS_TOOL);
  }
}

/** @param {string} text @param {string} syntax @returns {string} */
function styles(text, syntax) {
  const sass = library("sass");
  return sass.compileString(text, { syntax, style: "compressed", logger: sass.Logger.silent }).css;
}

/** @type {Record<string, (text: string) => unknown>} */
const READERS = {
  css: (text) => styles(text, "css"),
  scss: (text) => styles(text, "scss"),
  hcl: async (text) => {
    // It quotes an expression as it was written, so the samples have blanks that count only in values.
    const read = JSON.stringify(await library("@cdktf/hcl2json").parse("sample.tf", text));
    return read.replace(/"\$\{.*?\}"/g, (code) => code.replace(/ |\\[nt]|,/g, ""));
  },
  svelte: (text) => {
    const { js } = library("svelte/compiler").compile(text, { generate: "server" });
    // It leaves it to the browser to join the blanks of a text.
    return js.code.replace(/<pre>[^]*?<\/pre>|(\s+)/g, (/** @type {string} */ all, /** @type {string} */ blanks) =>
      blanks ? " " : all,
    );
  },
  vue: (text) => {
    const vue = library("@vue/compiler-dom");
    // Any block but the template goes to a plugin as it was written.
    const blocks = vue.parse(text, { parseMode: "sfc" }).children.filter((/** @type {any} */ it) => it.tag);
    return blocks.map((/** @type {any} */ it) =>
      it.tag === "template" ? vue.compile(it.loc.source).code : it.innerLoc.source,
    );
  },
};

async function main() {
  const [format, ...paths] = process.argv.slice(2);
  for (const path of paths) {
    try {
      console.log(JSON.stringify(await READERS[format](fs.readFileSync(path, "utf8"))));
    } catch {
      console.log("invalid");
    }
  }
}

main();
