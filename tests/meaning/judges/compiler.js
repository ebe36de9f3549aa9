// Judges JavaScript, TypeScript and TSX by the TypeScript compiler. Usage: node compiler.js FILE...

const LACKS_TOOL = 69;
let ts;
try {
  ts = require("typescript");
} catch {
  console.error("the package typescript is not installed");
  process.exit(LACKS_TOOL);
}

/** The parser leaves some rules of syntax to the checker: `a ?? b || c`, `-a ** b`, a comma after `...a`. */
function isAboutSyntax({ code }) {
  return code < 2000 || [5076, 17006, 17007].includes(code);
}

/** JSX drops the blanks around a line break. */
function jsxText(text) {
  return text.split(/[ \t]*\n\s*/).filter(Boolean).join(" ");
}

function shape(node) {
  if (ts.isParenthesizedExpression(node)) return shape(node.expression);
  if (ts.isParenthesizedTypeNode(node)) return shape(node.type);
  if (ts.isSemicolonClassElement(node)) return "";
  if (ts.isJsxText(node)) return jsxText(node.text) && JSON.stringify(jsxText(node.text));
  const children = [];
  ts.forEachChild(node, (child) => void children.push(shape(child)));
  // `(A | B) | C` is `A | B | C`.
  const isList = ts.isUnionTypeNode(node) || ts.isIntersectionTypeNode(node);
  if (isList && children[0].startsWith(`${node.kind}[`)) {
    children[0] = children[0].slice(`${node.kind}[`.length, -1);
  }
  if (isList) return `${node.kind}[${children.join("")}]`;
  const facts = [ts.isSourceFile(node) || node.text, node.operator, ts.isOptionalChain(node), ts.isPrologueDirective(node)];
  return `${node.kind}(${JSON.stringify(facts)}${children.join("")})`;
}

const paths = process.argv.slice(2);
const program = ts.createProgram(paths, {
  allowJs: true,
  checkJs: true,
  jsx: ts.JsxEmit.Preserve,
  module: ts.ModuleKind.ESNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  noLib: true,
  noResolve: true,
  target: ts.ScriptTarget.ESNext,
  types: [],
});
for (const path of paths) {
  const file = program.getSourceFile(path);
  const isInvalid =
    program.getSyntacticDiagnostics(file).length > 0 || program.getSemanticDiagnostics(file).some(isAboutSyntax);
  console.log(isInvalid ? "invalid" : shape(file));
}
