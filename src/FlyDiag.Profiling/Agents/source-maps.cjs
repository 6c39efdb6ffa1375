// This module maps a position in a script to its original source. The profiler's agent and the counter's both use it.
const fs = require("fs");
const path = require("path");
const { SourceMap } = require("module");
const { fileURLToPath, pathToFileURL } = require("url");

const pathOf = (url) => (url.startsWith("file:") ? fileURLToPath(url) : url);

/**
 * Returns a function that maps a line and a column of the script to the name, file and line in the original source.
 * Returns null if the source map cannot be read.
 */
function originsOf(file, address) {
  try {
    const isInline = address.startsWith("data:");
    const url = new URL(isInline ? "" : address, pathToFileURL(file));
    const text = isInline ? Buffer.from(address.slice(address.indexOf(",")), "base64") : fs.readFileSync(url);
    const map = new SourceMap(JSON.parse(text));
    return (line, column) => {
      const { originalSource: source, originalLine, generatedLine, name } = map.findEntry(line, column);
      if (!source || generatedLine !== line) return null;
      const bundled = /^[\w-]+:\/\/[^/]*\/(?:\.*\/)*(.*)/.exec(pathOf(source))?.[1];
      return { name, file: bundled ?? path.resolve(fileURLToPath(url), "..", pathOf(source)), line: originalLine };
    };
  } catch {
    // Packages often name a map that they do not ship.
    return null;
  }
}

module.exports = { pathOf, originsOf };
